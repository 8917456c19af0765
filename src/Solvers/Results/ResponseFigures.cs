namespace Surrogate.Solvers;

/// <summary>
/// Fills in the figures of a time from a simulation or from a distribution, so that all kinds give the same fields in
/// one order.
/// </summary>
internal static class ResponseFigures
{
    public static void Set(this PartMetrics metrics, string field, Measured figure) =>
        metrics.Set(field, figure.Value, figure.Interval);

    /// <summary>Null says that the figures do not exist.</summary>
    public static void SetMoments(this PartMetrics metrics, Moments? moments)
    {
        metrics.Set(FieldNames.MeanResponse, moments?.First ?? double.NaN);
        metrics.SetList(FieldNames.ResponseMoments, moments?.ToArray());
    }

    /// <inheritdoc cref="SetMoments(PartMetrics, Moments?)"/>
    public static void SetMoments(this PartMetrics metrics, MeasuredTimes? times)
    {
        metrics.Set(FieldNames.MeanResponse, times?.Mean.Value ?? double.NaN, times?.Mean.Interval);
        metrics.SetList(
            FieldNames.ResponseMoments,
            times is null ? null : Array.ConvertAll(times.Moments, moment => moment.Value)
        );
    }

    /// <summary>
    /// The percentiles and, with a limit, the share on time. The mean comes first. Null says that they do not exist.
    /// </summary>
    public static void SetPercentiles(
        this PartMetrics metrics,
        (string Field, double Level)[] percentiles,
        Func<double, double>? cdf,
        double? limit
    )
    {
        foreach (var (field, level) in percentiles)
        {
            metrics.Set(
                field,
                cdf is null ? double.NaN : Roots.Quantile(cdf, level, metrics[FieldNames.MeanResponse]!.Value)
            );
        }

        if (limit is { } time)
        {
            metrics.Set(FieldNames.OnTimeProbability, cdf is null ? double.NaN : Math.Clamp(cdf(time), 0, 1));
        }
    }

    /// <summary>The percentiles and, with a limit, the share on time. Null says that they do not exist.</summary>
    public static void SetPercentiles(
        this PartMetrics metrics,
        (string Field, double Level)[] percentiles,
        MeasuredTimes? times,
        double? limit
    )
    {
        for (int i = 0; i < percentiles.Length; i++)
        {
            metrics.Set(
                percentiles[i].Field,
                times?.Percentiles[i].Value ?? double.NaN,
                times?.Percentiles[i].Interval
            );
        }

        if (limit is not null)
        {
            metrics.Set(FieldNames.OnTimeProbability, times?.OnTime?.Value ?? double.NaN, times?.OnTime?.Interval);
        }
    }
}
