namespace Surrogate.Formats;

/// <summary>Tells the user how a log was read, what was left out, and what in it could mislead.</summary>
internal sealed class LogNotes(RowReader rows, LogLayout layout, LogOptions options)
{
    private readonly OrderedDictionary<string, Skipped> skipped = [];

    /// <summary>How often a stamp lies about an hour before the one above it.</summary>
    public int StepsBackAnHour { get; set; }

    public static string Whole(long number) => number.ToString("N0", null);

    public static string Time(double seconds) => Figures.Time(seconds, null, TimeUnit.Second);

    /// <param name="reason">What kind of row the current one is.</param>
    /// <param name="isFault">Whether it could not be read, as opposed to being no request.</param>
    /// <param name="column">The cell at fault.</param>
    public void Skip(string reason, bool isFault, int? column = null)
    {
        if (!skipped.TryGetValue(reason, out var kind))
        {
            string value = column is { } at
                ? $", where {layout.Describe(at)} is {Wording.Quote(rows[at].ToString())}"
                : "";
            skipped[reason] = kind = new($"{rows.Format.RowWord} {rows.Number}{value}", isFault);
        }

        kind.Count++;
    }

    /// <exception cref="InputException">So much was unreadable that the rest is not the log.</exception>
    public void RequireMostRead(int requests)
    {
        if (requests == 0 || skipped.Values.Where(kind => kind.IsFault).Sum(kind => kind.Count) > requests)
        {
            throw new InputException(
                "",
                $"{(requests == 0 ? "no row is" : "under half of the rows are")} a completed request: {Reasons()}. "
                    + "--time and --duration name other columns"
            );
        }
    }

    public IEnumerable<string> Guesses(RequestLog log, StampColumn stamps)
    {
        string stamp =
            (layout.Day is { } day ? $"{layout.Describe(day)} and " : "")
            + layout.Describe(layout.Stamp)
            + (stamps.Numbers is { } numbers ? $" ({numbers})" : "");
        string service = layout.Duration is { } duration
            ? layout.Describe(duration) + (layout.DurationIsBare ? $" ({UnitName(layout.DurationUnit ?? 1)})" : "")
            : $"from {layout.Describe(layout.Began ?? layout.Stamp)} to {layout.Describe(layout.End!.Value)}";
        string classes = log.Classes[0].Name is null ? "" : $", the class is {layout.Describe(layout.Class!.Value)}";
        yield return $"{rows.Source}{(layout.Dialect is { } known ? $", {known.Name}," : "")} has {Whole(log.Count)} "
            + $"request{(log.Count == 1 ? "" : "s")} over {Time(log.Seconds)}. "
            + $"The {(layout.Time is null ? "end" : "arrival")} is "
            + $"{stamp}{classes}{(classes.Length > 0 ? "," : "")} and the service is "
            + $"{service}.";
        if (stamps.OpenDate is { } date)
        {
            yield return $"{Wording.Quote(date)} is read with the day first, which moves no figure within one day; "
                + "--date-order settles it.";
        }
    }

    public IEnumerable<string> Caveats(RequestLog log, RequestList requests, IReadOnlyList<string> pools)
    {
        if (skipped.Values.Sum(kind => kind.Count) is > 0 and long count)
        {
            yield return $"Skipped {Whole(count)} of {Whole(count + log.Count)} rows: {Reasons()}.";
        }

        if (layout.IncludesWaiting)
        {
            yield return "The log holds total time, which includes waiting. It is taken as service, "
                + "so if requests queued while it "
                + "was written, the servers needed are overstated.";
        }

        string tick = Time(requests.Tick / RequestLog.PerSecond);
        if (requests.Spread > 0)
        {
            yield return $"The time stamps are coarse: {Whole(requests.Spread)} requests share theirs, "
                + $"and are spread at random over its "
                + $"tick of {tick}. If they really came together, give --keep-stamps.";
        }

        if (layout.Duration is null && requests.Tick > log.MeanService * RequestLog.PerSecond)
        {
            yield return $"The durations come from stamps that step by {tick}, which is longer than most of them, "
                + $"so they are rough.";
        }

        if (
            layout is { DurationIsBare: true, DurationUnit: null }
            && log.Count >= 20
            && (log.OfferedLoad > 500 || log.MeanService > log.Seconds / 4)
        )
        {
            yield return $"Read as seconds, a request takes {Time(log.MeanService)} on average. "
                + $"If these are milliseconds, give "
                + "--duration-unit ms.";
        }

        if (LongestGap(log) is var gap && log.Count >= 100 && gap > log.Seconds / 2)
        {
            yield return $"One gap of {Time(gap)} is most of the log's time, and lowers its rate; "
                + $"look for a stray time stamp.";
        }

        if (StepsBackAnHour == 1)
        {
            yield return "The time stamps step back an hour once, as when summer time ends. If so, give --time-zone.";
        }

        if (pools.Count > 1 && options.Class is null)
        {
            yield return $"The backends {Wording.Shorten(string.Join(", ", pools), 100)} are taken as "
                + $"one pool of servers; "
                + "to size one, keep only its lines.";
        }
    }

    private static string UnitName(double seconds) =>
        seconds switch
        {
            1 => "in s",
            1e-3 => "in ms",
            1e-6 => "in us",
            1e-9 => "in ns",
            60 => "in min",
            _ => $"times {Time(seconds)}",
        };

    private static double LongestGap(RequestLog log)
    {
        long longest = 0;
        var arrivals = log.Arrivals;
        for (int i = 1; i < arrivals.Length; i++)
        {
            longest = Math.Max(longest, arrivals[i] - arrivals[i - 1]);
        }

        return longest / RequestLog.PerSecond;
    }

    private string Reasons() =>
        string.Join(
            "; ",
            skipped.Select(kind => $"{Whole(kind.Value.Count)} × {kind.Key} (first at {kind.Value.First})")
        );

    private sealed record Skipped(string First, bool IsFault)
    {
        public long Count { get; set; }
    }
}
