using System.Globalization;
using NodaTime;
using NodaTime.TimeZones;

namespace Surrogate.Formats;

/// <summary>
/// A time zone. Its rules come with the program, so a name means the same on every platform, with or without ICU and
/// the system's zone files. Times and offsets are in ticks.
/// </summary>
internal sealed class ClockZone
{
    private readonly DateTimeZone zone;

    private ClockZone(DateTimeZone zone) => this.zone = zone;

    /// <summary>By an IANA or a Windows name in any letter case, or an offset; null where it is none.</summary>
    public static ClockZone? Find(string name)
    {
        if (name is ['+' or '-', _, _, ':', _, _])
        {
            return
                TimeSpan.TryParse(name.TrimStart('+'), CultureInfo.InvariantCulture, out var offset)
                && offset.Duration() <= TimeSpan.FromHours(14)
                ? new(DateTimeZone.ForOffset(Offset.FromTimeSpan(offset)))
                : null;
        }

        bool Matches(string id) => id.Equals(name, StringComparison.OrdinalIgnoreCase);
        var source = TzdbDateTimeZoneSource.Default;
        string? found =
            source.GetIds().FirstOrDefault(Matches)
            ?? source.WindowsToTzdbIds.FirstOrDefault(pair => Matches(pair.Key)).Value;
        return found is null ? null : new(source.ForId(found));
    }

    /// <summary>What the zone adds to UTC at a moment.</summary>
    public long OffsetAt(long universal) =>
        zone.GetUtcOffset(Instant.FromDateTimeUtc(new(universal, DateTimeKind.Utc))).Ticks;

    /// <summary>
    /// What the zone adds to UTC when its clocks show <paramref name="local"/>. An hour that the clocks repeat is the
    /// one nearer to the moment <paramref name="near"/>, and one that they skip has the offset from before the change.
    /// </summary>
    public long OffsetOf(long local, long near)
    {
        var mapping = zone.MapLocal(LocalDateTime.FromDateTime(new(local)));
        long early = mapping.EarlyInterval.WallOffset.Ticks;
        long late = mapping.LateInterval.WallOffset.Ticks;
        return mapping.Count == 2 && Math.Abs(local - late - near) < Math.Abs(local - early - near) ? late : early;
    }
}
