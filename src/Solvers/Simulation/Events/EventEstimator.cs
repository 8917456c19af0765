namespace Surrogate.Solvers;

/// <summary>A simulated figure and its 95% interval.</summary>
internal readonly record struct Measured(double Value, Interval Interval)
{
    /// <summary>How far the interval reaches from the figure, as a share of it.</summary>
    public double Reach => Value > 0 ? Interval.Reach(Value) : 0;
}

/// <summary>The figures of some response times.</summary>
/// <param name="Count">How many the run saw.</param>
/// <param name="Moments">The first three raw moments.</param>
/// <param name="Percentiles">Those of <see cref="EventEstimator.Levels"/>; empty without a histogram.</param>
/// <param name="OnTime">The share within the limit, if there is one.</param>
internal sealed record MeasuredTimes(long Count, Measured[] Moments, Measured[] Percentiles, Measured? OnTime)
{
    public Measured Mean => Moments[0];

    /// <summary>For the stopping rule. Times that were hardly ever seen have a narrow interval only by luck.</summary>
    public double Reach => Count < 100 ? double.PositiveInfinity : Mean.Reach;
}

/// <summary>
/// Turns the batches of an event-driven simulation into estimates, which can be combined, and those into intervals.
/// </summary>
internal sealed class EventEstimator
{
    private readonly IReadOnlyList<EventTally> batches;
    private readonly double customers;
    private readonly double memory;
    private readonly BatchRegression regression;
    private readonly Dictionary<int, BatchedHistogram> histograms = [];

    public EventEstimator(TallyLayout layout, Experiment<EventTally> experiment)
        : this(layout, experiment.Batches, experiment.Groups, experiment.Customers, experiment.Settling.Memory) { }

    /// <summary>For independent runs, which have measured so many customers in all.</summary>
    public EventEstimator(TallyLayout layout, IReadOnlyList<EventTally> runs, double customers)
        : this(layout, runs, runs.Count, customers, memory: 1) { }

    private EventEstimator(
        TallyLayout layout,
        IReadOnlyList<EventTally> batches,
        int groups,
        double customers,
        double memory
    )
    {
        this.batches = batches;
        this.customers = customers;
        this.memory = memory;
        regression = new(batches.Count, groups, layout.Controls.Select(place => Column([place])));
    }

    /// <summary>The percentiles that <see cref="Times"/> gives, in rising order.</summary>
    public (string Field, double Level)[] Levels { get; init; } = FieldNames.Percentiles;

    /// <summary>The sum of a place over the whole run.</summary>
    public double Total(int place) => batches.Sum(tally => tally.Sums[place]);

    /// <summary>One sum over another, neither of them negative; NaN where the second is 0.</summary>
    public Estimate Ratio(int numerator, int denominator) => Ratio([numerator], [denominator]);

    /// <summary>The same, with several places added up on each side.</summary>
    public Estimate Ratio(int[] numerator, int[] denominator) =>
        regression.Ratio(Column(numerator), Column(denominator));

    /// <summary>A rate from a count, or a time average from a <see cref="Gauge"/>.</summary>
    public Estimate PerTime(params int[] places) => Ratio(places, [TallyLayout.Duration]);

    /// <summary>A ratio that stays within [0, 1].</summary>
    public Estimate Share(int part, int whole) => Share([part], [whole]);

    public Estimate Share(int[] part, int[] whole) => regression.Share(Column(part), Column(whole));

    public Measured Positive(Estimate estimate) => new(estimate.Value, regression.AroundPositive(estimate));

    /// <summary>
    /// A probability. One that came out as 0 or 1 but need not be gets the room that a run this long leaves.
    /// </summary>
    public Measured Probability(Estimate share, bool canVary = true)
    {
        // The rule of three, for events that may come in clumps as long as the system's memory.
        double unseen = canVary ? Math.Min(1, 3 * Math.Max(1, memory) / customers) : 0;
        double value = Math.Clamp(share.Value, 0, 1);
        return new(
            value,
            value == 0 ? new(0, unseen)
                : value == 1 ? new(1 - unseen, 1)
                : regression.AroundShare(share)
        );
    }

    /// <summary>The times of one slot, or of several together; null if the run saw none.</summary>
    public MeasuredTimes? Times(params IReadOnlyList<TimeSlot> slots)
    {
        TimeSlot[] seen = [.. slots.Where(slot => Total(slot.Start) > 0)];
        if (seen.Length == 0)
        {
            return null;
        }

        int[] counts = [.. seen.Select(slot => slot.Start)];
        Measured[] moments =
        [
            .. Enumerable.Range(1, 3).Select(k => Positive(Ratio([.. counts.Select(count => count + k)], counts))),
        ];
        Measured? onTime = seen[0].Limit is null
            ? null
            : Probability(1 - Share([.. seen.Select(slot => slot.Late)], counts));
        return new((long)counts.Sum(Total), moments, seen[0].Histogram < 0 ? [] : Percentiles(seen, counts), onTime);
    }

    /// <summary>For the stopping rule: the widest reach of these percentages, which are among the levels.</summary>
    public double ReachOfPercentiles(TimeSlot slot, IReadOnlyList<double> percents)
    {
        if (percents.Count == 0 || Times(slot) is not { } times)
        {
            return 0;
        }

        // An atom's interval is its bucket, and no longer run would narrow that.
        return times
            .Percentiles.Where((_, i) => percents.Select(Percentile.Level).Contains(Levels[i].Level))
            .Max(each => each.Interval == slot.Buckets.Span(slot.Buckets.Locate(each.Value).Index) ? 0 : each.Reach);
    }

    private Measured[] Percentiles(TimeSlot[] slots, int[] counts)
    {
        Estimate[] shares = [.. slots.Select(slot => Share([slot.Start], counts))];
        double whole = shares.Sum(share => share.Value);
        double floor = 0;
        (Estimate, BatchedHistogram)[] parts = [.. slots.Select((slot, i) => (shares[i] / whole, Histogram(slot)))];
        return
        [
            .. Levels.Select(percentile =>
            {
                var (value, interval) = BatchedHistogram.Percentile(
                    parts,
                    percentile.Level,
                    regression,
                    memory / customers
                );
                return new Measured(floor = Math.Max(floor, value), interval);
            }),
        ];
    }

    private BatchedHistogram Histogram(TimeSlot slot)
    {
        if (!histograms.TryGetValue(slot.Histogram, out var histogram))
        {
            histogram = new(slot.Buckets, [.. batches.Select(tally => tally.Histograms[slot.Histogram])], regression);
            histograms[slot.Histogram] = histogram;
        }

        return histogram;
    }

    private double[] Column(int[] places) => [.. batches.Select(tally => places.Sum(place => tally.Sums[place]))];
}
