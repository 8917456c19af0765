using System.Globalization;

namespace Surrogate.Formats;

/// <summary>A column of a table of systems.</summary>
/// <param name="Header">As the file has it.</param>
/// <param name="Path">The full path of its field, with a class or node by its index.</param>
/// <param name="ItemName">The name by which the header calls its class or node, if any.</param>
/// <param name="Unit">What follows each bare number, where the header gives a unit.</param>
internal sealed record TableColumn(string Header, PathStep[] Path, string? ItemName, string? Unit)
{
    /// <summary>The seconds in the last part of <c>04:30</c>; null where that is open.</summary>
    public double? LastClockPart { get; init; }
}

/// <summary>
/// Reads headers as paths, in any letter case and spacing: <c>Wait Limit (s)</c> is <c>waitLimit</c>, in seconds.
/// </summary>
internal sealed class TableHeader
{
    /// <summary>The top-level lists whose items a header may call by name.</summary>
    public static readonly string[] NamedLists = ["classes", "nodes", "regions", "forks"];

    private const int HighestIndex = 10_000;

    private static readonly char[] WordBreaks = [' ', '_', '-', '\u00A0', '\n'];

    // The last two are what pandas calls its row numbers.
    private static readonly string[] NoteHeaders =
    [
        "note",
        "notes",
        "comment",
        "comments",
        "remark",
        "remarks",
        "unnamed0",
        "indexlevel0",
    ];

    private readonly string[] topFields;
    private readonly string[] innerFields;
    private readonly bool isNetwork;

    // For each named list, in order of first mention; null for an item that is known only by its index.
    private readonly List<string?>[] items = Array.ConvertAll(NamedLists, _ => new List<string?>());

    private TableHeader(IReadOnlyList<KindReader> kinds, IReadOnlyList<string> headers)
    {
        isNetwork = headers.Any(header => HeaderRow.Key(header.Split('.')[0]) == "nodes");
        topFields = [.. kinds.SelectMany(kind => kind.Fields).Distinct()];
        innerFields = [.. kinds.SelectMany(kind => kind.InnerFields).Distinct()];
    }

    /// <summary>A column for each header, and null for an empty one or one of notes.</summary>
    /// <param name="headers">As the file has them.</param>
    /// <param name="kinds">Whose fields they may name.</param>
    /// <param name="place">How a message names the header at a position.</param>
    public static TableColumn?[] Read(
        IReadOnlyList<string> headers,
        IReadOnlyList<KindReader> kinds,
        Func<int, string> place
    )
    {
        var reader = new TableHeader(kinds, headers);
        var columns = new TableColumn?[headers.Count];
        for (int i = 0; i < columns.Length; i++)
        {
            try
            {
                var column = IsPassedOver(headers[i]) ? null : reader.ReadColumn(headers[i], headers);
                var twin = column is null
                    ? null
                    : Array.Find(columns, other => other?.Path.SequenceEqual(column.Path) == true);
                columns[i] = twin is not null
                    ? throw new InputException(
                        "",
                        $"column {Wording.Quote(twin.Header)} gives this field too; keep one of them"
                    )
                    : column;
            }
            catch (InputException error)
            {
                throw error.At(place(i));
            }
        }

        return columns;
    }

    /// <summary>The path that a header names among these others; null where it names none.</summary>
    public static PathStep[]? PathOf(string header, IReadOnlyList<string> headers, IReadOnlyList<KindReader> kinds)
    {
        try
        {
            return IsPassedOver(header) ? null : new TableHeader(kinds, headers).ReadColumn(header, headers).Path;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Whether it is empty, starts with #, or heads notes.</summary>
    public static bool IsPassedOver(string header) =>
        header.Trim() is [] or ['#', ..] || Find(NoteHeaders, header) is not null;

    private static string? Find(string[] fields, string typed) =>
        Array.Find(fields, field => HeaderRow.Key(field) == HeaderRow.Key(typed));

    // "rate (per hour)" is ("rate", "/hour"), and "service [s]" is ("service", " s").
    private static (string Path, string? Unit) SplitUnit(string header)
    {
        int open = header.LastIndexOfAny(['(', '[']);
        if (open <= 0 || header[^1] is not (')' or ']'))
        {
            return (header, null);
        }

        string unit = header[(open + 1)..^1].Trim().Replace("per ", "/", StringComparison.OrdinalIgnoreCase);
        if (ColumnTitle.UnitIn(unit) is [_, _, ':', ..])
        {
            return (header[..open].TrimEnd(), null);
        }

        int slash = unit.IndexOf('/', StringComparison.Ordinal);
        string name = unit[(slash + 1)..].Trim();
        string count = unit[..Math.Max(0, slash)].Trim();
        return TimeUnit.Find(name) is not null && (count == "1" || count.All(char.IsLetter))
            ? (header[..open].TrimEnd(), (slash < 0 ? " " : "/") + name)
            : throw new InputException(
                "",
                $"{Wording.Quote(unit)} is no unit; use one such as (s), (min) or (per hour), or none"
            );
    }

    private static int IndexOf(List<string?> names, string name)
    {
        int index = names.FindIndex(known => name.Equals(known, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
        {
            names.Add(name);
        }

        return index < 0 ? names.Count - 1 : index;
    }

    private TableColumn ReadColumn(string header, IReadOnlyList<string> headers) =>
        ReadPath(header, headers) with
        {
            LastClockPart = ColumnTitle.LastClockPart(ColumnTitle.Parse(header).Unit),
        };

    private TableColumn ReadPath(string header, IReadOnlyList<string> headers)
    {
        // A class's name keeps its full-width letters, but a unit's brackets do not.
        int wide = header.LastIndexOfAny(['\uFF08', '\uFF3B']);
        bool hasWideUnit = wide > 0 && header.TrimEnd()[^1] is '\uFF09' or '\uFF3D';
        var (text, unit) = SplitUnit((hasWideUnit ? header[..wide] + FullWidth.Fold(header[wide..]) : header).Trim());
        var steps =
            FieldPath.Parse(text, out int end) is { Length: <= FileLimits.Depth } parsed && end == text.Length
                ? parsed
                : throw new InputException(
                    "",
                    "this is no field's path; use one such as servers, service.mean or checkout.rate"
                );
        steps =
            steps is [{ Quoted: false } lone] && Find(topFields, lone.Text) is null
                ? SplitWords(lone.Text, headers)
                : steps;
        string? top = steps[0].Quoted ? null : Find(topFields, steps[0].Text);
        if (top is null && steps.Length == 1)
        {
            string advice = Wording.Suggest(steps[0].Text, topFields);
            throw new InputException(
                "",
                $"there is no such field (a # before a header leaves its column out); {advice}"
            );
        }

        string list = top ?? NamedLists[0];
        if (top is not null && (!NamedLists.Contains(top) || steps.Length == 1))
        {
            return new(header, Fields([new(top)], steps[1..]), null, unit);
        }

        var own = top is null ? steps : steps[1..];
        var names = items[Array.IndexOf(NamedLists, list)];
        int index = (top is null ? null : own[0].Index) ?? IndexOf(names, own[0].Text);
        int most = isNetwork ? HighestIndex : Limits.Classes;
        while (names.Count <= index)
        {
            names.Add(index < most ? null : throw new InputException("", $"a system has at most {most} {list}"));
        }

        return new(
            header,
            Fields([new(list), new(index.ToString(CultureInfo.InvariantCulture))], own[1..]),
            names[index],
            unit
        );
    }

    // In a network, some fields are keyed by the names of nodes, which stay as they are typed.
    private PathStep[] Fields(List<PathStep> path, PathStep[] steps)
    {
        int NamesAfter(string field) =>
            !isNetwork || path[0].Text == "nodes"
                ? 0
                : field switch
                {
                    "routing" => 2,
                    "service" or "arrivals" or "branches" or "weights" => 1,
                    _ => 0,
                };
        int names = NamesAfter(path[^1].Text);
        foreach (var step in steps)
        {
            path.Add(names > 0 ? step with { Quoted = true } : Inner(step));
            names = names > 0 ? names - 1 : NamesAfter(path[^1].Text);
        }

        return [.. path];
    }

    private PathStep Inner(PathStep step) =>
        step.Index is { } index
            ? (index <= HighestIndex ? step : throw new InputException("", $"an index may be at most {HighestIndex}"))
        : Find(innerFields, step.Text) is { } field ? new(field)
        : throw new InputException(
            "",
            $"there is no field {Wording.Quote(step.Text)}; {Wording.Suggest(step.Text, innerFields)}"
        );

    // "Service mean" is service.mean. "Checkout rate" is a class's only if other headers start so too, unlike "Arrival
    // rate".
    private PathStep[] SplitWords(string header, IReadOnlyList<string> headers)
    {
        string[] words = header.Split(WordBreaks, StringSplitOptions.RemoveEmptyEntries);
        int start = words.Length;
        while (
            start > 1 && (Find(innerFields, words[start - 1]) is not null || words[start - 1].All(char.IsAsciiDigit))
        )
        {
            start--;
        }

        while (start < words.Length && Find(topFields, words[0]) is null && words[start].All(char.IsAsciiDigit))
        {
            start++;
        }

        if (start == words.Length)
        {
            return [new(header)];
        }

        string first = words[start..]
            .Reverse()
            .Aggregate(
                header,
                (rest, word) => rest[..rest.LastIndexOf(word, StringComparison.Ordinal)].TrimEnd(WordBreaks)
            );
        bool isShared =
            headers.Count(other => HeaderRow.Key(other).StartsWith(HeaderRow.Key(first), StringComparison.Ordinal)) > 1;
        return isShared || Find(topFields, first) is not null
            ? [new(first), .. words[start..].Select(word => new PathStep(word))]
            : [new(header)];
    }
}
