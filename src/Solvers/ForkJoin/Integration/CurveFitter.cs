using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Surrogate.Solvers;

/// <summary>
/// Walks forward in time, making each piece as long as a polynomial can follow. The caller fills <see cref="Values"/>
/// for the stretch on offer, and calls <see cref="Try"/>.
/// </summary>
internal sealed class CurveFitter
{
    private const int Terms = Chebyshev.Terms;

    // Rounding a time moves a steep function, and no piece can be truer than that.
    private const double TimeNoise = 1e-13;
    private const double ValueNoise = 2e-14;

    // A piece up to this many times as long as a detail has a point within it.
    private const double DetailsPerPiece = 10;

    private readonly double[] corners;
    private readonly Interval[] details;
    private readonly Work work;
    private int nextCorner;
    private int nextDetail;
    private double step;
    private bool justFailed;

    /// <param name="width">The number of functions.</param>
    /// <param name="corners">Times at which a piece must end, since the functions are not smooth there.</param>
    /// <param name="details">
    /// Stretches over which the functions' ingredients change. A quick branch beside a slow one makes a dent that
    /// begins and ends between two points of a long piece, where no test of the piece could see it.
    /// </param>
    /// <param name="step">The first length to try.</param>
    /// <param name="work">The allowance.</param>
    public CurveFitter(int width, IEnumerable<double> corners, IEnumerable<Interval> details, double step, Work work)
    {
        Values = new double[width * Terms];
        this.corners = [.. corners, double.PositiveInfinity];
        this.step = step;
        this.work = work;
        this.details = [.. details];
        work.Spend(Breakpoints.Cost * this.details.Length);
        Array.Sort(this.corners);
        Array.Sort(Array.ConvertAll(this.details, detail => detail.Low), this.details);
        Offer();
    }

    public double From { get; private set; }

    public double To { get; private set; }

    /// <summary>Each function's values at the points of <see cref="TimeOf"/>, one function after the other.</summary>
    public double[] Values { get; }

    /// <summary>The continuous part of a distribution's tail, which is 0 beyond <paramref name="horizon"/>.</summary>
    public static Curve? Tail(
        Func<double, double> tail,
        Breakpoint[] breakpoints,
        IEnumerable<Interval> details,
        double horizon,
        TailBound bound,
        Work work
    )
    {
        var atoms = new TimeMeasure(breakpoints);
        var fitter = new CurveFitter(
            1,
            breakpoints.Select(breakpoint => breakpoint.Time),
            details,
            2 * bound.Mean,
            work
        );
        var curve = new Curve();
        for (double left = tail(0); left > bound.Cut(horizon) && fitter.From < horizon; )
        {
            fitter.Values[0] = left;
            for (int i = 1; i < Terms; i++)
            {
                fitter.Values[i] = tail(fitter.TimeOf(i));
            }

            double allowed = bound.Allowed(
                fitter.Values[^1] + atoms.AtomsAfter(fitter.To * (1 - Breakpoints.SameTime)),
                fitter.To
            );
            if (fitter.Try(_ => allowed) is { } piece)
            {
                curve.Add(piece);
                left = fitter.Values[^1];
            }
        }

        return curve.Trim(bound);
    }

    public double TimeOf(int point) => point == Terms - 1 ? To : From + (To - From) * Chebyshev.Points[point];

    /// <summary>The same, with the ends moved just inside, for functions that may jump there.</summary>
    public double TimeWithin(int point) =>
        TimeOf(point)
        + (
            point == 0 ? TimeNoise * From
            : point == Terms - 1 ? -TimeNoise * To
            : 0
        );

    /// <summary>
    /// The piece, if every function is within the error allowed to it; otherwise a shorter stretch is put on offer.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public CurvePiece? Try(Func<int, double> allowed)
    {
        double[] coefficients = new double[Values.Length];
        double length = To - From;
        double excess = 0;
        double fitted = 0;
        for (int part = 0; part < Values.Length / Terms; part++)
        {
            ReadOnlySpan<double> values = Values.AsSpan(part * Terms, Terms);
            if (!MemoryMarshal.Cast<double, long>(values).ContainsAnyExcept(0))
            {
                continue;
            }

            double least = values[0];
            double most = values[0];
            foreach (double value in values)
            {
                least = double.MinNative(least, value);
                most = double.MaxNative(most, value);
            }

            fitted++;
            var own = coefficients.AsSpan(part * Terms, Terms);
            for (int k = 0; k < Terms; k++)
            {
                own[k] = Kernels.Dot(Chebyshev.FromValues[k], values);
            }

            double noise = ValueNoise * Math.Abs(most) + TimeNoise * To * (most - least) / length + double.Epsilon;
            excess = Math.Max(
                excess,
                (Math.Abs(own[^1]) + Math.Abs(own[^2]) + Math.Abs(own[^3])) / (allowed(part) + noise)
            );
        }

        work.Spend(1e-6 + 2e-9 * Values.Length + 2e-7 * fitted);
        if (double.IsNaN(excess))
        {
            throw new ConvergenceException(
                "The network's times lie too far apart for the solver's arithmetic. Use simulate."
            );
        }

        double growth = 0.85 * Math.Pow(excess, -1.0 / (Terms - 3));
        if (excess > 1 && length > 10 * Breakpoints.SameTime * To)
        {
            Shorten(Math.Clamp(growth, 0.2, 0.6));
            return null;
        }

        var piece = new CurvePiece(From, To, coefficients);
        double wanted = length * Math.Clamp(growth, 0.85, justFailed ? 1 : 4);
        step = To < From + step ? Math.Max(step, wanted) : wanted;
        From = To;
        justFailed = false;
        Offer();
        return piece;
    }

    public void Shorten(double factor)
    {
        step = factor * (To - From);
        justFailed = true;
        Offer();
    }

    private void Offer()
    {
        while (corners[nextCorner] <= From * (1 + Breakpoints.SameTime))
        {
            nextCorner++;
        }

        while (nextDetail < details.Length && details[nextDetail].High <= From)
        {
            nextDetail++;
        }

        double end = Math.Min(From + step, corners[nextCorner]);
        for (int i = nextDetail; i < details.Length && details[i] is var (low, high) && low < end; i++)
        {
            end = high > From ? Math.Min(end, Math.Max(low, From + DetailsPerPiece * (high - low))) : end;
        }

        To = Math.Min(Math.Max(end, From * (1 + 2 * Breakpoints.SameTime)), corners[nextCorner]);
    }
}
