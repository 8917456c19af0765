using static Surrogate.Formats.ColumnNames;

namespace Surrogate.Formats;

/// <summary>
/// Which column holds what: as the user says, else as the log's format has it, else as its headers and values suggest.
/// </summary>
internal sealed class LogLayout
{
    private const int MostGuessedClasses = 8;

    private readonly RowReader rows;
    private readonly Content[] contents;
    private readonly string[] stems;

    /// <exception cref="InputException">A column cannot be found or guessed.</exception>
    public LogLayout(RowReader rows, LogOptions options)
    {
        this.rows = rows;
        contents = [.. rows.Header.Select((_, column) => ColumnContent.Of(rows, column))];
        stems = [.. rows.Header.Select(Stem)];
        Dialect = LogDialect.Of(rows, contents);
        Duration = Named("--duration", options.Duration);
        End = Named("--end", options.End);
        Time = Named("--time", options.Time);
        if (Time is null && (End is null || Duration is null))
        {
            (Time, End) =
                Dialect?.StampIsEnd == true && End is null
                    ? (null, Dialect.Stamp)
                    : (Dialect?.Stamp ?? GuessTime(), End);
        }

        if (Duration is null && (Time is null || End is null))
        {
            Duration = Dialect?.Duration ?? GuessDuration();
            End ??= Time is null || Duration is null ? Best(Ends, IsStamp) : null;
        }

        if ((Time ?? End) is null || (Time is null && Duration is null))
        {
            throw Missing("when each request arrived; name it with --time");
        }

        if ((Duration ?? End) is null)
        {
            throw Missing("how long each request took; name it with --duration, or the time that it ended with --end");
        }

        Began = Duration is null && options.End is null ? Best(Starts, IsStamp) : null;
        Day = contents[Stamp] == Content.Clock ? Only(column => contents[column] == Content.Day) : null;
        if (contents[Stamp] == Content.Day)
        {
            throw new InputException(
                rows.Header[Stamp],
                "it holds dates with no time of day; name a column of times with --time"
            );
        }

        var header = Duration is { } duration ? Unit(rows.Header[duration]) : null;
        DurationUnit = options.DurationUnit ?? (header ?? Dialect?.Unit)?.Nanoseconds / RequestLog.PerSecond;
        Class =
            options.Class == LogOptions.NoClass
                ? null
                : Named("--class", options.Class) ?? GuessClass(options.Priority);
        ClassesAreMeant =
            Class is { } kind
            && (options.Class is not null || options.Priority.Count > 0 || Classes.Contains(stems[kind]));
    }

    public LogDialect? Dialect { get; }

    /// <summary>The arrival; null where it is the end less the duration.</summary>
    public int? Time { get; }

    public int? End { get; }

    /// <summary>The start of service, where the log has it besides the arrival and the end.</summary>
    public int? Began { get; }

    /// <summary>The date, where the stamps are times of day.</summary>
    public int? Day { get; }

    /// <summary>The service; null where it runs to the end.</summary>
    public int? Duration { get; }

    /// <summary>The seconds in a bare duration of 1, where anything says so.</summary>
    public double? DurationUnit { get; }

    public int? Class { get; }

    public bool ClassesAreMeant { get; }

    /// <summary>The column that places a request in time.</summary>
    public int Stamp => Time ?? End!.Value;

    public bool DurationIsBare => Duration is { } column && contents[column] is Content.Number or Content.Epoch;

    /// <summary>Whether the durations are whole responses, rather than service alone.</summary>
    public bool IncludesWaiting =>
        Duration is not { } column ? (Began ?? Time) is { } from && !Starts.Contains(stems[from])
        : column == Dialect?.Duration ? Dialect.IncludesWaiting
        : !stems[column].StartsWith("upstream", StringComparison.Ordinal) && IsTotal(column);

    public string Describe(int column) => rows.HasHeader ? Wording.Quote(rows.Header[column]) : $"column {column + 1}";

    // With no unit, a response may be a status code.
    private bool IsTotal(int column) =>
        (stems[column] == "response" && Unit(rows.Header[column]) is not null)
        || Totals.Any(name => stems[column] == name || (name.Length > 6 && stems[column].Contains(name)));

    private bool IsStamp(int column) =>
        column != Duration && contents[column] is Content.Stamp or Content.Epoch or Content.Clock or Content.Number;

    private bool IsLength(int column) =>
        column != Time
        && column != End
        && contents[column] is Content.Number or Content.Duration or Content.Clock or Content.Epoch;

    private int? GuessTime()
    {
        bool IsFree(int column) => column != End && IsStamp(column) && !Ends.Contains(stems[column]);

        return Best(Arrived, column => IsFree(column) && contents[column] != Content.Number)
            ?? Only(column => IsFree(column) && contents[column] == Content.Stamp)
            ?? Best(Arrived, IsFree)
            ?? Only(column =>
                IsFree(column)
                && contents[column] == Content.Epoch
                && !stems[column].EndsWith("id", StringComparison.Ordinal)
            )
            ?? Only(column => IsFree(column) && contents[column] == Content.Clock && !Services.Contains(stems[column]));
    }

    private int? GuessDuration()
    {
        bool IsFree(int column) => IsLength(column) && !IsWait(rows.Header[column]) && !Ends.Contains(stems[column]);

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
                            || Unit(rows.Header[column]) is not null
                        )
                    ) ?? Only(column => IsFree(column) && contents.Count(content => content != Content.Empty) == 2)
            );
    }

    private int? GuessClass(IReadOnlyList<string> priority)
    {
        HashSet<string> Values(int column) =>
            new(rows.Sample.Select(row => row[column].ToString()), StringComparer.OrdinalIgnoreCase);

        return priority.Count > 0
            ? Best(Classes, _ => true)
                ?? Best(Kinds, column => Values(column).Overlaps(priority))
                ?? Only(column => Values(column).Overlaps(priority))
                ?? throw Missing("the classes that --priority names; name it with --class")
            : Best(
                [.. Classes, .. Kinds],
                column =>
                    contents[column] != Content.Empty
                    && Values(column).Count is var count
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

    private IEnumerable<int> Columns(Func<int, bool> fits) => Enumerable.Range(0, stems.Length).Where(fits);

    private int? Named(string option, string? name)
    {
        if (name is null)
        {
            return null;
        }

        int[] alike = [.. Columns(column => HeaderRow.Key(rows.Header[column]) == HeaderRow.Key(name))];
        return Only(column => rows.Header[column] == name)
            ?? alike switch
            {
                [var only] => only,
                [] when int.TryParse(name, out int number) && number >= 1 && number <= stems.Length => number - 1,
                [] => throw new InputException(
                    option,
                    $"there is no column {Wording.Quote(name)}; {Wording.Suggest(name, rows.Header)}"
                ),
                _ => throw new InputException(
                    option,
                    $"{alike.Length} columns are named {Wording.Quote(name)}; give its number, such as {alike[0] + 1}"
                ),
            };
    }

    private InputException Missing(string what) =>
        new(
            "",
            $"no column clearly says {what}. "
                + (
                    rows.HasHeader
                        ? $"The columns are {Wording.Shorten(string.Join(", ", rows.Header), 400)}"
                        : "With no header, a column goes by its number"
                )
        );
}
