namespace Surrogate.Formats;

/// <summary>Tells the user how a log was read, what was left out, and what in it could mislead.</summary>
internal sealed class LogNotes(string source, RequestLog log, LogCollector collector, LogOptions options)
{
    private readonly List<LogReading> readings = collector.Readings;

    public static string Whole(long number) => number.ToString("N0", null);

    public static string Time(double seconds) => Figures.Time(seconds, null, TimeUnit.Second);

    public static string Rate(double perSecond) => Figures.Rate(perSecond, null, TimeUnit.Second);

    public IEnumerable<string> Guesses()
    {
        var first = readings[0];
        int left = collector.Requests.Abandoned;
        yield return $"{source}{(first.Format is { } known ? $", {known.Name}," : "")} has {Whole(log.Count)} "
            + $"request{(log.Count == 1 ? "" : "s")} over {Time(log.Seconds)}. {Columns(first)}"
            + (
                log.Rate > 0
                    ? $" They come at {Rate(log.Rate)}"
                        + (
                            options.Tokens is null
                                ? $" and bring work for {Figures.Count(log.OfferedLoad)} servers."
                                : "."
                        )
                    : ""
            )
            + (left > 0 ? $" {Whole(left)} of them left unserved." : "");
        foreach (var other in readings.DistinctBy(reading => (reading.Format?.Name, Columns(reading))).Skip(1))
        {
            yield return $"{other.Source} is {other.Format?.Name ?? "laid out otherwise"}. {Columns(other)}";
        }

        foreach (var reading in readings)
        {
            if (reading.UnitProof is { } proof)
            {
                yield return $"No unit is given for {reading.Service}, but {proof}.";
            }
            else if (reading.ServiceUnitIsAssumed)
            {
                yield return $"No unit is given for {reading.Service}; --duration-unit names another.";
            }

            if (reading.OpenDate is { } date)
            {
                yield return $"{Wording.Quote(date)} is read with the day first, which moves no figure within one day; "
                    + "--date-order settles it.";
            }
        }
    }

    public IEnumerable<string> Caveats() =>
        [
            .. OnRows(),
            .. options.Tokens is null ? OnServices() : OnTokens(),
            .. OnStamps(),
            .. readings.SelectMany(reading => reading.Doubts),
        ];

    private string Columns(LogReading reading)
    {
        string?[] parts =
        [
            $"The {(reading.StampIsEnd ? "end" : "arrival")} is {reading.Stamp}",
            log.Classes[0].Name is null || reading.Class is null ? null : $"the class is {reading.Class}",
            reading.Wait is null ? null
            : options.Tokens is null ? $"the wait is {reading.Wait}"
            : $"the prompt is {Wording.Quote(reading.WaitColumn!)}",
        ];
        string[] said = [.. parts.OfType<string>()];
        string last = options.Tokens is null
            ? $"service is {reading.Service}"
            : $"answer is {Wording.Quote(reading.ServiceColumn!)}";
        return $"{string.Join(", ", said)}{(said.Length > 1 ? "," : "")} and the {last}.";
    }

    private IEnumerable<string> OnRows()
    {
        var skipped = collector.Skipped;
        if (skipped.Count > 0)
        {
            yield return $"Skipped {Whole(skipped.Count)} of {Whole(skipped.Count + log.Count)} rows: {skipped}.";
        }

        if (skipped.AbandonedIf is [var condition, ..] && options.Abandoned.Count == 0)
        {
            yield return "The requests that left unserved are skipped, so the demand is understated. "
                + $"--abandoned {Wording.Quote(condition)} counts them as arrivals.";
        }

        if (options.Abandoned.Count > 0 && collector.Requests.Abandoned == 0)
        {
            yield return $"No row meets --abandoned {Wording.Quote(options.Abandoned[0].ToString())}.";
        }

        if (options.Wait is not null && log.MeasuredWaits.IsEmpty)
        {
            yield return $"No row has a readable wait in {Wording.Quote(options.Wait)}.";
        }

        if (collector.Pools.Names is [var pool, _, ..] pools && readings[0].PoolColumn is { } column)
        {
            yield return $"The requests for {Wording.Shorten(string.Join(", ", pools), 100)} are taken as one pool of "
                + $"servers; to size one, give --where '{column}={pool}'.";
        }
    }

    private IEnumerable<string> OnTokens()
    {
        if (log.Count - new TokenLog(log).Complete.Length is > 0 and var missing)
        {
            yield return $"{Whole(missing)} requests have no count of prompt tokens, and are left out.";
        }

        if (readings.Exists(reading => reading.StampIsEnd))
        {
            yield return "The log has only the times at which requests ended, and they stand for the arrivals.";
        }
    }

    private IEnumerable<string> OnServices()
    {
        if (readings.Exists(reading => reading.IncludesWaiting))
        {
            yield return "The log holds total time, which includes waiting. It is taken as service, so if requests "
                + "queued while it was written, the servers needed are overstated.";
        }

        foreach (string caveat in readings.Select(reading => reading.Format?.Caveat).OfType<string>())
        {
            yield return caveat;
        }

        long tick = collector.Requests.Tick;
        if (readings[0].ServiceColumn is null && tick > log.MeanService * RequestLog.PerSecond)
        {
            yield return $"The durations come from stamps that step by {Time(tick / RequestLog.PerSecond)}, which is "
                + "longer than most of them, so they are rough.";
        }

        // Zeros are rounding where the other services are small numbers, and else likelier calls that hung up.
        int zeros = log.Services.Count(0);
        if (
            readings[0] is { Format: null, ServiceColumn: { } column, ServiceUnit: null or >= 1 }
            && log.MeanService >= 20
            && zeros >= Math.Max(2, log.Count / 50)
        )
        {
            yield return $"{Whole(zeros)} services are 0, which lowers the mean. If those requests left unserved, "
                + $"give --abandoned '{column}=0'.";
        }
    }

    private IEnumerable<string> OnStamps()
    {
        var requests = collector.Requests;
        if (requests.Spread > 0)
        {
            yield return $"The time stamps are coarse: {Whole(requests.Spread)} requests share theirs, and are spread "
                + $"at random over its tick of {Time(requests.Tick / RequestLog.PerSecond)}. "
                + "If they really came together, give --keep-stamps.";
        }

        if (LongestGap() is var gap && log.Count >= 100 && gap > log.Seconds / 2)
        {
            yield return $"One gap of {Time(gap)} is most of the log's time, and lowers its rate; "
                + (
                    readings.Count > 1
                        ? "look for a missing file or a stray time stamp."
                        : "look for a stray time stamp."
                );
        }

        if (readings.Exists(reading => reading.StepsBackAnHour == 1))
        {
            yield return "The time stamps step back an hour once, as when summer time ends. If so, give --time-zone.";
        }

        if (readings.Count(reading => reading.StampsAreDated == false) > 1)
        {
            yield return "The time stamps hold no date, so the files are taken to share one day or one origin.";
        }
    }

    private double LongestGap()
    {
        long longest = 0;
        var arrivals = log.Arrivals;
        for (int i = 1; i < arrivals.Length; i++)
        {
            longest = Math.Max(longest, arrivals[i] - arrivals[i - 1]);
        }

        return longest / RequestLog.PerSecond;
    }
}
