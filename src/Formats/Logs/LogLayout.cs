using static Surrogate.Formats.ColumnNames;

namespace Surrogate.Formats;

/// <summary>
/// Which column holds what: as the user says, else as the log's format has it, else as its headers and values suggest.
/// </summary>
internal sealed class LogLayout
{
    private const int MostGuessedClasses = 8;

    private readonly LogTable table;
    private readonly Content[] contents;
    private readonly string[] stems;

    /// <exception cref="InputException">A column cannot be found or guessed.</exception>
    public LogLayout(LogTable table, LogFormat? format, LogOptions options)
        : this(table)
    {
        Format = format;
        Duration = Named("--duration", options.Duration);
        End = Named("--end", options.End);
        Time = Named("--time", options.Time);
        var stamp = FirstPresent(format?.Stamps, field => field.Column, IsStamp);
        int? ownStamp = Find(stamp?.Column);
        OwnService = FirstPresent(format?.Services, field => field.Column, IsLength);
        if (Time is null && (End is null || Duration is null))
        {
            (Time, End) =
                stamp is { MarksEnd: true } && End is null ? (null, ownStamp) : (ownStamp ?? GuessTime(), End);
        }

        if (Duration is null && (Time is null || End is null))
        {
            Duration = Find(OwnService?.Column);
            End ??= Duration is null ? Find(format?.ServiceBetween?.To) : null;
            Duration ??= Time is null || End is null ? GuessDuration() : null;
            End ??= Time is null || Duration is null ? Best(Ends, IsStamp) : null;
        }

        if ((Time ?? End) is null || (Time is null && Duration is null && stamp is null))
        {
            throw Missing("when each request arrived; name it with --time");
        }

        if (Duration is null && (Time is null || End is null))
        {
            throw Missing("how long each request took; name it with --duration, or the time that it ended with --end");
        }

        int? start = Find(format?.ServiceBetween?.From) ?? Best(Starts, IsStamp);
        Began = Duration is null && options.End is null ? start : null;
        Finish = End ?? Best(Ends, IsStamp);
        Day = contents[Stamp] == Content.Clock ? FindDay() : null;
        if (contents[Stamp] == Content.Day)
        {
            throw new InputException(
                table.Header[Stamp],
                "it holds dates with no time of day; name a column of times with --time"
            );
        }

        StampUnit = options.TimeUnit ?? (Stamp == ownStamp ? stamp?.Unit : null);
        Response = Time is null && stamp is { MarksEnd: true } ? Find(OwnService?.Column) : null;
        Wait = Named("--wait", options.Wait);
        if (options.Abandoned.Count > 0)
        {
            Wait ??= Find(format?.Wait) ?? Best(Waits, IsLength) ?? (start == Time ? null : start);
        }

        Class =
            options.Class == LogOptions.NoClass
                ? null
                : Named("--class", options.Class) ?? GuessClass(options.Priority);
        ClassesAreMeant =
            Class is { } kind
            && (options.Class is not null || options.Priority.Count > 0 || Classes.Contains(stems[kind]));
    }

    private LogLayout(LogTable table)
    {
        this.table = table;
        contents = [.. table.Columns.Select(table.ContentOf)];
        stems = [.. table.Header.Select(Stem)];
    }

    public LogFormat? Format { get; }

    /// <summary>The format's own column of services that this log has, whether or not it is the one in use.</summary>
    public ServiceField? OwnService { get; }

    /// <summary>The arrival; null where it is the end less the duration.</summary>
    public int? Time { get; }

    public int? End { get; }

    /// <summary>The start of service, where the log has it besides the arrival and the end.</summary>
    public int? Began { get; }

    /// <summary>The date, where the stamps are times of day.</summary>
    public int? Day { get; }

    /// <summary>The service; null where it runs to the end.</summary>
    public int? Duration { get; }

    /// <summary>The end, where the log has it, even if the service does not need it.</summary>
    public int? Finish { get; }

    /// <summary>The whole time before a stamp that marks the end, of which the service may be only a part.</summary>
    public int? Response { get; }

    /// <summary>The measured wait, or the stamp at which it ended.</summary>
    public int? Wait { get; }

    public bool WaitIsStamp =>
        Wait is { } column && (contents[column] is Content.Stamp or Content.Epoch || Starts.Contains(stems[column]));

    /// <summary>The unit of stamps that are bare numbers, where the user or the format gives it.</summary>
    public TimeUnit? StampUnit { get; }

    public int? Class { get; }

    public bool ClassesAreMeant { get; }

    /// <summary>The column that places a request in time.</summary>
    public int Stamp => Time ?? End!.Value;

    /// <summary>Whether the durations are whole responses, rather than service alone.</summary>
    public bool IncludesWaiting =>
        Duration is not { } column ? (Began ?? Time) is { } from && !Starts.Contains(stems[from])
        : column == Find(OwnService?.Column) ? !OwnService!.IsServiceAlone
        : !stems[column].StartsWith("upstream", StringComparison.Ordinal) && IsTotal(column);

    /// <summary>The column that most likely places a row in time, in a table of any kind.</summary>
    public static int? LikelyStamp(LogTable table)
    {
        var layout = new LogLayout(table);
        return layout.GuessStamp() ?? layout.Only(column => layout.contents[column] == Content.Day);
    }

    public StampColumn Stamps(int column) =>
        new(table, column, contents[column] == Content.Clock ? Day : null, StampUnit);

    public int? Find(string? name) => name is null ? null : table.Find(name);

    // A program's other messages may fill the first rows, and leave every column empty.
    private T? FirstPresent<T>(T[]? fields, Func<T, string> name, Func<int, bool> fits)
        where T : class
    {
        bool showsNothing = Array.TrueForAll(contents, content => content == Content.Empty);
        return fields?.FirstOrDefault(field => table.Find(name(field)) is { } column && (showsNothing || fits(column)));
    }

    // With no unit, a response may be a status code.
    private bool IsTotal(int column) =>
        (stems[column] == "response" && Unit(table.Header[column]) is not null)
        || Totals.Any(name => stems[column] == name || (name.Length > 6 && stems[column].Contains(name)));

    private bool IsStamp(int column) =>
        column != Duration && contents[column] is Content.Stamp or Content.Epoch or Content.Clock or Content.Number;

    private bool IsLength(int column) =>
        column != Time
        && column != End
        && contents[column] is Content.Number or Content.Duration or Content.Clock or Content.Epoch;

    // The time that service began stands in for the arrival only where the log has nothing earlier.
    private int? GuessTime() =>
        GuessStamp() is { } stamp && Starts.Contains(stems[stamp])
            ? Best(Created, column => contents[column] == contents[stamp] && Precedes(column, stamp)) ?? stamp
            : GuessStamp();

    private bool Precedes(int early, int late)
    {
        var first = Stamps(early);
        var second = Stamps(late);
        int after = table.Sample.Count(row => first.Peek(row) is not { } stamp || stamp > second.Peek(row));
        return 10 * after <= table.Sample.Count;
    }

    private int? FindDay() =>
        Only(column => contents[column] == Content.Day)
        ?? Best(Days, column => contents[column] == Content.Day || CompactDays.Of(table, column) is not null);

    private int? GuessStamp()
    {
        bool IsFree(int column) => column != End && IsStamp(column) && !Ends.Contains(stems[column]);

        return Best(Arrived, column => IsFree(column) && contents[column] != Content.Number)
            ?? Only(column => IsFree(column) && contents[column] == Content.Stamp)
            ?? Best(Arrived, column => IsFree(column) && !Days.Contains(stems[column]))
            ?? Only(column =>
                IsFree(column)
                && contents[column] == Content.Epoch
                && !stems[column].EndsWith("id", StringComparison.Ordinal)
            )
            ?? Only(column =>
                IsFree(column) && contents[column] == Content.Clock && !Services.Concat(Waits).Contains(stems[column])
            )
            ?? Best(Arrived, IsFree);
    }

    private int? GuessDuration()
    {
        bool IsFree(int column) =>
            IsLength(column)
            && !IsWait(table.Header[column])
            && !IsLimit(table.Header[column])
            && !Ends.Concat(Starts).Contains(stems[column]);

        return Best(Services, IsFree)
            ?? Only(column => IsFree(column) && Services.Any(name => name.Length > 7 && stems[column].Contains(name)))
            ?? Best(Totals, IsFree)
            ?? Only(column => IsFree(column) && IsTotal(column))
            ?? (
                Best(Ends, IsStamp) is not null
                    ? null
                    : Only(column =>
                        IsFree(column)
                        && (
                            contents[column] is Content.Duration or Content.Clock
                            || Unit(table.Header[column]) is not null
                        )
                    ) ?? Only(column => IsFree(column) && contents.Count(content => content != Content.Empty) == 2)
            );
    }

    private int? GuessClass(IReadOnlyList<string> priority)
    {
        string[] plain = [.. priority.Select(ClassNames.Plain)];
        return priority.Count > 0
            ? Best(Classes, _ => true)
                ?? Best(Kinds, column => table.Distinct(column).Overlaps(plain))
                ?? Only(column => table.Distinct(column).Overlaps(plain))
                ?? throw Missing("the classes that --priority names; name it with --class")
            : Best(
                [.. Classes, .. Kinds],
                column =>
                    contents[column] != Content.Empty
                    && table.Distinct(column).Count is var count
                    && (
                        Classes.Contains(stems[column])
                            ? count <= Limits.Classes
                            : count is > 1 and <= MostGuessedClasses
                    )
            );
    }

    private int? Best(string[] names, Func<int, bool> fits) =>
        names
            .SelectMany(name => Columns(column => stems[column] == name && fits(column)))
            .Cast<int?>()
            .FirstOrDefault();

    private int? Only(Func<int, bool> fits) => Columns(fits).ToArray() is [var only] ? only : null;

    private IEnumerable<int> Columns(Func<int, bool> fits) => table.Columns.Where(fits);

    private int? Named(string option, string? name) => name is null ? null : table.Require(option, name);

    private InputException Missing(string what) =>
        new(
            "",
            $"no column clearly says {what}. "
                + (
                    table.HasHeader
                        ? $"The columns are {Wording.Shorten(string.Join(", ", table.Header), 400)}"
                        : "With no header, a column goes by its number"
                )
        );
}
