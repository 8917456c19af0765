using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Surrogate.Inference.FusedMath;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// Any distribution as a mixture of gammas and constants, whose Laplace transform is then a few vector steps. The
/// transform tells what a queue feels of a distribution at each time scale, which three moments do not.
/// </summary>
internal sealed class GammaMixture
{
    // A shape stands as a constant at every second score from -3.25 to 6.25.
    private const int FirstScore = 12;
    private const int ConstantsPerShape = 20;
    private const int Lanes = 8;

    private readonly float[] shares;
    private readonly float[] means;
    private readonly float[] scvs;

    public GammaMixture(ReadOnlySpan<SimplePart[]> distributions)
    {
        int size = Lanes;
        foreach (var parts in distributions)
        {
            foreach (ref readonly var part in parts.AsSpan())
            {
                size += part.Order > 0 ? 1 : ConstantsPerShape;
            }
        }

        shares = new float[size];
        means = new float[size];
        scvs = new float[size];
    }

    private GammaMixture(GammaMixture other) =>
        (shares, means, scvs, Count) = ([.. other.shares], other.means, other.scvs, other.Count);

    /// <summary>The components so far. Those of a distribution stand together, in the order of adding.</summary>
    public int Count { get; private set; }

    public void Add(SimplePart[] parts, double share)
    {
        foreach (ref readonly var part in parts.AsSpan())
        {
            if (part.Order > 0)
            {
                shares[Count] = (float)(share * part.Share);
                means[Count] = (float)part.Mean;
                scvs[Count++] = (float)(1 / part.Order);
            }
            else
            {
                AddShape(part, share * part.Share);
            }
        }
    }

    /// <summary>A mixture whose shares can be scaled apart from these. Add nothing to it.</summary>
    public GammaMixture Copy() => new(this);

    public void Scale(Range components, float factor)
    {
        foreach (ref float share in shares.AsSpan(components))
        {
            share *= factor;
        }
    }

    /// <summary>
    /// The index of dispersion of back-to-back draws, over an exponential window of this mean length.
    /// </summary>
    public double Dispersion(double window)
    {
        var (early, late, _) = Sums(0, window);
        return Math.Max(0, 2 * window * late / (early * (early + late)) - 1);
    }

    /// <summary>
    /// The share of the work done within such a window that belongs to the components from one on, and the dispersion.
    /// </summary>
    public (double Share, double Dispersion) EarlyShareFrom(int first, double window)
    {
        var (early, late, theirs) = Sums(first, window);
        return (theirs / early, Math.Max(0, 2 * window * late / early - 1));
    }

    /// <summary>
    /// For each rate, the work of some components that is done before an exponential clock rings, and the rest.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public (Vector256<float> Early, Vector256<float> Late) Work(int from, int to, Vector256<float> rates)
    {
        Vector256<float> early = default;
        Vector256<float> late = default;
        for (int i = from; i < to; i++)
        {
            var x = rates * means[i];
            var (done, undone) = scvs[i] switch
            {
                0 => SplitConstant(x),
                1 => (All(1) / (All(1) + x), x / (All(1) + x)),
                var scv => Split(x, All(scv)),
            };
            early += done * (shares[i] * means[i]);
            late += undone * (shares[i] * means[i]);
        }

        return (early, late);
    }

    /// <summary>
    /// Adds each component's work to the two nearest of some windows, which rise by factors of 4 from the first. A
    /// steady time overlaps with others for longer than an exponential one, so it counts for more.
    /// </summary>
    public void SpreadWork(double firstWindow, Span<float> bins)
    {
        for (int i = 0; i < Count; i++)
        {
            float evenness = 1 - MathF.Sqrt(Math.Min(1, scvs[i]));
            float place = Math.Clamp(
                MathF.Log2(means[i] * (1 - evenness / 3) / (float)firstWindow) / 2,
                0,
                bins.Length - 1.001f
            );
            float work = shares[i] * means[i] * (1 + evenness / 4);
            bins[(int)place] += work * (1 - (place - (int)place));
            bins[(int)place + 1] += work * (place - (int)place);
        }
    }

    // The work that is done within a window, the rest, and the part of the former from one component on.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (double Early, double Late, double Theirs) Sums(int first, double window)
    {
        float rate = (float)(1 / window);
        Vector256<float> early = default;
        Vector256<float> late = default;
        Vector256<float> theirs = default;
        for (int i = 0; i < Count; i += Lanes)
        {
            var mean = Vector256.Create(means, i);
            var weight = Vector256.Create(shares, i) * mean;
            var scv = Vector256.Create(scvs, i);
            var (done, undone) = scv == Vector256<float>.Zero ? SplitConstant(mean * rate) : Split(mean * rate, scv);
            early += weight * done;
            late += weight * undone;
            theirs +=
                weight * done
                & Vector256.GreaterThanOrEqual(Vector256<int>.Indices, Vector256.Create(first - i)).AsSingle();
        }

        return (Vector256.Sum(early), Vector256.Sum(late), Vector256.Sum(theirs));
    }

    // (1 - transform) / x and one minus that, where x is the rate times the mean. Series keep the digits of the latter.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<float> Done, Vector256<float> Undone) Split(Vector256<float> x, Vector256<float> scv)
    {
        var one = Vector256<float>.One;
        var u = Vector256.MaxNative(x * scv, All(1e-12f));
        var isNear = Vector256.LessThan(u, All(0.1f));
        var ratio = Log(one + u) * (one / u);
        var gap = Vector256.ConditionalSelect(
            isNear,
            u * Fma(u, Fma(u, Fma(u, All(-0.2f), All(0.25f)), All(-1 / 3f)), All(0.5f)),
            one - ratio
        );
        ratio = Vector256.ConditionalSelect(isNear, one - gap, ratio);
        var (done, rest) = SplitConstant(x * ratio);
        return (ratio * done, Fma(ratio, rest, gap));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<float> Done, Vector256<float> Undone) SplitConstant(Vector256<float> x)
    {
        var one = Vector256<float>.One;
        x = Vector256.MaxNative(x, All(1e-12f));
        var isEarly = Vector256.LessThan(x, All(0.1f));
        var done = (one - ExpWithin(Vector256.MaxNative(-x, All(-30)))) * (one / x);
        var rest = Vector256.ConditionalSelect(
            isEarly,
            x * Fma(x, Fma(x, All(1 / 24f), All(-1 / 6f)), All(0.5f)),
            one - done
        );
        return (Vector256.ConditionalSelect(isEarly, one - rest, done), rest);
    }

    private void AddShape(in SimplePart part, double share)
    {
        Span<float> times = stackalloc float[ScoreLattice.Count];
        part.WriteQuantiles(times);
        double mean = 0;
        for (int i = 0; i < ConstantsPerShape; i++)
        {
            mean += 2 * ScoreLattice.Weights[FirstScore + 2 * i] * times[FirstScore + 2 * i];
        }

        for (int i = 0; i < ConstantsPerShape; i++, Count++)
        {
            shares[Count] = (float)(2 * share * ScoreLattice.Weights[FirstScore + 2 * i]);
            means[Count] = (float)Math.Max(1e-12, times[FirstScore + 2 * i] * part.Mean / mean);
        }
    }
}
