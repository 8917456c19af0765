namespace Surrogate.Solvers;

/// <summary>How a language model's service performs, and which method says so.</summary>
public sealed class LlmResult : SystemResult
{
    internal const string MaxRateField = "maxRate";

    // A limit that holds up fewer requests than this moves no usual percentile.
    private const double BindingShare = 0.01;

    internal LlmResult(string? name, string method, int replicas, double load, LlmMetrics overall, LlmMetrics[] classes)
        : base(name, method)
    {
        Replicas = replicas;
        Load = load;
        Overall = overall;
        Classes = new(classes);
    }

    /// <summary>The replicas that get new requests.</summary>
    public int Replicas { get; }

    /// <summary>
    /// The rate that is served, over the highest that the replicas can sustain. An engine steps whenever it has a
    /// request, so the time that it is busy says little.
    /// </summary>
    public double Utilization => Math.Min(1, Load * (1 - Overall.LossProbability.GetValueOrDefault()));

    /// <summary>The highest rate of this traffic that the replicas can sustain; null where none caps it.</summary>
    public double? MaxRate { get; internal init; }

    /// <summary>
    /// <c>maxBatch</c>, <c>maxCachedTokens</c> or <c>maxStepTokens</c>: the one that holds up the most requests, with
    /// the first two ahead of the third. Null where none holds up 1% of them.
    /// </summary>
    public string? BindingLimit =>
        LlmMetrics
            .LimitShares.Where(each => Overall[each.Field] >= BindingShare)
            .OrderBy(each => each.Limit == LlmSystem.MaxStepTokensField ? 0 : -Overall[each.Field])
            .FirstOrDefault()
            .Limit;

    /// <summary>The figures of all requests.</summary>
    public LlmMetrics Overall { get; }

    /// <summary>Each class's figures.</summary>
    public MetricsList<LlmMetrics> Classes { get; }

    /// <summary>The same for each period. A request counts in the period in which it arrived.</summary>
    public IReadOnlyList<LlmResult> Periods { get; internal init; } = [];

    /// <summary>As <see cref="Utilization"/>, counting the requests that are lost.</summary>
    internal double Load { get; }

    /// <summary>Every set of figures, in an order that is the same for like systems.</summary>
    internal IEnumerable<LlmMetrics> AllMetrics =>
        [Overall, .. Classes, .. Periods.SelectMany(each => each.AllMetrics)];

    internal override ResultPart ToParts()
    {
        var part = new ResultPart(Name)
            .With(FieldNames.Utilization, Utilization)
            .With(MaxRateField, MaxRate)
            .With(ResultPart.Overall, ResultPart.Of(Overall))
            .With("classes", Classes.Select(ResultPart.Of));
        return Periods.Count == 0 ? part : part.With("periods", Periods.Select(period => period.ToParts()));
    }
}
