using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>The share of times that are above the bound of the bucket before, or 0, and at most this one's.</summary>
internal readonly record struct Bucket(double Bound, double Share);

/// <summary>
/// The law of a time of which only a histogram and the mean are known. Of all laws with both, it takes the one of
/// greatest entropy, whose density within every bucket is proportional to exp(tilt × time). That is exact for an
/// exponential time, whatever the buckets.
/// </summary>
internal static class HistogramFit
{
    // A sum and its buckets are not scraped at one instant.
    private const double Slack = 0.02;

    /// <param name="buckets">
    /// With rising bounds of 0 or more, of which the last may be infinite, and shares that sum to 1.
    /// </param>
    /// <param name="mean">Above 0.</param>
    /// <returns>Null where no times in those buckets have that mean.</returns>
    public static Distribution? Law(IReadOnlyList<Bucket> buckets, double mean)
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
        return Math.Abs(centre - 1) > Slack
            ? null
            : Distribution.FromMoments(Round(mean), Round(Math.Min(Math.Round(scv, 3), Limits.Scv), 3));
    }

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
