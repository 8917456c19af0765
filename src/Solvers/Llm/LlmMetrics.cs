namespace Surrogate.Solvers;

/// <summary>The figures of one class of requests to a language model, or of all. Times are over those served.</summary>
public sealed class LlmMetrics : PartMetrics
{
    internal const string FirstToken = "FirstToken";
    internal const string TokenGap = "TokenGap";
    internal const string Response = "Response";
    internal const string MeanFirstTokenField = "mean" + FirstToken;
    internal const string MeanTokenGapField = "mean" + TokenGap;
    internal const string TokenThroughputField = "tokenThroughput";
    internal const string MeanBatchField = "meanBatch";

    /// <summary>The endings of the fields that have a mean and percentiles.</summary>
    internal static readonly string[] Times = [FirstToken, TokenGap, Response];

    /// <summary>Each limit, and the share of requests that it holds up, in the order of <see cref="HeldUp"/>.</summary>
    internal static readonly (string Limit, string Field)[] LimitShares =
    [
        (LlmSystem.MaxBatchField, "batchLimitProbability"),
        (LlmSystem.MaxCachedTokensField, "cacheLimitProbability"),
        (LlmSystem.MaxStepTokensField, "stepLimitProbability"),
    ];

    internal LlmMetrics(string? name)
        : base(name) { }

    /// <summary>The mean time from a request's arrival to its first token.</summary>
    public double? MeanFirstToken => this[MeanFirstTokenField];

    /// <summary>
    /// The mean, over requests with two or more tokens, of the average time between a request's tokens.
    /// </summary>
    public double? MeanTokenGap => this[MeanTokenGapField];

    /// <summary>The mean time from a request's arrival to its last token.</summary>
    public double? MeanResponse => this[FieldNames.MeanResponse];

    /// <summary>The mean time until a request is admitted to a batch.</summary>
    public double? MeanWait => this[FieldNames.MeanWait];

    /// <summary>The share of requests that find the buffer full, or are larger than the cache.</summary>
    public double? LossProbability => this[FieldNames.LossProbability];

    /// <summary>Requests served per unit of time.</summary>
    public double? Throughput => this[FieldNames.Throughput];

    /// <summary>Output tokens per unit of time.</summary>
    public double? TokenThroughput => this[TokenThroughputField];

    /// <summary>The mean number of these requests in one replica's batch.</summary>
    public double? MeanBatch => this[MeanBatchField];

    /// <summary>A percentile of the time to the first token: 50, 95, 99, or one that the system asks for.</summary>
    public double? FirstTokenPercentile(double percent) => this[Percentile.Prefix(percent) + FirstToken];

    /// <summary>A percentile of a request's average time between tokens, likewise.</summary>
    public double? TokenGapPercentile(double percent) => this[Percentile.Prefix(percent) + TokenGap];

    /// <summary>A percentile of the time to the last token, likewise.</summary>
    public double? ResponsePercentile(double percent) => this[Percentile.Prefix(percent) + Response];

    /// <summary>
    /// The position among <see cref="Times"/> and the percentage, if any, of a field; null for another.
    /// </summary>
    internal static (int Time, double? Percent)? ParseTime(string field)
    {
        int time = Array.FindIndex(Times, ending => field.EndsWith(ending, StringComparison.Ordinal));
        return time < 0 ? null
            : field[..^Times[time].Length] is not "mean" and var prefix
                ? Percentile.FromPrefix(prefix) is { } percent ? (time, percent)
                    : null
            : (time, null);
    }
}
