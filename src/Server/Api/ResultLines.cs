namespace Surrogate.Server;

/// <summary>
/// A request's results, kept as the lines that <c>--json</c> prints, and then given in the format that it asks for.
/// </summary>
internal sealed class ResultLines(string format) : IDisposable
{
    public const int MostBytes = 64 << 20;

    public static readonly Setting Format = Setting.Text(
        "--format",
        "NAME",
        "json (the default), jsonl for a line per result, or a table with a row for each: csv, tsv, xlsx or parquet."
    );

    public static readonly OrderedDictionary<string, string> MediaTypes = new()
    {
        ["json"] = Reply.JsonType,
        ["jsonl"] = "application/x-ndjson",
        ["csv"] = "text/csv; charset=utf-8",
        ["tsv"] = "text/tab-separated-values; charset=utf-8",
        ["xlsx"] = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        ["parquet"] = "application/vnd.apache.parquet",
    };

    private readonly MemoryStream lines = new();
    private readonly JsonWriter json = new();
    private readonly List<ForecastRow?> forecast = [];

    private bool IsTable => format is not ("json" or "jsonl");

    public static string ReadFormat(Settings given) =>
        given.Text(Format) is not { } name ? "json"
        : MediaTypes.ContainsKey(name) ? name
        : throw Format.Refuse(name, $"one of {string.Join(", ", MediaTypes.Keys)}");

    public void Add(Action<JsonWriter> write, ForecastRow? row = null)
    {
        json.Clear();
        write(json);
        json.EndLine();
        if (lines.Length + json.Written.Length > MostBytes)
        {
            throw new HttpStatusException(
                413,
                $"the results are longer than the limit of {MostBytes >> 20} MiB; ask for fewer, or use the command"
            );
        }

        lines.Write(json.Written);
        forecast.Add(row);
    }

    /// <summary>As in the command, a table's row keeps the system's name.</summary>
    public void AddError(Failure failure, Document document) =>
        Add(
            writer => Answer.WriteError(writer, failure.Message, IsTable ? document.FindName() : null),
            document.Forecast
        );

    /// <param name="isList">Whether JSON is to be an array.</param>
    /// <param name="token">Stops the writing of a table.</param>
    public Reply ToReply(bool isList, CancellationToken token)
    {
        var all = lines.GetBuffer().AsMemory(0, (int)lines.Length);
        return new(
            IsTable ? ToTable(all, token)
                : format == "json" && isList ? ToArray(all.Span)
                : all,
            MediaTypes[format]
        );
    }

    public void Dispose() => lines.Dispose();

    // Line ends within a result are escaped, so each one that is left parts two results.
    private static byte[] ToArray(ReadOnlySpan<byte> all)
    {
        byte[] array = [(byte)'[', .. all[..^1], .. "]\n"u8];
        array.AsSpan(..^1).Replace((byte)'\n', (byte)',');
        return array;
    }

    private byte[] ToTable(Memory<byte> all, CancellationToken token)
    {
        var columns = new ResultColumns();
        using var rows = forecast.GetEnumerator();
        foreach (var line in ((ReadOnlySpan<byte>)all.Span[..^1]).Split((byte)'\n'))
        {
            token.ThrowIfCancellationRequested();
            columns.Include(all[line], rows.MoveNext() ? rows.Current : null);
            if (columns.Count > ResultColumns.Most)
            {
                throw new InputException(
                    Format.Name,
                    $"the table would have over {ResultColumns.Most} columns; ask for jsonl instead"
                );
            }
        }

        using var table = new MemoryStream();
        TableWriters.Write(columns.ToTable(lines, token), table, $".{format}");
        return table.ToArray();
    }
}
