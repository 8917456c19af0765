namespace Surrogate.Solvers;

/// <summary>
/// The places in which a simulation counts each class in each period, which make a cell, and the figures that follow.
/// </summary>
internal sealed class LlmTallies
{
    // The sums of a cell, from its first place. The limits come last, in the order of HeldUp.
    private const int Served = 0;
    private const int Lost = 1;
    private const int TooLarge = 2;
    private const int Waits = 3;
    private const int Tokens = 4;
    private const int InBatch = 5;
    private const int Held = 6;

    private readonly Stage[] stages;
    private readonly (int Sums, TimeSlot[] Times)[] cells;
    private readonly int durations;
    private readonly int replicaTimes;
    private readonly int gapSurprise;
    private readonly int promptSurprise;
    private readonly int outputSurprise;

    public LlmTallies(LlmSystem system, LlmCapacity capacity)
    {
        System = system;
        Capacity = capacity;
        stages = capacity.Traffic.Stages;
        Levels = [.. system.Percents.Select(percent => (Percentile.Prefix(percent), Percentile.Level(percent)))];
        durations = Layout.AddSums(stages.Length);
        replicaTimes = Layout.AddSums(stages.Length);

        // Where a draw never varies, its surprise is only rounding.
        var groups = capacity.Traffic.Groups();
        int Control(bool varies) => varies && system.Periods.Count == 0 ? Layout.AddControl() : Layout.AddSums();
        gapSurprise = Control(capacity.Traffic.Queue.Streams.All(stream => stream.Arrivals.IsPoisson));
        outputSurprise = Control(groups.Any(group => group.Lengths.Output.Scv > 1e-6));
        promptSurprise = Control(groups.Any(group => group.Lengths.Prompt.Scv > 1e-6));

        // No time is shorter than a step, and the histograms reach from a thousandth of that to a trillion times it.
        double step = system.Engine.Step;
        TimeSlot AddTimes(string _) => Layout.AddResponses(step, 1e3 * step, 1e3 * step);
        cells = new (int, TimeSlot[])[stages.Length * system.Classes.Count];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] = (Layout.AddSums(Held + 3), Array.ConvertAll(LlmMetrics.Times, AddTimes));
        }
    }

    public LlmSystem System { get; }

    public LlmCapacity Capacity { get; }

    public TallyLayout Layout { get; } = new();

    /// <summary>The percentiles to give, each with the start of its field's name.</summary>
    public (string Field, double Level)[] Levels { get; }

    public static string TooLargeWarning(double share) =>
        $"{Require.Show(Math.Round(100 * share, 4))}% of the requests are larger than the whole cache, and are lost.";

    public void RecordTime(EventTally tally, int stage, double time, int arrivals)
    {
        tally.Sums[durations + stage] += time;
        tally.Sums[replicaTimes + stage] += time * stages[stage].Replicas;
        tally.Sums[gapSurprise] += time * stages[stage].Rate - arrivals;
    }

    public void RecordSurprise(EventTally tally, (double Prompt, double Output) surprise)
    {
        tally.Sums[promptSurprise] += surprise.Prompt;
        tally.Sums[outputSurprise] += surprise.Output;
    }

    public void RecordServed(EventTally tally, in LlmRequest request, double now)
    {
        var (start, slots) = cells[request.Cell];
        var (first, gap, response) = request.Times(now);
        tally.Record(slots[0], first);
        if (request.Output > 1)
        {
            tally.Record(slots[1], gap);
        }

        tally.Record(slots[2], response);
        var sums = tally.Sums.AsSpan(start);
        sums[Served]++;
        sums[Waits] += request.Admitted - request.Arrived;
        sums[Tokens] += request.Output;
        sums[InBatch] += now - request.Admitted;
        RecordLimits(sums, request.HeldUp);
    }

    public void RecordLost(EventTally tally, in LlmRequest request, bool isTooLarge)
    {
        var sums = tally.Sums.AsSpan(cells[request.Cell].Sums);
        sums[Lost]++;
        sums[TooLarge] += isTooLarge ? 1 : 0;
        RecordLimits(sums, request.HeldUp);
    }

    /// <summary>The result, and the reach of its widest interval that a precision is asked of.</summary>
    public (LlmResult Result, double Reach) Summarise(EventEstimator estimator)
    {
        int[] all = [.. Enumerable.Range(0, stages.Length)];
        var (overall, classes) = Measure(estimator, all);
        LlmResult Period(int p)
        {
            var (whole, own) = stages.Length == 1 ? Measure(estimator, all) : Measure(estimator, [p]);
            return new(stages[p].Name, Methods.Simulation, stages[p].Replicas, Capacity.Loads[p], whole, own);
        }

        var result = new LlmResult(System.Name, Methods.Simulation, System.Replicas, Capacity.Load, overall, classes)
        {
            MaxRate = Capacity.MaxRate,
            Periods = System.Periods.Count == 0 ? [] : Array.ConvertAll(all, Period),
        };
        double Total(int offset) => cells.Sum(cell => estimator.Total(cell.Sums + offset));
        if (Total(TooLarge) > 0)
        {
            result.Warn(TooLargeWarning(Total(TooLarge) / (Total(Served) + Total(Lost))));
        }

        string[] precise =
        [
            FieldNames.MeanResponse,
            LlmMetrics.MeanFirstTokenField,
            .. System.Percentiles.Select(percent => Percentile.Prefix(percent) + LlmMetrics.Response),
        ];
        var arriving = classes.Where((_, k) => stages.Any(stage => stage.Rates[k] > 0));
        return (result, arriving.Max(own => precise.Max(own.ReachOf)));
    }

    private static void RecordLimits(Span<double> sums, HeldUp limits)
    {
        for (int bits = (int)limits, place = Held; bits > 0; bits >>= 1, place++)
        {
            sums[place] += bits & 1;
        }
    }

    private (LlmMetrics Overall, LlmMetrics[] Classes) Measure(EventEstimator estimator, int[] periods)
    {
        int[] all = [.. Enumerable.Range(0, System.Classes.Count)];
        var classes = Array.ConvertAll(all, k => Measure(estimator, System.Classes[k].Name, periods, [k]));
        return (Measure(estimator, null, periods, all), classes);
    }

    private LlmMetrics Measure(EventEstimator estimator, string? name, int[] periods, int[] classes)
    {
        var own = periods.SelectMany(p => classes.Select(k => cells[p * System.Classes.Count + k])).ToArray();
        int[] Places(int offset) => Array.ConvertAll(own, cell => cell.Sums + offset);
        var metrics = new LlmMetrics(name);
        foreach (var (t, ending) in LlmMetrics.Times.Index())
        {
            var times = estimator.Times(Array.ConvertAll(own, cell => cell.Times[t]));
            metrics.Set("mean" + ending, times?.Mean.Value ?? double.NaN, times?.Mean.Interval);
            metrics.SetPercentiles(Array.ConvertAll(Levels, each => (each.Field + ending, each.Level)), times, null);
        }

        int[] arrived = [.. Places(Served), .. Places(Lost)];
        int[] time = Array.ConvertAll(periods, p => durations + p);
        void SetRatio(string field, int offset, int[] over) =>
            metrics.Set(field, estimator.Positive(estimator.Ratio(Places(offset), over)));
        void SetShare(string field, int offset, bool canVary) =>
            metrics.Set(field, estimator.Probability(estimator.Share(Places(offset), arrived), canVary));

        SetRatio(FieldNames.MeanWait, Waits, Places(Served));
        SetShare(FieldNames.LossProbability, Lost, System.Buffer is not null);
        SetRatio(FieldNames.Throughput, Served, time);
        SetRatio(LlmMetrics.TokenThroughputField, Tokens, time);
        SetRatio(LlmMetrics.MeanBatchField, InBatch, Array.ConvertAll(periods, p => replicaTimes + p));
        int?[] limits = [System.MaxBatch, System.MaxCachedTokens, System.MaxStepTokens];
        for (int i = 0; i < limits.Length; i++)
        {
            SetShare(LlmMetrics.LimitShares[i].Field, Held + i, limits[i] is not null);
        }

        return metrics;
    }
}
