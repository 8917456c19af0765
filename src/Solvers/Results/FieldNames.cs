namespace Surrogate.Solvers;

/// <summary>
/// The names of the result fields that several kinds of system have. A kind's own stand beside its metrics.
/// </summary>
internal static class FieldNames
{
    public const string ArrivalRate = "arrivalRate";
    public const string Throughput = "throughput";
    public const string Utilization = "utilization";
    public const string MeanBusy = "meanBusy";
    public const string MeanInSystem = "meanInSystem";
    public const string Distribution = "distribution";
    public const string LossProbability = "lossProbability";
    public const string MeanWait = "meanWait";
    public const string MeanResponse = "meanResponse";
    public const string ResponseMoments = "responseMoments";
    public const string P50Response = "p50Response";
    public const string P95Response = "p95Response";
    public const string P99Response = "p99Response";
    public const string OnTimeProbability = "onTimeProbability";

    public static readonly (string Field, double Level)[] Percentiles =
    [
        (P50Response, 0.5),
        (P95Response, 0.95),
        (P99Response, 0.99),
    ];
}
