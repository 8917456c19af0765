using System.Numerics;
using System.Runtime.InteropServices;

namespace Surrogate.Solvers;

/// <summary>
/// The times of one class, counted in each batch. A mixture of these gives percentiles with intervals.
/// </summary>
internal sealed class BatchedHistogram
{
    // A bucket this full may hide an atom, anywhere within it.
    private const double AtomShare = 0.05;

    private readonly TimeBuckets buckets;
    private readonly ReadOnlyMemory<uint>[] batches;
    private readonly double[] below;

    public BatchedHistogram(TimeBuckets buckets, IReadOnlyList<uint[]> batches, BatchRegression regression)
    {
        this.buckets = buckets;
        this.batches =
        [
            .. batches.Select(counts => new ReadOnlyMemory<uint>(
                counts,
                0,
                counts.AsSpan().LastIndexOfAnyExcept(0u) + 1
            )),
        ];
        Counts = [.. this.batches.Select(counts => Sum(counts.Span))];
        double weighted = Counts.Select((count, b) => count * regression.Weights[b]).Sum();
        bool sparse = Counts.Min() < 100 || weighted < Counts.Average() / 2;
        below = new double[buckets.Count + 1];
        for (int b = 0; b < batches.Count; b++)
        {
            double weight = sparse ? 1 / Math.Max(1, Counts.Sum()) : regression.Weights[b] / weighted;
            AddWeighted(this.batches[b].Span, weight, below.AsSpan(1));
        }

        for (int i = 1; i < below.Length; i++)
        {
            below[i] += below[i - 1];
        }
    }

    /// <summary>How many times each batch holds.</summary>
    public double[] Counts { get; }

    public TimeBuckets Buckets => buckets;

    /// <summary>
    /// A percentile of the mixture of <paramref name="parts"/>, whose shares sum to 1, and its 95% interval.
    /// <paramref name="spell"/> is as for <see cref="PercentileLevels.Upper"/>.
    /// </summary>
    public static (double Value, Interval Interval) Percentile(
        IReadOnlyList<(Estimate Share, BatchedHistogram Times)> parts,
        double level,
        BatchRegression regression,
        double spell
    )
    {
        double value = Invert(level);
        Estimate reached = 0;
        foreach (var (share, times) in parts)
        {
            reached += share * regression.Share(times.CountsUpTo(value), times.Counts);
        }

        double margin = Math.Max(regression.Margin(reached), 1 / parts.Sum(part => part.Times.Counts.Sum()));
        double low = Invert(level - margin);
        double high = Invert(PercentileLevels.Upper(level, margin, spell));
        foreach (var (share, times) in parts)
        {
            int index = times.buckets.Locate(value).Index;
            if (
                value >= times.buckets.Origin
                && (share.Value * times.ShareOf(index) > AtomShare || times.StandsOut(index))
            )
            {
                var span = times.buckets.Span(index);
                (low, high) = index == 0 ? (low, high) : (Math.Min(low, span.Low), Math.Max(high, span.High));
            }
        }

        return (value, new(low, high));

        double Invert(double probability)
        {
            if (Cdf(0) >= Math.Clamp(probability, 1e-9, 1 - 1e-9))
            {
                return 0;
            }

            double time = Roots.Quantile(
                Cdf,
                Math.Clamp(probability, 1e-9, 1 - 1e-9),
                parts[0].Times.buckets.Span(parts[0].Times.buckets.Count / 2).Low
            );
            return parts
                .Select(part => part.Times.buckets.Origin)
                .FirstOrDefault(origin => Math.Abs(time - origin) < 1e-11 * time, time);
        }

        double Cdf(double time)
        {
            double sum = 0;
            for (int i = 0; i < parts.Count; i++)
            {
                var (share, times) = parts[i];
                var (index, within) = times.buckets.Locate(time);
                sum += share.Value * double.Lerp(times.below[index], times.below[index + 1], within);
            }

            return sum;
        }
    }

    /// <summary>The share of all times that a bucket holds.</summary>
    public double ShareOf(int index) => below[index + 1] - below[index];

    /// <summary>The run of buckets, after that of the origin, that holds every other time.</summary>
    public (int First, int Count) UsedBeyondOrigin()
    {
        int end = Math.Max(1, batches.Max(counts => counts.Length));
        int first = batches.Min(counts => counts.Length > 1 ? 1 + counts.Span[1..].IndexOfAnyExcept(0u) : end);
        return (first, end - first);
    }

    /// <summary>Each batch's counts, summed with one factor for the origin and one for each bucket of a run.</summary>
    public double[] WeightedCounts(double ofOrigin, int first, double[] factors) =>
        Array.ConvertAll(
            batches,
            batch =>
            {
                var counts = batch.Span;
                double sum = counts.IsEmpty ? 0 : ofOrigin * counts[0];
                for (int i = first; i < counts.Length; i++)
                {
                    sum += factors[i - first] * counts[i];
                }

                return sum;
            }
        );

    // A batch holds fewer than 2³² customers, so no lane overflows.
    private static double Sum(ReadOnlySpan<uint> counts)
    {
        var sums = Vector<uint>.Zero;
        for (; counts.Length >= Vector<uint>.Count; counts = counts[Vector<uint>.Count..])
        {
            sums += new Vector<uint>(counts);
        }

        uint sum = Vector.Sum(sums);
        foreach (uint count in counts)
        {
            sum += count;
        }

        return sum;
    }

    private static void AddWeighted(ReadOnlySpan<uint> counts, double weight, Span<double> sums)
    {
        int i = 0;
        for (; i + Vector<uint>.Count <= counts.Length; i += Vector<uint>.Count)
        {
            Vector.Widen(new Vector<uint>(counts[i..]), out var lower, out var upper);
            var target = MemoryMarshal.Cast<double, Vector<double>>(sums[i..]);
            target[0] += Vector.ConvertToDouble(lower) * weight;
            target[1] += Vector.ConvertToDouble(upper) * weight;
        }

        for (; i < counts.Length; i++)
        {
            sums[i] += counts[i] * weight;
        }
    }

    // A rarer atom shows as a bucket that is far fuller than those on both sides.
    private bool StandsOut(int index) =>
        index > 0
        && index + 1 < buckets.Count
        && ShareOf(index) > 1.5 * Math.Max(ShareOf(index - 1), ShareOf(index + 1)) + 30 / Counts.Sum();

    private double[] CountsUpTo(double time)
    {
        var (index, within) = buckets.Locate(time);
        return
        [
            .. batches.Zip(
                Counts,
                (counts, all) =>
                    index < counts.Length ? all - Sum(counts.Span[index..]) + within * counts.Span[index] : all
            ),
        ];
    }
}
