using System.Globalization;
using MathNet.Numerics.Statistics;

namespace Surrogate.Planning;

/// <summary>The distributions that a log's own times have.</summary>
internal static class SampleMoments
{
    private const double LeastScv = 1e-4;

    /// <summary>To four digits, so that the file which is printed is the system that was checked.</summary>
    public static double Round(double value, int digits = 4) =>
        double.Parse(value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Each class's measured services, in seconds.</summary>
    public static RunningStatistics[] Services(RequestLog log)
    {
        RunningStatistics[] classes = [.. log.Classes.Select(_ => new RunningStatistics())];
        for (int i = 0; i < log.Count; i++)
        {
            if (!log.IsAbandoned(i))
            {
                classes[log.ClassOf[i]].Push(log.Services[i] / RequestLog.PerSecond);
            }
        }

        return classes;
    }

    public static double GapScv(RequestLog log)
    {
        var gaps = new RunningStatistics();
        for (int i = 1; i < log.Count; i++)
        {
            gaps.Push(log.Arrivals[i] - log.Arrivals[i - 1]);
        }

        return Scv(gaps);
    }

    /// <summary>The distribution with a sample's three moments, or its shape and another mean.</summary>
    public static Distribution Law(RunningStatistics times, double? otherMean = null)
    {
        double mean = Round(Math.Max(otherMean ?? times.Mean, 1 / RequestLog.PerSecond));
        double scv = Round(Math.Min(Scv(times), Limits.Scv));
        if (scv < LeastScv)
        {
            return Distribution.FromMoments(mean, 0);
        }

        // A sample of zeros and one other value lies on the bound, where no distribution does.
        double cv = Math.Sqrt(scv);
        double least = cv - 1 / cv + 0.02 * (cv + 1 / cv);
        return Distribution.FromMoments(
            mean,
            scv,
            Round(times.Count < 3 ? 2 * cv : Math.Max(times.PopulationSkewness, least))
        );
    }

    private static double Scv(RunningStatistics times) =>
        times.Count < 2 || times.Mean == 0 ? 0 : times.PopulationVariance / (times.Mean * times.Mean);
}
