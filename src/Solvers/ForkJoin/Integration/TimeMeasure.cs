using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Mass spread over time: a distribution, a share of one, or the mean number of entries to a place. Its atoms are kept
/// exactly, and the tail of the rest is a continuous curve.
/// </summary>
internal sealed class TimeMeasure
{
    private const int Batch = Chebyshev.Batch;

    private readonly double[] atomTimes;
    private readonly double[] atomMasses;
    private readonly double[] atomTails;

    public TimeMeasure(Breakpoint[] breakpoints, Curve? smooth = null)
    {
        var atoms = Array.FindAll(breakpoints, breakpoint => breakpoint.IsAtom);
        Breakpoints = smooth is null ? atoms : breakpoints;
        Smooth = smooth;
        SmoothMass = smooth?.At(0) ?? 0;
        atomTimes = Array.ConvertAll(atoms, atom => atom.Time);
        atomMasses = Array.ConvertAll(atoms, atom => atom.Mass);
        atomTails = new double[atoms.Length + 1];
        for (int i = atoms.Length - 1; i >= 0; i--)
        {
            atomTails[i] = atomTails[i + 1] + atomMasses[i];
        }

        End = Math.Max(smooth?.End ?? 0, atomTimes.LastOrDefault());
    }

    /// <summary>All of the mass at time 0.</summary>
    public static TimeMeasure Instant { get; } = new([new(0, 1, 0)]);

    public Breakpoint[] Breakpoints { get; }

    public Curve? Smooth { get; }

    public double SmoothMass { get; }

    public double Mass => SmoothMass + atomTails[0];

    public double End { get; }

    public double Mean => Moments[0] / Mass;

    /// <summary>The first three, of the whole mass.</summary>
    public double[] Moments =>
        field ??= [
            .. Enumerable
                .Range(1, 3)
                .Select(k =>
                    atomTimes.Zip(atomMasses, (time, mass) => mass * Math.Pow(time, k)).Sum()
                    + k * (Smooth?.Integral(k - 1) ?? 0)
                ),
        ];

    /// <summary>Where, and how quickly, its continuous part changes.</summary>
    public IEnumerable<Interval> Details => Smooth?.Stretches ?? [];

    /// <summary>
    /// Where some details reappear after this delay: at its heaviest atoms, and at its mean if it hardly varies.
    /// </summary>
    public IEnumerable<Interval> Delayed(IEnumerable<Interval> details)
    {
        const int MostAtoms = 32;
        bool isNarrow = Smooth is not null && Moments[1] * Mass < 1.01 * Moments[0] * Moments[0];
        var heaviest = Breakpoints
            .Where(breakpoint => breakpoint.IsAtom)
            .OrderByDescending(atom => atom.Mass)
            .Take(MostAtoms)
            .Select(atom => atom.Time);
        return (Smooth is null ? heaviest : heaviest.Append(isNarrow ? Mean : 0)).SelectMany(delay =>
            details.Select(detail => new Interval(detail.Low + delay, detail.High + delay))
        );
    }

    /// <summary>The mass after <paramref name="time"/>.</summary>
    public double Tail(double time) => AtomsAfter(time) + (Smooth?.At(time) ?? 0);

    public double AtomsAfter(double time) => atomTails[AtomsUpTo(time)];

    /// <summary>Of a whole distribution. A percentile that falls on an atom is that atom's very time.</summary>
    public TimeFigures Figures(ForkJoinSystem system)
    {
        const double Near = Solvers.Breakpoints.SameTime;
        var figures = TimeFigures.Of(Moments, time => Tail(time * (1 + Near)), system);
        double Snap(double time) =>
            AtomsUpTo(time * (1 - Near)) is var next && next < AtomsUpTo(time * (1 + 4 * Near))
                ? atomTimes[next]
                : time;
        return figures with { Percentiles = [.. figures.Percentiles!.Select(Snap)] };
    }

    public TimeMeasure Times(double factor) =>
        factor == 1
            ? this
            : new(Array.ConvertAll(Breakpoints, breakpoint => breakpoint.Times(factor)), Smooth?.Times(factor));

    /// <summary>
    /// The tail of the sum of this time and a continuous one, whose own tail starts at <paramref name="mass"/>.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public double TailOfSum(Curve? tail, double mass, double time, Work work)
    {
        if (tail is null)
        {
            return 0;
        }

        double sum = mass * Tail(time);
        AddDelayed(tail, time, new(ref sum), work);
        return sum;
    }

    /// <summary>
    /// Adds each of a curve's functions, delayed by this measure: its convolution at <paramref name="time"/>.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void AddDelayed(Curve curve, double time, Span<double> sums, Work work)
    {
        Span<double> weights = stackalloc double[Chebyshev.Terms];
        double steps = 0;
        for (
            int i = Math.Max(0, curve.IndexOf(time - End) - 1);
            i < curve.Count && curve[i] is var piece && piece.From <= time;
            i++
        )
        {
            int batches = Project(time, piece.From, piece.To, weights);
            int width = piece.Coefficients.Length / Chebyshev.Terms;
            for (int part = 0; batches > 0 && part < width; part++)
            {
                sums[part] += Kernels.Dot(weights, piece[part]);
            }

            steps += 3 + (batches > 0 ? 15 * batches + width : 0);
        }

        work.Spend(1e-8 * steps);
    }

    /// <summary>
    /// The weights of a piece's coefficients in the convolution at <paramref name="time"/>. The piece holds its start
    /// but not its end, so an atom counts once. Returns the number of batches that it took.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public int Project(double time, double from, double to, Span<double> sums)
    {
        // Everything is reckoned in the delay, which keeps its digits when it is far shorter than the time.
        Span<double> points = stackalloc double[Batch];
        Span<double> weights = stackalloc double[Batch];
        double least = time - to;
        double most = time - from;
        double stretch = 2 / (to - from);
        int batches = 0;
        sums.Clear();
        for (int atom = AtomsUpTo(least), end = AtomsUpTo(most); atom < end; batches++)
        {
            for (int i = 0; i < Batch; i++, atom++)
            {
                (points[i], weights[i]) =
                    atom < end ? (Math.Min(1, (most - atomTimes[atom]) * stretch - 1), atomMasses[atom]) : (0, 0);
            }

            Chebyshev.Project(points, weights, sums);
        }

        double[] gauss = Chebyshev.GaussPoints;
        double[] gaussWeights = Chebyshev.GaussWeights;
        for (
            int index = Smooth?.IndexOf(least) ?? 0;
            index < Smooth?.Count && Smooth[index].From < most;
            index++, batches++
        )
        {
            var piece = Smooth[index];
            double low = Math.Max(least, piece.From);
            double half = (Math.Min(most, piece.To) - low) / 2;
            double own = 2 / (piece.To - piece.From);
            for (int i = 0; i < Batch; i++)
            {
                points[i] = (low - piece.From + half * (1 + gauss[i])) * own - 1;
            }

            Chebyshev.At(piece.Slope, points, weights);
            for (int i = 0; i < Batch; i++)
            {
                weights[i] *= -half * own * gaussWeights[i];
                points[i] = (most - low - half * (1 + gauss[i])) * stretch - 1;
            }

            Chebyshev.Project(points, weights, sums);
        }

        return batches;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AtomsUpTo(double time)
    {
        int low = 0;
        for (int high = atomTimes.Length; low < high; )
        {
            int middle = (low + high) / 2;
            (low, high) = atomTimes[middle] > time ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
