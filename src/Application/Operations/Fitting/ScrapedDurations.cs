using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A histogram's three metrics over a window, by class.</summary>
internal sealed class ScrapedDurations(
    ScrapedWindow window,
    Selector histogram,
    string? label,
    Series[] buckets,
    double unit
)
{
    // The parts of one histogram may be a scrape apart.
    private const double Slack = 0.02;

    private readonly Series[] sums = window.Rates(histogram.With("_sum"), label);
    private readonly Series[] counts = window.Rates(histogram.With("_count"), label);

    /// <summary>How many durations it recorded each second.</summary>
    public double Rate => counts.Sum(series => series.Value);

    /// <summary>A class's distribution in seconds, and a warning where the buckets say little of its shape.</summary>
    /// <exception cref="InputException">A part of the histogram is missing, or its parts disagree.</exception>
    public (Distribution Law, string? Warning) Fit(string name)
    {
        string subject = label is null ? $"{histogram}" : $"{histogram} where {label} is {Wording.Quote(name)}";
        InputException Refuse(string problem) => new("--histogram", $"{subject} {problem}");
        double Total(Series[] parts, string suffix) =>
            Array.Find(parts, series => series.Label(label) == name)?.Value switch
            {
                null => throw Refuse($"has no {suffix} in {window}; a histogram needs _bucket, _sum and _count"),
                0 => throw Refuse($"has a {suffix} that did not grow in {window}, so there is no duration to fit"),
                { } total => total,
            };

        double count = Total(counts, "_count");
        double mean = unit * Total(sums, "_sum") / count;

        // Exporters spell one bound as 1 or as 1.0.
        (double Bound, double Below)[] rising =
        [
            .. buckets
                .Where(series => series.Label(label) == name)
                .GroupBy(series =>
                    PrometheusReply.ParseNumber(series.Label("le")) is { } bound and not double.NaN
                        ? bound
                        : throw Refuse(
                            $"has a bucket whose bound 'le' is {Wording.Quote(series.Label("le"))}, which is no number"
                        )
                )
                .OrderBy(same => same.Key)
                .Select(same => (unit * Math.Max(0, same.Key), same.Sum(series => series.Value))),
        ];
        if (rising is not [.., (double.PositiveInfinity, var all)] || Math.Abs(all / count - 1) > Slack)
        {
            throw Refuse("has no bucket le=\"+Inf\" that holds all of its _count; some of its series are missing");
        }

        List<Bucket> shares = [];
        double before = 0;
        foreach (var (bound, below) in rising)
        {
            if (below < before - Slack * all)
            {
                throw Refuse(
                    "has a bucket that holds fewer than the one before it; choose series with the same buckets, "
                        + "by their labels"
                );
            }

            double upTo = Math.Clamp(below, before, all);
            shares.Add(new(bound, upTo - before > 1e-12 * all ? (upTo - before) / all : 0));
            before = upTo;
        }

        var distribution =
            HistogramFit.Fit(shares, mean)
            ?? throw Refuse(
                $"has a mean of {ScrapedWindow.Show(mean)}, which its buckets rule out; some of its series are missing"
            );
        string? doubt =
            shares[^1].Share > 0.05 ? $"{Figures.Share(shares[^1].Share)} of the durations above its last bound"
            : shares.Max(bucket => bucket.Share) is > 0.8 and var most
                ? $"{Figures.Share(most)} of the durations in one bucket"
            : null;
        return (
            distribution,
            doubt is null ? null : $"{subject} has {doubt}. The mean is exact, but the shape is a guess."
        );
    }
}
