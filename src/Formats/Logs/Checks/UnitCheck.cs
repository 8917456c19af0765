using static Surrogate.Formats.LogNotes;

namespace Surrogate.Formats;

/// <summary>
/// Checks a reading against the whole log. A number with no unit is read as seconds only where milliseconds would be
/// much less believable; otherwise the log is refused, with both readings.
/// </summary>
internal static class UnitCheck
{
    // Fewer requests show no rate.
    private const int FewestRequests = 10;

    // Offered loads, in servers. From the first, a thousandth is a believable load too; few pools reach the last.
    private const double Large = 10;
    private const double VeryLarge = 50;
    private const double Implausible = 500;

    // A log of less work than this needs no planning, so its stamps are likelier to be milliseconds.
    private const double Idle = 0.5;

    // Mean services, in seconds, that are long for anything that a program times finely.
    private const double Slow = 10;
    private const double VerySlow = 30;

    private static readonly string[] WorkOfPeople = ["handle", "handling", "talk", "call", "aht"];
    private static readonly string[] WorkOfPrograms = ["latency", "response", "request", "took", "rt"];

    /// <returns>What is doubtful, but not enough to refuse.</returns>
    /// <exception cref="InputException">The stamps are all equal, or a unit is ambiguous.</exception>
    public static IEnumerable<string> Run(RequestLog log, RequestList requests, LogReading reading, LogOptions options)
    {
        if (requests.ShareOneStamp && !options.KeepStamps)
        {
            throw new InputException(
                "",
                $"every request has the same stamp in {reading.Stamp}, which shows no arrivals; name another column "
                    + "with --time, or give --keep-stamps if they really came at once"
            );
        }

        if (reading is { ServiceUnitIsAssumed: true, Format.Services.Length: > 0 })
        {
            throw AmbiguousService(log, reading);
        }

        if (log.Count < FewestRequests || log.Rate == 0)
        {
            return [];
        }

        if (
            reading
                is {
                    StampUnitIsAssumed: true,
                    StampsAreWhole: true,
                    ServiceUnitIsAssumed: false,
                    ServiceColumn: not null
                }
            && log.OfferedLoad < Idle
            && log.MeanService < log.Seconds / 1000
        )
        {
            throw new InputException(
                "",
                $"the stamps have no unit. As seconds, {Arrivals(log, 1)}; as milliseconds, {Arrivals(log, 1e-3)}. "
                    + "Give --time-unit s or --time-unit ms"
            );
        }

        if (!reading.ServiceUnitIsAssumed)
        {
            return [];
        }

        if (MayBeFiner(log, requests, reading))
        {
            throw AmbiguousService(log, reading);
        }

        return log.OfferedLoad < (IsWorkOfPeople(reading) || reading.StampUnitIsAssumed ? Implausible : Large)
            ? []
            : [$"Read as seconds, {Services(log, 1)}. If these are milliseconds, give --duration-unit ms."];
    }

    private static bool MayBeFiner(RequestLog log, RequestList requests, LogReading reading)
    {
        double load = log.OfferedLoad;
        double mean = log.MeanService;
        bool dwarfsTheLog = mean > log.Seconds;

        if (IsWorkOfPeople(reading))
        {
            return dwarfsTheLog;
        }

        // Where the stamps have no unit either, the two most likely share one, unless only the stamps need decimals.
        if (reading.StampUnitIsAssumed)
        {
            return dwarfsTheLog || (!reading.StampsAreWhole && AreWholeSeconds(log.Services) && load >= VeryLarge);
        }

        bool isTimedFinely = requests.Tick < RequestLog.PerSecond || Mentions(reading, WorkOfPrograms);
        return mean > log.Seconds / 4
            || load > Implausible
            || (
                AreWholeSeconds(log.Services)
                    ? load >= VeryLarge || (isTimedFinely && (mean >= Slow || load >= Large))
                    : isTimedFinely && mean >= VerySlow && load >= Large
            );
    }

    private static bool AreWholeSeconds(ReadOnlySpan<long> services)
    {
        foreach (long service in services)
        {
            if (service % (long)RequestLog.PerSecond != 0)
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsWorkOfPeople(LogReading reading) =>
        ReferenceEquals(reading.Format, CallExportLog.Format) || Mentions(reading, WorkOfPeople);

    private static bool Mentions(LogReading reading, string[] words) =>
        ColumnNames.WordsOf(reading.ServiceColumn!).Intersect(words).Any();

    private static InputException AmbiguousService(RequestLog log, LogReading reading) =>
        new(
            "",
            $"{Wording.Quote(reading.ServiceColumn!)} has no unit, and the log lasts {Time(log.Seconds)}. "
                + $"As seconds, {Services(log, 1)}; as milliseconds, {Services(log, 1e-3)}. "
                + "Give --duration-unit s or --duration-unit ms, or us or ns"
        );

    private static string Services(RequestLog log, double unit) =>
        $"a request takes {Time(log.MeanService * unit)} on average and {Busy(log.OfferedLoad * unit)}";

    private static string Arrivals(RequestLog log, double unit) =>
        $"the log lasts {Time(log.Seconds * unit)} and {Busy(log.OfferedLoad / unit)}";

    private static string Busy(double load) => $"{Figures.Count(load)} servers are busy";
}
