using MathNet.Numerics.Distributions;
using Surrogate.Inference;
using static Surrogate.Planning.Coefficients;
using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>How well one figure is predicted. The errors are relative; those on runs left out need two runs.</summary>
/// <param name="Field">Such as <c>meanFirstToken</c>.</param>
/// <param name="Runs">How many measured it.</param>
/// <param name="Fitted">The mean error on the runs that the engine was fitted to.</param>
/// <param name="LeftOut">The mean error on runs that were left out of the fit.</param>
/// <param name="Bound">The logarithm of the factor that 95% of such errors are within.</param>
internal sealed record FigureErrors(string Field, int Runs, double Fitted, double? LeftOut, double Bound);

/// <summary>An engine that is fitted to a benchmark, and how well it predicts runs that it was not fitted to.</summary>
internal sealed class EngineFit
{
    /// <summary>With fewer mixes than this, single runs are left out in their place.</summary>
    public const int FewestMixes = 3;

    private const int MostFolds = 12;

    // A further coefficient must take this much off the misfit, and may add only so much to that on mixes left out.
    private const double LeastGain = 0.95;
    private const double MostLoss = 1.1;

    // A misfit per figure that is within any benchmark's noise, so that no further coefficient is worth having.
    private const double Noise = 5e-5;

    private const double UncheckedBound = 0.7;
    private const double LeastBound = 0.02;

    private readonly MeasuredRun[] runs;
    private readonly CoefficientSearch search;
    private readonly MeasuredRun[][] folds;
    private readonly int[] free;
    private readonly double[] point;

    /// <param name="runs">At least one.</param>
    /// <param name="given">The <see cref="Coefficients"/> that are not to be fitted.</param>
    /// <param name="options">The seed and the threads of any simulation.</param>
    /// <param name="token">Stops the fit.</param>
    public EngineFit(MeasuredRun[] runs, double?[] given, PredictOptions options, CancellationToken token)
    {
        this.runs = runs;
        search = new(runs, given);
        var mixes = Mixes(runs);
        MixCount = mixes.Length;
        var parts = MixCount >= FewestMixes ? mixes : [.. runs.Select(run => new[] { run })];
        folds =
        [
            .. parts
                .Index()
                .GroupBy(part => part.Index % MostFolds, (_, own) => own.SelectMany(part => part.Item).ToArray()),
        ];

        int[] Free(params int[] further) =>
            [.. ((int[])[Step, PerToken, PerCachedToken, Overhead, .. further]).Where(i => given[i] is null)];
        double[] Settle(int[] places, double[] from)
        {
            for (int round = 0; round < 2; round++)
            {
                var engine = search.EngineAt(from);
                Unstable = runs.Count(run => !run.Anchor(engine, options, token));
                from = search.Refine(runs, places, from);
            }

            return from;
        }

        free = Free();
        point = Settle(free, search.Refine(runs, free, search.Start));
        double noise = Noise * runs.Sum(run => run.Fields.Length);
        double Fitted(double[] at) => CoefficientSearch.Misfit(runs, search.EngineAt(at)) + noise;
        foreach (int extra in MixCount >= FewestMixes ? [PerTokenPair, OverheadSteps] : (int[])[])
        {
            token.ThrowIfCancellationRequested();
            int[] more = [.. free.Union(Free(extra))];
            double[] found = search.Refine(runs, more, point);
            if (
                Fitted(found) < LeastGain * Fitted(point)
                && MisfitLeftOut(more, found) < MostLoss * MisfitLeftOut(free, point)
            )
            {
                free = more;
                point = found;
            }
        }

        point = Settle(free, point);
        Engine = ToEngine([.. Of(search.EngineAt(point)).Select((value, i) => given[i] ?? Round(value))]);
        Errors = Compare();
    }

    public LlmEngine Engine { get; }

    /// <summary>How many mixes of prompt and output lengths the runs have.</summary>
    public int MixCount { get; }

    /// <summary>How many of the runs the engine could not keep up with.</summary>
    public int Unstable { get; private set; }

    public FigureErrors[] Errors { get; }

    /// <inheritdoc cref="CoefficientSearch.Undetermined"/>
    /// <remarks>The two overheads are parts of one delay, so only their sum need be known.</remarks>
    public IEnumerable<(int Coefficient, int? Rival)> Undetermined =>
        search.Undetermined(runs, [.. free.Except([OverheadSteps])], point);

    public LlmUncertainty Uncertainty =>
        new(
            Errors.ToDictionary(errors => errors.Field, errors => Round(errors.Bound, 3)),
            Round(runs.Max(run => run.Rate)),
            Round(Math.Clamp(runs.Max(run => LlmUncertainty.WorkOf(Engine, run.Groups, run.System.Replicas)), 1e-6, 1)),
            new(Round(runs.Min(run => run.Prompt)), Round(runs.Max(run => run.Prompt))),
            new(Round(runs.Min(run => run.Output)), Round(runs.Max(run => run.Output)))
        );

    /// <summary>The runs in groups that have the same lengths.</summary>
    public static MeasuredRun[][] Mixes(MeasuredRun[] runs) =>
        [.. runs.GroupBy(run => Array.Find(runs, run.HasMixOf), (_, own) => own.ToArray())];

    // Runs of one mix err alike, so the folds count as the sample. The largest errors also speak for themselves.
    private double Bound(double[] errors)
    {
        double spread = Math.Sqrt(errors.Average(error => error * error));
        double[] sizes = [.. errors.Select(Math.Abs).Order()];
        double normal = spread * StudentT.InvCDF(0, 1, folds.Length, 0.975);
        return Math.Clamp(Math.Max(normal, sizes[(int)(0.95 * sizes.Length)]), LeastBound, 10);
    }

    private IEnumerable<(MeasuredRun[] Runs, LlmEngine Engine)> LeftOut(int[] places, double[] from) =>
        folds.Select(fold => (fold, search.EngineAt(search.Refine([.. runs.Except(fold)], places, from))));

    private double MisfitLeftOut(int[] places, double[] from) =>
        LeftOut(places, from).Sum(fold => CoefficientSearch.Misfit(fold.Runs, fold.Engine));

    private FigureErrors[] Compare()
    {
        static ILookup<string, double> ByField(IEnumerable<(MeasuredRun[] Runs, LlmEngine Engine)> parts) =>
            parts
                .SelectMany(part => part.Runs.SelectMany(run => run.Fields.Zip(run.Errors(part.Engine))))
                .ToLookup(figure => figure.First, figure => figure.Second);
        static double Mean(IEnumerable<double> errors) => errors.Average(error => Math.Abs(Math.Exp(error) - 1));

        var unseen = folds.Length > 1 ? ByField(LeftOut(free, point)) : null;
        return
        [
            .. from own in ByField([(runs, Engine)])
            let left = unseen?[own.Key].ToArray()
            orderby LlmMetrics.ParseTime(own.Key)
            select new FigureErrors(
                own.Key,
                own.Count(),
                Mean(own),
                left is null ? null : Mean(left),
                left is null ? UncheckedBound : Bound(left)
            ),
        ];
    }
}
