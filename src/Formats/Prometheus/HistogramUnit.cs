namespace Surrogate.Formats;

/// <summary>Finds the unit of a histogram's durations, which only its name can state.</summary>
internal static class HistogramUnit
{
    /// <summary>The unit that a metric's name gives; null for none.</summary>
    public static TimeUnit? Named(string metric)
    {
        string[] words = metric.Split('_', '.', ':')[1..];
        TimeUnit? Find(string word) => TimeUnit.Find(word is "millis" or "micros" or "nanos" ? $"{word}econds" : word);

        // Within a name, "us" and "min" are likelier a region and a least value.
        return (words is [.., var last] ? Find(last) : null)
            ?? words
                .Where(word => word is "ms" or "millis" || word.EndsWith("seconds", StringComparison.Ordinal))
                .Select(Find)
                .LastOrDefault(unit => unit is not null);
    }

    /// <summary>
    /// Whether buckets are laid out as those of seconds are, such as 0.005 to 10. Those of milliseconds seldom start
    /// far below 1, or end so soon.
    /// </summary>
    public static bool LookLikeSeconds(double lowest, double highest) =>
        (lowest < 0.1 && highest <= 600) || (lowest < 1 && highest <= 60);
}
