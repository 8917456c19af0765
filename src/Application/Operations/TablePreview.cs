namespace Surrogate.Application;

/// <summary>
/// The first rows of a file, and the column that would be taken for each purpose, for a user to check.
/// </summary>
internal static class TablePreview
{
    private const int Rows = 4;
    private const int MostColumns = 200;
    private const int LongestCell = 40;

    public static void WriteForecast(JsonWriter json, Stream file, TableOptions options)
    {
        using var rows = RowReader.Open(file, "", options);
        Write(
            json,
            rows.Header,
            rows.Sample,
            () =>
                ForecastColumns.Find(rows, SystemReader.Readers) is { } columns
                && new ForecastSheet(rows, columns, SystemReader.Readers, null).MainColumns
                    is var (start, calls, handle)
                    ? [("start", start), ("calls", calls), ("handle", handle)]
                    : []
        );
    }

    public static void WriteLog(JsonWriter json, Stream file, TableOptions options)
    {
        var (rows, table, format) = KnownFormats.Open(file, "", options, null);
        using (rows)
        {
            Write(
                json,
                table.Header,
                [.. table.Sample.Where(row => row.Flaw is null)],
                () =>
                {
                    var layout = new LogLayout(table, format, new() { Table = options });
                    return
                    [
                        ("time", layout.Time),
                        ("duration", layout.Duration),
                        ("end", layout.End),
                        ("class", layout.Class),
                    ];
                }
            );
        }
    }

    private static void Write(
        JsonWriter json,
        IReadOnlyList<string> header,
        IReadOnlyList<KeptRow> sample,
        Func<(string Purpose, int? Column)[]> guess
    )
    {
        json.StartObject();
        json.Texts("header", [.. header.Take(MostColumns)]);
        json.StartList("rows");
        foreach (var row in sample.Take(Rows))
        {
            json.StartList(null);
            for (int i = 0; i < Math.Min(header.Count, MostColumns); i++)
            {
                json.Text(null, Wording.Shorten(row[i].ToString(), LongestCell));
            }

            json.EndList();
        }

        json.EndList();
        json.StartObject("guesses");
        foreach (var (purpose, column) in Attempt(guess).Where(each => each.Column is >= 0 and < MostColumns))
        {
            json.Figure(purpose, column);
        }

        json.EndObject();
        json.EndObject();
    }

    // A file whose columns cannot be guessed is the one that most needs to be shown.
    private static (string Purpose, int? Column)[] Attempt(Func<(string, int?)[]> guess)
    {
        try
        {
            return guess();
        }
        catch (InputException)
        {
            return [];
        }
    }
}
