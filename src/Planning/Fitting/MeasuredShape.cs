using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>Writes measured times as a short table of percentiles, with more rows where the shape bends.</summary>
internal static class MeasuredShape
{
    private const int MostRows = 40;

    // The mean error of the times between two rows, as a share of the mean of all times, that calls for another row.
    private const double Tolerance = 5e-4;

    // A table whose mean is further off than this is bent to hold it, since scaling would move its percentiles.
    private const double MeanTolerance = 0.005;

    // A table takes no time of 0, so one stands as this share of the mean.
    private const double ShortestShare = 1e-4;

    private static readonly double[] UsualPercents = [1, 10, 25, 50, 75, 90, 95, 99, 99.9];

    /// <summary>The services of one class, or with null of all; from too few, only three moments.</summary>
    public static Distribution OfServices(RequestLog log, int? k)
    {
        var measured = new List<double>(k is { } own ? log.ClassOf.Count((byte)own) : log.Count);
        for (int i = 0; i < log.Count; i++)
        {
            if (!log.IsAbandoned(i) && (k is null || log.ClassOf[i] == k))
            {
                measured.Add(log.Services[i] / RequestLog.PerSecond);
            }
        }

        return Of(measured);
    }

    /// <summary>Some measured values, which it sorts; from too few, only three moments.</summary>
    public static Distribution Of(List<double> measured)
    {
        var moments = Law(new(measured));
        if (measured.Count < LogFitter.FewestRequests || moments.IsConstant)
        {
            return moments;
        }

        measured.Sort();
        int count = measured.Count;

        // The time of rank i stands in the middle of its own share, which keeps the mean.
        double Quantile(double level)
        {
            double rank = Math.Clamp(level * count - 0.5, 0, count - 1);
            return double.Lerp(measured[(int)rank], measured[(int)Math.Ceiling(rank)], rank - (int)rank);
        }

        return Tabulate(Quantile, moments.Mean, 0.5 / count, measured[0], measured[^1]);
    }

    /// <param name="quantile">The time that a share stay within.</param>
    /// <param name="mean">The result has exactly this.</param>
    /// <param name="tail">The share of times above the last row.</param>
    /// <param name="min">The shortest time, if known.</param>
    /// <param name="max">The longest time, if known.</param>
    public static Distribution Tabulate(
        Func<double, double> quantile,
        double mean,
        double tail,
        double? min,
        double? max
    )
    {
        double Written(double time) => Round(Math.Max(time, ShortestShare * mean));

        double[] percents = Percents(tail);
        double[] times = Array.ConvertAll(percents, percent => Written(quantile(percent / 100)));
        var table = new PercentileTable(
            [.. ChooseRows(percents, times, mean).Select(i => (percents[i], times[i]))],
            min is { } least ? Written(least) : null,
            max is { } most ? Written(most) : null
        );
        var plain = table.ToDistribution();
        return (Math.Abs(plain.Mean / mean - 1) > MeanTolerance ? Bend(table, mean) ?? plain : plain).WithMean(mean);
    }

    /// <summary>The table bent to hold a mean; null where its rows rule that out.</summary>
    public static Distribution? Bend(PercentileTable table, double mean)
    {
        try
        {
            return (table with { Mean = mean }).ToDistribution();
        }
        catch (InputException)
        {
            return null;
        }
    }

    // Whole percents, and above 90 the same hundred steps in each further tenth: 99.1, 99.91 and so on.
    private static double[] Percents(double tail)
    {
        double top = Math.Round(100 - Math.Max(1e-5, Round(100 * tail, 2)), 6);
        var upper =
            from decade in Enumerable.Range(1, 6)
            from step in Enumerable.Range(10, 90).Reverse()
            select Math.Round(100 - step * Math.Pow(0.1, decade), 7);
        return [.. Enumerable.Range(1, 90).Select(whole => (double)whole).Concat(upper).Where(p => p < top), top];
    }

    // Adds the worst point of the worst stretch, as Douglas and Peucker simplify a line.
    private static List<int> ChooseRows(double[] percents, double[] times, double mean)
    {
        double[] scores = Array.ConvertAll(percents, percent => Gaussian.Score(percent / 100));
        List<int> rows =
        [
            .. Enumerable
                .Range(0, percents.Length)
                .Where(i => UsualPercents.Contains(percents[i]) || i == percents.Length - 1),
        ];
        (double Error, int Worst) Stretch(int from, int to)
        {
            double sum = 0;
            double largest = 0;
            int worst = from;
            for (int i = from + 1; i < to; i++)
            {
                double along = (scores[i] - scores[from]) / (scores[to] - scores[from]);
                double miss = Math.Abs(times[from] * Math.Pow(times[to] / times[from], along) - times[i]) / mean;

                // Long times count for more, as they do in the waits that they cause.
                double error = miss * Math.Sqrt(Math.Max(1, times[i] / mean));
                sum += error * (percents[i + 1] - percents[i - 1]) / 200;
                (largest, worst) = error > largest ? (error, i) : (largest, worst);
            }

            return (sum, worst);
        }

        while (rows.Count < MostRows && rows.Zip(rows.Skip(1), Stretch).Max() is (> Tolerance, var worst))
        {
            rows.Insert(~rows.BinarySearch(worst), worst);
        }

        return rows;
    }
}
