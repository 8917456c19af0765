namespace Surrogate.Formats;

/// <summary>What the user says of a log. Whatever is null is guessed.</summary>
internal sealed record LogOptions
{
    /// <summary>For <see cref="Class"/>: all requests are one class, whatever the columns.</summary>
    public const string NoClass = "none";

    public TableOptions Table { get; init; } = new();

    /// <summary>The column of arrivals, by name or by number from 1; and so the next three.</summary>
    public string? Time { get; init; }

    public string? End { get; init; }

    public string? Duration { get; init; }

    public string? Class { get; init; }

    /// <summary>The column of measured waits, or of the stamps at which they ended.</summary>
    public string? Wait { get; init; }

    /// <summary>Where it is not null, the log is read for its token counts, and not for its durations.</summary>
    public TokenColumns? Tokens { get; init; }

    /// <summary>The seconds in a bare wait of 1.</summary>
    public double? WaitUnit { get; init; }

    /// <summary>A row is kept if it meets all of these.</summary>
    public IReadOnlyList<RowCondition> Where { get; init; } = [];

    /// <summary>A row that meets any of these is a request that left unserved.</summary>
    public IReadOnlyList<RowCondition> Abandoned { get; init; } = [];

    /// <summary>The seconds in a bare duration of 1.</summary>
    public double? DurationUnit { get; init; }

    /// <summary>The unit of time stamps that are bare numbers.</summary>
    public TimeUnit? TimeUnit { get; init; }

    /// <summary>Classes, the first served first. Those left out share the last place.</summary>
    public IReadOnlyList<string> Priority { get; init; } = [];

    /// <summary>Whether requests that share a time stamp really came together.</summary>
    public bool KeepStamps { get; init; }
}

/// <summary>A log that has been read.</summary>
/// <param name="Requests">Its requests, with times counted from <paramref name="Start"/>.</param>
/// <param name="Start">The first arrival on the log's own clock; in the year 1 where its stamps hold no date.</param>
/// <param name="ClassesAreMeant">Whether the user or the header calls them classes, rather than a guess.</param>
/// <param name="Guesses">How it was read.</param>
/// <param name="Caveats">What a reader should know before trusting figures from it.</param>
internal sealed record LoadedLog(
    RequestLog Requests,
    DateTime Start,
    bool ClassesAreMeant,
    IReadOnlyList<string> Guesses,
    IReadOnlyList<string> Caveats
)
{
    /// <summary>What messages call it.</summary>
    public string Source { get; init; } = "the log";

    /// <summary>Whether the requests are those of a <see cref="TokenLog"/>.</summary>
    public bool CountsTokens { get; init; }

    /// <summary>Whether the user asked for the measured waits beside those of a replay or a fit.</summary>
    public bool ComparesWaits { get; init; }

    /// <summary>A time in the log, as its clock shows it.</summary>
    public string Label(long nanoseconds)
    {
        var time = Start.AddTicks(nanoseconds / TimeSpan.NanosecondsPerTick);
        string clock = time.ToString(time.Second == 0 ? "HH:mm" : "HH:mm:ss", null);
        return time.Year > 1 ? $"{time:yyyy-MM-dd} {clock}"
            : time.DayOfYear > 1 ? $"day {time.DayOfYear} {clock}"
            : clock;
    }

    /// <summary>
    /// Where intervals begin: on the clock's own marks if the log starts just after one, else with the log.
    /// </summary>
    public long FirstInterval(long length) =>
        Start.TimeOfDay.Ticks * TimeSpan.NanosecondsPerTick % length is var past && past <= length / 10 ? -past : 0;
}
