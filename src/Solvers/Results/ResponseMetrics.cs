namespace Surrogate.Solvers;

/// <summary>The figures of a part that takes time to pass through.</summary>
public class ResponseMetrics : PartMetrics
{
    internal ResponseMetrics(string? name)
        : base(name) { }

    /// <summary>The mean time from entering to leaving.</summary>
    public double? MeanResponse => this[FieldNames.MeanResponse];

    /// <summary>That time's first three raw moments.</summary>
    public IReadOnlyList<double>? ResponseMoments => ListOf(FieldNames.ResponseMoments);

    /// <summary>The time within which half are through.</summary>
    public double? P50Response => this[FieldNames.P50Response];

    /// <summary>The time within which 95% are through.</summary>
    public double? P95Response => this[FieldNames.P95Response];

    /// <summary>The time within which 99% are through.</summary>
    public double? P99Response => this[FieldNames.P99Response];

    /// <summary>The share that are through within the system's response limit, if it has one.</summary>
    public double? OnTimeProbability => this[FieldNames.OnTimeProbability];

    /// <summary>The time within which this percentage are through; null unless the system asked for it.</summary>
    /// <param name="percent">From 1 to 99.9999. Results give 50, 95 and 99 unasked.</param>
    /// <exception cref="InputException">The percentage is out of range.</exception>
    public double? ResponsePercentile(double percent) => this[MetricKey.ResponsePercentile(percent).Name];
}
