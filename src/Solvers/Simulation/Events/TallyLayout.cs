using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Hands out the places in an <see cref="EventTally"/>. A model asks for all of them before its first run.
/// </summary>
internal sealed class TallyLayout
{
    /// <summary>The place of the time that a batch lasted, which the model adds.</summary>
    public const int Duration = 0;

    private readonly List<TimeBuckets> histograms = [];
    private readonly List<int> controls = [];
    private int sums = 1;

    public IReadOnlyList<int> Controls => controls;

    /// <summary>The first of <paramref name="count"/> places in a row.</summary>
    public int AddSums(int count = 1) => (sums += count) - count;

    /// <summary>
    /// A sum whose true mean is 0, such as of draws less their mean, to sharpen all figures. Add few, best first.
    /// </summary>
    public int AddControl()
    {
        controls.Add(sums);
        return AddSums();
    }

    /// <summary>Places for the count and three moments of some times.</summary>
    public TimeSlot AddMoments() => new(AddSums(TimeSlot.Width), -1, default, null);

    /// <summary>The same, with percentiles. The histogram takes some 20 kB in each batch.</summary>
    /// <param name="least">No time is shorter; constant services make this one exact.</param>
    /// <param name="shortest">The scale of the shortest times, such as the least mean service.</param>
    /// <param name="longest">
    /// The scale of the longest, such as the mean time at zero load. A billion times that still fits.
    /// </param>
    /// <param name="limit">Times beyond this are counted as late.</param>
    public TimeSlot AddResponses(double least, double shortest, double longest, double? limit = null)
    {
        histograms.Add(new(least, 1e-6 * shortest, 1e9 * longest));
        return new(AddSums(TimeSlot.Width), histograms.Count - 1, histograms[^1], limit);
    }

    public EventTally NewTally() => new(new double[sums], [.. histograms.Select(buckets => new uint[buckets.Count])]);
}

/// <summary>
/// Where a tally keeps some times: from its start, their count, three sums of powers, and how many were late.
/// </summary>
internal sealed record TimeSlot(int Start, int Histogram, TimeBuckets Buckets, double? Limit)
{
    public const int Width = 5;

    public int Late => Start + 4;
}

/// <summary>What one batch of an event-driven simulation saw, in the places of a <see cref="TallyLayout"/>.</summary>
internal sealed class EventTally(double[] sums, uint[][] histograms)
{
    public double[] Sums { get; } = sums;

    public uint[][] Histograms { get; } = histograms;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(TimeSlot slot, double time)
    {
        var into = Sums.AsSpan(slot.Start, TimeSlot.Width);
        into[0]++;
        into[1] += time;
        into[2] += time * time;
        into[3] += time * time * time;
        if (slot.Histogram >= 0)
        {
            Histograms[slot.Histogram][slot.Buckets.IndexOf(time)]++;
            into[4] += time > slot.Limit ? 1 : 0;
        }
    }
}
