using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>The share of times that are above the bound of the bucket before, or 0, and at most this one's.</summary>
internal readonly record struct Bucket(double Bound, double Share);

/// <summary>The distribution of a time of which only a histogram and the mean are known, as a table.</summary>
internal static class HistogramFit
{
    // A sum and its buckets are not scraped at one instant.
    private const double Slack = 0.02;

    private const double Tail = 1e-5;
    private const int PercentDecimals = 4;

    /// <param name="buckets">
    /// With rising bounds of 0 or more, of which the last may be infinite, and shares that sum to 1.
    /// </param>
    /// <param name="mean">Above 0.</param>
    /// <returns>Null where no times in those buckets have that mean.</returns>
    public static Distribution? Fit(IReadOnlyList<Bucket> buckets, double mean)
    {
        var even = MostEven(buckets, mean);
        return even switch
        {
            null => null,
            _ when !LooksExponential(buckets, mean) => ThroughBounds(buckets, Round(mean)) ?? even,

            // Named as such, it has closed forms.
            { Scv: > 0.99 and < 1.01 } => Distribution.Exponential(Round(mean)),
            _ => even,
        };
    }

    private static bool LooksExponential(IReadOnlyList<Bucket> buckets, double mean) =>
        buckets
            .Zip(ScalarRandom.RunningSums(buckets.Select(bucket => bucket.Share)))
            .All(each =>
                Math.Exp(-each.First.Bound / mean) is var above
                && Math.Abs(1 - each.Second - above) <= 0.05 * Math.Sqrt(above * (1 - above)) + 1e-9
            );

    // Each bound is a percentile, and the rule for tables fills in the rest. That is exact for a lognormal time.
    private static Distribution? ThroughBounds(IReadOnlyList<Bucket> buckets, double mean)
    {
        List<(double Percent, double Time)> rows = [];
        double? min = null;
        double? max = null;
        double below = 0;
        foreach (var (bound, share) in buckets)
        {
            below += 100 * share;
            double percent = Math.Round(below < 50 ? Round(below) : 100 - Round(100 - below), PercentDecimals);
            if (bound is 0 or double.PositiveInfinity)
            {
                continue;
            }

            if (percent == 0)
            {
                min = bound;
            }
            else if (percent >= 100)
            {
                max ??= bound;
            }
            else
            {
                // After an empty bucket the time leaps, within the least step that a percent can take.
                double least = rows is [.., var last]
                    ? Math.Round(last.Percent + Math.Pow(0.1, PercentDecimals), PercentDecimals)
                    : 0;
                rows.Add((Math.Max(percent, least), bound));
            }
        }

        return rows.Count >= 2 && MeasuredShape.Bend(new(rows, min, max), mean) is { Scv: <= Limits.Scv } bent
            ? bent
            : null;
    }

    // Of all distributions with these shares and this mean, the one of greatest entropy: its density within every
    // bucket is proportional to exp(tilt × time). That is exact for an exponential time, whatever the buckets.
    private static Distribution? MostEven(IReadOnlyList<Bucket> buckets, double mean)
    {
        (double From, double Width, double Share)[] parts =
        [
            .. buckets
                .Select(
                    (bucket, i) =>
                        (From: i == 0 ? 0 : buckets[i - 1].Bound / mean, To: bucket.Bound / mean, bucket.Share)
                )
                .Where(part => part.Share > 0)
                .Select(part => (part.From, part.To - part.From, part.Share)),
        ];
        double MeanAt(double tilt) => parts.Sum(part => part.Share * (part.From + Within(part.Width, tilt).Mean));

        double low = -30;
        double high = double.IsInfinity(parts[^1].Width) ? 0 : 30;
        for (int step = 0; step < 100; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = MeanAt(Math.Sinh(middle)) < 1 ? (middle, high) : (low, middle);
        }

        double found = Math.Sinh(low);
        double centre = MeanAt(found);
        double scv = parts.Sum(part =>
        {
            var (offset, variance) = Within(part.Width, found);
            return part.Share * (variance + Math.Pow(part.From + offset - centre, 2));
        });
        if (Math.Abs(centre - 1) > Slack)
        {
            return null;
        }

        double Quantile(double level)
        {
            int i = 0;
            for (; i < parts.Length - 1 && level > parts[i].Share; i++)
            {
                level -= parts[i].Share;
            }

            return mean
                * (parts[i].From + QuantileWithin(parts[i].Width, found, Math.Min(level / parts[i].Share, 1 - 1e-12)));
        }

        double end = parts[^1].From + parts[^1].Width;
        return Math.Round(scv, 3) == 0
            ? Distribution.Constant(Round(mean))
            : MeasuredShape.Tabulate(
                Quantile,
                Round(mean),
                Tail,
                parts[0].From > 0 ? mean * parts[0].From : null,
                double.IsFinite(end) ? mean * end : null
            );
    }

    private static double QuantileWithin(double width, double tilt, double level) =>
        (tilt * width) switch
        {
            > -1e-3 and < 1e-3 => level * width,
            < 0 and var z => Math.Log(1 - level * (1 - Math.Exp(z))) / tilt,
            var z => Math.Max(0, width + Math.Log(level + (1 - level) * Math.Exp(-z)) / tilt),
        };

    // The moments of the density proportional to exp(tilt × time) from 0 to the width.
    private static (double Mean, double Variance) Within(double width, double tilt) =>
        (tilt * width) switch
        {
            double.NegativeInfinity => (-1 / tilt, 1 / (tilt * tilt)),
            > -1e-3 and < 1e-3 and var z => (width * (0.5 + z / 12), width * width / 12),
            var z => (
                width * (1 / (1 - Math.Exp(-z)) - 1 / z),
                width * width * (1 / (z * z) - 0.25 / Math.Pow(Math.Sinh(z / 2), 2))
            ),
        };
}
