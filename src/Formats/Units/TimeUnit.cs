namespace Surrogate.Formats;

/// <summary>
/// A unit of time. Its length is in nanoseconds, so that every unit is a whole number and 50 ms is exactly 0.05 s.
/// </summary>
internal sealed record TimeUnit(string Symbol, double Nanoseconds)
{
    public const string Choices = "ns, us, ms, s, min, h or d";

    public static readonly TimeUnit Nanosecond = new("ns", 1);
    public static readonly TimeUnit Microsecond = new("us", 1e3);
    public static readonly TimeUnit Millisecond = new("ms", 1e6);
    public static readonly TimeUnit Second = new("s", 1e9);
    public static readonly TimeUnit Minute = new("min", 60e9);
    public static readonly TimeUnit Hour = new("h", 3600e9);
    public static readonly TimeUnit Day = new("d", 86400e9);

    /// <summary>
    /// The unit with this symbol or name. A capital M alone could be months or millions, so it is none.
    /// </summary>
    public static TimeUnit? Find(string name) =>
        name == "M"
            ? null
            : FullWidth.Fold(name).ToLowerInvariant() switch
            {
                "ns" or "nanosecond" or "nanoseconds" => Nanosecond,
                "us" or "\u00B5s" or "\u03BCs" or "microsecond" or "microseconds" => Microsecond,
                "ms" or "msec" or "millisecond" or "milliseconds" => Millisecond,
                "s" or "sec" or "secs" or "second" or "seconds" => Second,
                "m" or "min" or "mins" or "minute" or "minutes" => Minute,
                "h" or "hr" or "hrs" or "hour" or "hours" => Hour,
                "d" or "day" or "days" => Day,
                _ => null,
            };
}
