using MathNet.Numerics.LinearAlgebra;
using static Surrogate.Planning.Coefficients;

namespace Surrogate.Planning;

/// <summary>
/// Finds the coefficients that fit some runs, by Levenberg and Marquardt's method on the errors' logarithms. A point
/// holds each coefficient as a multiple of a size that the runs suggest, so any scale of engine is fitted alike.
/// </summary>
internal sealed class CoefficientSearch
{
    // An error counts by its square up to the first, by its size beyond, and for ever less beyond the second.
    private const double SmallError = 0.03;
    private const double WildError = 0.5;

    // A slight pull towards the start, which settles only what the runs leave open.
    private const double Pull = 1e-5;

    private const double LeastStep = 1e-3;
    private const double Nudge = 1e-5;

    private readonly double[] sizes;

    /// <param name="runs">At least one.</param>
    /// <param name="given">The coefficients that are not to be fitted.</param>
    public CoefficientSearch(MeasuredRun[] runs, double?[] given)
    {
        const double WorkShare = 0.2;
        double? first = runs.Min(run => run.Least(LlmMetrics.FirstToken));
        double step =
            runs.Min(run => run.Least(LlmMetrics.TokenGap) ?? run.Least(LlmMetrics.Response) / run.Output)
            ?? first!.Value / 3;
        double perToken = WorkShare / runs.Max(run => run.Rate * (run.Prompt + run.Output));
        sizes =
        [
            step,
            perToken,
            WorkShare / runs.Max(run => run.Rate * run.Output * (run.Prompt + run.Output / 2)),
            first / 3 ?? step,
            perToken / runs.Max(run => run.Prompt),
            1,
        ];
        Start = [.. given.Select((value, i) => value / sizes[i] ?? (i >= PerTokenPair ? 0 : 1))];
    }

    public double[] Start { get; }

    public static double Misfit(IEnumerable<MeasuredRun> runs, LlmEngine engine) => Residuals(runs, engine).Sum(Loss);

    public LlmEngine EngineAt(double[] point) => ToEngine([.. point.Zip(sizes, (multiple, size) => multiple * size)]);

    /// <summary>The best point near <paramref name="point"/>, moving only the <paramref name="free"/> places.</summary>
    public double[] Refine(MeasuredRun[] runs, int[] free, double[] point)
    {
        double Total(double[] at) =>
            Misfit(runs, EngineAt(at)) + Pull * free.Sum(i => Math.Pow(at[i] - Start[i], 2)) / 2;

        double least = Total(point);
        double damping = 1e-3;
        for (int round = 0; round < 60 && free.Length > 0; round++)
        {
            var (curvature, slope) = Linearise(runs, free, point);

            // A coefficient that presses on 0 stays there.
            for (int i = 0; i < free.Length; i++)
            {
                curvature[i, i] *= point[free[i]] == 0 && slope[i] > 0 ? 1e12 : 1;
            }

            double before = least;
            for (int attempt = 0; attempt < 12 && least == before; attempt++)
            {
                var damped = curvature + damping * Matrix<double>.Build.DenseOfDiagonalVector(curvature.Diagonal());
                var move = damped.Solve(slope);
                double[] next = [.. point];
                for (int i = 0; i < free.Length; i++)
                {
                    next[free[i]] = Math.Max(free[i] == Step ? LeastStep : 0, point[free[i]] - move[i]);
                }

                double found = Array.TrueForAll(next, value => value < 1e9) ? Total(next) : least;
                (point, least, damping) = found < least ? (next, found, damping / 10) : (point, least, damping * 10);
            }

            if (least > before * (1 - 1e-4))
            {
                break;
            }
        }

        return point;
    }

    /// <summary>
    /// The coefficients that the runs leave open, each with the one that could stand in for it, or with null where
    /// they hardly feel it at all.
    /// </summary>
    public IEnumerable<(int Coefficient, int? Rival)> Undetermined(MeasuredRun[] runs, int[] free, double[] point)
    {
        const double MostDoubt = 0.3;
        if (free.Length == 0)
        {
            yield break;
        }

        var curvature = Linearise(runs, free, point).Curvature;
        var covariance = curvature.Inverse() * (SmallError * SmallError);
        for (int i = 0; i < free.Length; i++)
        {
            double allowed = Math.Pow(MostDoubt * Math.Max(1, point[free[i]]), 2);
            if (covariance[i, i] > allowed)
            {
                bool isFelt = SmallError * SmallError / curvature[i, i] < allowed;
                var others = Enumerable.Range(0, free.Length).Where(j => j != i);
                yield return (
                    free[i],
                    isFelt ? free[others.MaxBy(j => Math.Abs(covariance[i, j]) / Math.Sqrt(covariance[j, j]))] : null
                );
            }
        }
    }

    private static double[] Residuals(IEnumerable<MeasuredRun> runs, LlmEngine engine) =>
        [.. runs.SelectMany(run => run.Errors(engine).Zip(run.Weights, (error, weight) => error * weight))];

    private static double Loss(double error) =>
        Math.Abs(error) switch
        {
            < SmallError and var size => size * size / 2,
            < WildError and var size => SmallError * (size - SmallError / 2),
            var size => SmallError * (WildError * (1 + Math.Log(size / WildError)) - SmallError / 2),
        };

    // The loss's slope over the error.
    private static double Weight(double error) =>
        Math.Min(1, SmallError / Math.Abs(error)) * Math.Min(1, WildError / Math.Abs(error));

    private (Matrix<double> Curvature, Vector<double> Slope) Linearise(MeasuredRun[] runs, int[] free, double[] point)
    {
        double[] errors = Residuals(runs, EngineAt(point));
        double[][] slopes = Array.ConvertAll(
            free,
            place =>
            {
                double[] beside = [.. point];
                beside[place] += Nudge;
                return Residuals(runs, EngineAt(beside)).Zip(errors, (there, here) => (there - here) / Nudge).ToArray();
            }
        );
        double Dot(double[] one, double[] other) =>
            errors.Select((error, n) => Weight(error) * one[n] * other[n]).Sum();
        return (
            Matrix<double>.Build.Dense(
                free.Length,
                free.Length,
                (i, j) => Dot(slopes[i], slopes[j]) + (i == j ? Pull : 0)
            ),
            Vector<double>.Build.Dense(
                free.Length,
                i => Dot(slopes[i], errors) + Pull * (point[free[i]] - Start[free[i]])
            )
        );
    }
}
