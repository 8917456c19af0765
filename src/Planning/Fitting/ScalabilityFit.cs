using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Surrogate.Planning;

/// <summary>A fitted value, with its standard error and its 95% interval, whose upper end may be infinite.</summary>
internal readonly record struct FittedValue(double Value, double StandardError, Interval Interval);

/// <summary>
/// Gunther's universal scalability law, fitted to a load test by least squares on the throughput. The time between
/// completions with <c>n</c> at once is <c>parallel / n + serial + crosstalk (n - 1)</c>, so these three are found, and
/// contention, coherency and the peak are ratios of them.
/// </summary>
internal sealed class ScalabilityFit
{
    /// <summary>With fewer different concurrencies, any table would fit perfectly.</summary>
    public const int FewestLevels = 4;

    private const int Terms = 3;
    private const int MostSteps = 200;

    private static readonly Vector<double> Parallel = Vector<double>.Build.Dense([1, 0, 0]);
    private static readonly Vector<double> Serial = Vector<double>.Build.Dense([0, 1, 0]);
    private static readonly Vector<double> Crosstalk = Vector<double>.Build.Dense([0, 0, 1]);

    private readonly Matrix<double> design;
    private readonly Vector<double> measured;
    private readonly Vector<double> times;
    private readonly Matrix<double> covariance;
    private readonly double student;

    // Throughputs are divided by the greatest, so that their fourth powers stay in range.
    private readonly double scale;

    /// <param name="points">Concurrencies and throughputs, all above 0.</param>
    /// <exception cref="InputException">There are too few, or the law cannot describe them.</exception>
    public ScalabilityFit(IReadOnlyList<(double Concurrency, double Throughput)> points)
    {
        int levels = points.DistinctBy(point => point.Concurrency).Count();
        if (levels < FewestLevels)
        {
            throw new InputException(
                "",
                $"a load test needs at least {FewestLevels} different concurrencies, and this has {levels}"
            );
        }

        scale = points.Max(point => point.Throughput);
        design = Matrix<double>.Build.DenseOfRowVectors(points.Select(point => TermsAt(point.Concurrency)));
        measured = Vector<double>.Build.DenseOfEnumerable(points.Select(point => point.Throughput / scale));

        // No term may be negative, so the best fit is the best among those that leave some terms out.
        int[][] subsets =
        [
            [0],
            [1],
            [0, 1],
            [0, 2],
            [1, 2],
            [0, 1, 2],
        ];
        times = subsets.Select(FitTerms).Where(fit => fit.All(time => time >= 0)).MinBy(SquaredError)!;
        if (times[2] > times[0] + times[1])
        {
            throw new InputException(
                "",
                "the throughput falls faster than the scalability law allows; check that the columns are the right ones"
            );
        }

        int freedom = points.Count - Terms;
        double variance = SquaredError(times) / freedom;
        var slopes = Slopes(design, times);
        var root = slopes.QR().R.SubMatrix(0, Terms, 0, Terms).Inverse();
        covariance = variance * root.TransposeAndMultiply(root);
        student = StudentT.InvCDF(0, 1, freedom, 0.975);
        ResidualError = scale * Math.Sqrt(variance);
    }

    /// <summary>The standard deviation of the throughputs about the curve.</summary>
    public double ResidualError { get; }

    public FittedValue Contention => Ratio(Serial, Parallel + Serial, most: 1);

    public FittedValue Coherency => Ratio(Crosstalk, Parallel + Serial, most: 1);

    /// <summary>
    /// The concurrency with the most throughput; null where the curve has no peak. Its interval has no upper end
    /// where the coherency may be 0.
    /// </summary>
    public FittedValue? Peak
    {
        get
        {
            if (times[2] == 0)
            {
                return null;
            }

            var (square, error, (low, high)) = Ratio(Parallel, Crosstalk, double.PositiveInfinity);
            double peak = Root(square);
            return new(peak, error / (2 * peak), new(Root(low), Root(high)));

            static double Root(double square) => Math.Sqrt(Math.Max(1, square));
        }
    }

    public FittedValue ThroughputAt(double concurrency)
    {
        var terms = TermsAt(concurrency);
        double time = terms * times;
        double error = Math.Sqrt(Math.Max(0, terms * covariance * terms));
        return new(
            scale / time,
            scale * error / (time * time),
            new(scale / (time + student * error), scale / Math.Max(0, time - student * error))
        );
    }

    private static Vector<double> TermsAt(double concurrency) =>
        Vector<double>.Build.Dense([1 / concurrency, 1, concurrency - 1]);

    // How each fitted throughput falls with each term.
    private static Matrix<double> Slopes(Matrix<double> terms, Vector<double> times)
    {
        var gaps = terms * times;
        return terms.MapIndexed((row, _, term) => term / (gaps[row] * gaps[row]), Zeros.Include);
    }

    private double SquaredError(Vector<double> fit) => SquaredError(design * fit, measured);

    private static double SquaredError(Vector<double> gaps, Vector<double> throughputs) =>
        gaps.All(gap => gap > 0)
            ? gaps.Select((gap, i) => Math.Pow(throughputs[i] - 1 / gap, 2)).Sum()
            : double.PositiveInfinity;

    // Gauss and Newton's method, with each step halved until it helps.
    private Vector<double> FitTerms(int[] kept)
    {
        var terms = Matrix<double>.Build.DenseOfColumnVectors(kept.Select(design.Column));
        var fit = Vector<double>.Build.Dense(kept.Length);
        fit[0] = terms.Column(0).PointwiseMultiply(measured).Average(product => 1 / product);
        double error = SquaredError(terms * fit, measured);
        for (int step = 0; step < MostSteps; step++)
        {
            var change = Slopes(terms, fit).QR().Solve(1 / (terms * fit) - measured);
            double share = 1;
            while (share > 1e-9 && !(SquaredError(terms * (fit + share * change), measured) < error))
            {
                share /= 2;
            }

            if (share <= 1e-9)
            {
                break;
            }

            fit += share * change;
            error = SquaredError(terms * fit, measured);
        }

        return Vector<double>.Build.Dense(Terms, term => Array.IndexOf(kept, term) is >= 0 and var at ? fit[at] : 0);
    }

    // Fieller's interval: every ratio r at which top - r bottom may be 0. It is open above where the bottom may be 0.
    private FittedValue Ratio(Vector<double> top, Vector<double> bottom, double most)
    {
        double Moment(Vector<double> one, Vector<double> other) =>
            one * times * (other * times) - student * student * (one * covariance * other);

        double value = top * times / (bottom * times);
        var slope = (top - value * bottom) / (bottom * times);
        double square = Moment(bottom, bottom);
        double cross = Moment(top, bottom);
        double root = Math.Sqrt(Math.Max(0, cross * cross - square * Moment(top, top)));
        double low = (cross - root) / square;
        double high = square > 0 ? (cross + root) / square : most;
        bool hasLowEnd = square > 0 || (root > 0 && low <= value);
        return new(
            value,
            Math.Sqrt(Math.Max(0, slope * covariance * slope)),
            new(hasLowEnd ? Math.Clamp(low, 0, value) : 0, Math.Clamp(high, value, Math.Max(value, most)))
        );
    }
}
