namespace Surrogate.Solvers;

/// <summary>
/// The formula for one system: whether it applies, its figures, and how far they may be from a simulation.
/// </summary>
internal sealed class LlmFormula
{
    public const string Name = "fluid";

    private const double MostWork = 0.85;
    private const double FewestOutputTokens = 8;

    // A limit counts as out of reach at this many standard deviations, or with fewer requests than this beyond it.
    private const double Deviations = 4.5;
    private const double Seldom = 1e-3;

    private readonly LlmSystem system;
    private readonly LlmCapacity capacity;
    private readonly RequestGroup[] groups;
    private readonly BatchMeans? means;

    public LlmFormula(LlmSystem system, LlmCapacity capacity)
    {
        this.system = system;
        this.capacity = capacity;
        groups = capacity.Traffic.Groups();
        Obstacle = Unsupported();
        if (Obstacle is null)
        {
            means = new(system.Engine, groups, system.Replicas, GapScv(system, capacity.Traffic));
            Obstacle = means.Work > MostWork ? "the engine is close to the most that it can do" : LimitInReach(means);
        }
    }

    /// <summary>Why the formula does not apply; null where it does.</summary>
    public string? Obstacle { get; }

    /// <summary>The scv of the gaps at one replica, taking arrivals that are burstier than random for random.</summary>
    public static double GapScv(LlmSystem system, LlmTraffic traffic)
    {
        double scv = Math.Min(1, traffic.Queue.Streams is [var only] ? only.Arrivals.Gaps?.Scv ?? 1 : 1);
        return system.Balancer == Balancer.Random ? 1 - (1 - scv) / system.Replicas : scv / system.Replicas;
    }

    /// <summary>There must be no <see cref="Obstacle"/>.</summary>
    public LlmResult Solve(bool meansOnly = false)
    {
        var lattice = new TimeLattice(system.Engine, means!, groups);
        var errors = new FormulaErrors(means!, groups, lattice.StepVariance);
        double[][]? shared = meansOnly || system.Classes.Count > 1 ? null : lattice.Times(groups);
        LlmMetrics Measure(string? name, RequestGroup[] own) =>
            Figures(name, own, meansOnly ? null : shared ?? lattice.Times(own), errors);

        LlmMetrics[] classes =
        [
            .. system.Classes.Select((own, k) => Measure(own.Name, Array.FindAll(groups, group => group.Class == k))),
        ];
        return new(system.Name, Name, system.Replicas, capacity.Load, Measure(null, groups), classes)
        {
            MaxRate = capacity.MaxRate,
        };
    }

    private LlmMetrics Figures(string? name, RequestGroup[] own, double[][]? times, FormulaErrors errors)
    {
        var metrics = new LlmMetrics(name);
        void Set(string field, double value, double error) =>
            metrics.Set(field, value, new(value / (1 + error), value * (1 + error)));

        double[] averages = [own.Mean(means!.FirstToken), own.Mean(means.RequestGap), own.Mean(means.Response)];
        double[] meanErrors = errors.OfMeans(own, averages);
        foreach (var (t, ending) in LlmMetrics.Times.Index())
        {
            Set("mean" + ending, averages[t], meanErrors[t]);
            foreach (double percent in times is null ? [] : system.Percents)
            {
                var (value, interval) = errors.Percentile(own, t, times![t], percent / 100, meanErrors[t]);
                metrics.Set(Percentile.Prefix(percent) + ending, value, interval);
            }
        }

        double rate = own.Sum(group => group.Rate);
        double delay = system.Engine.Overhead + system.Engine.OverheadSteps * means.DecodingStep;
        metrics.Set(FieldNames.MeanWait, 0);
        metrics.Set(FieldNames.LossProbability, 0);
        metrics.Set(FieldNames.Throughput, rate);
        metrics.Set(LlmMetrics.TokenThroughputField, rate * own.Mean(each => each.Output.Mean));
        Set(LlmMetrics.MeanBatchField, rate * (averages[2] - delay) / system.Replicas, meanErrors[2]);
        int?[] limits = [system.MaxBatch, system.MaxCachedTokens, system.MaxStepTokens];
        foreach (var (limit, share) in limits.Zip(LlmMetrics.LimitShares))
        {
            metrics.Set(share.Field, 0, limit is null ? null : new(0, 10 * Seldom));
        }

        return metrics;
    }

    private string? Unsupported()
    {
        var streams = capacity.Traffic.Queue.Streams;
        bool isPlain =
            streams.All(stream => stream.Arrivals.IsPoisson)
            || streams is [{ Arrivals: MomentArrivals { Lag1: 0, Gap.Scv: < 1 } }];
        return system.Periods.Count > 0 ? "the system has periods"
            : !isPlain ? "the arrivals are neither random nor one regular stream"
            : system.Replicas > 1 && system.Balancer is not (Balancer.RoundRobin or Balancer.Random)
                ? "the balancer looks at the replicas' load"
            : system.Percentiles.Any(percent => percent > TimeLattice.HighestPercent)
                ? "a percentile above 99 is asked for"
            : groups.Any(group => group.Lengths.Output.Mean < FewestOutputTokens) ? "some answers are very short"
            : null;
    }

    private string? LimitInReach(BatchMeans batch)
    {
        double present = batch.Rate * groups.Mean(batch.Response);
        double dispersion = Math.Max(batch.GapScv, 0.5) / batch.Slack;
        double fullest = present + Deviations * Math.Sqrt(present * dispersion) + 2 * dispersion + 1;

        // The cache is filled by the requests that are present, among which long answers are the commoner.
        double output = groups.Mean(each => each.Output.Mean);
        double size = groups.Mean(each => each.Prompt.Mean * each.Output.Mean + each.Output.SecondMoment) / output;
        double squares = groups.Mean(each =>
            each.Prompt.SecondMoment * each.Output.Mean
            + 2 * each.Prompt.Mean * each.Output.SecondMoment
            + each.Output.ThirdMoment
        );
        double cached = present * size + Deviations * Math.Sqrt(present * squares / output / batch.Slack);
        bool MayExceed(double? room, Func<TokenLengths, Distribution> tokens) =>
            room is { } left && (left <= 0 || groups.Mean(each => 1 - tokens(each).Cdf(left)) > Seldom);

        double prompt = groups.Mean(each => each.Prompt.Mean);
        double sharing =
            batch.Rate * (batch.DecodingStep + batch.PromptWork * (1 + batch.PromptScv)) / (1 - batch.PromptLoad);
        double otherPrompts = prompt * (sharing + Deviations * Math.Sqrt(sharing * (batch.GapScv + batch.PromptScv)));
        double? cacheLeft = (system.MaxCachedTokens - cached) / 2;
        string? limit =
            fullest > system.MaxBatch ? LlmSystem.MaxBatchField
            : MayExceed(cacheLeft, each => each.Prompt) || MayExceed(cacheLeft, each => each.Output)
                ? LlmSystem.MaxCachedTokensField
            : MayExceed(system.MaxStepTokens - fullest - otherPrompts, each => each.Prompt)
                ? LlmSystem.MaxStepTokensField
            : null;
        return limit is null ? null : $"{limit} may bind";
    }
}
