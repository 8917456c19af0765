using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace Surrogate.Native;

/// <summary>
/// Turns results into the columns that <c>--out</c> writes. Most results of a batch differ only in their name and their
/// figures, so the rest, their layout, is parsed once, and the figures never become text.
/// </summary>
internal sealed class ResultFrame
{
    private readonly ConcurrentDictionary<string, Layout> layouts = new();

    private static ReadOnlySpan<byte> NameField => "{\"name\":\""u8;

    /// <summary>
    /// Finishes a reply with <c>names</c>, the columns that are not numbers as <c>others</c>, and the system that each
    /// row answers as <c>sources</c>. The body has the numeric columns as doubles, one row after another.
    /// </summary>
    public static void Send(Row[] rows, IEnumerable<long> sources, Reply reply)
    {
        Layout[] distinct = [.. rows.Select(row => row.Layout).Distinct()];
        var all = new ResultColumns();
        Array.ForEach(distinct, layout => all.Include(layout.Json));
        var columns = all.ToTable(Stream.Null, default).Columns;
        var numeric = columns
            .Where(column => column.Type == typeof(double))
            .Index()
            .ToDictionary(each => each.Item.Header, each => each.Index);
        var others = columns
            .Where(column => column.Type != typeof(double))
            .ToDictionary(column => column.Header, _ => new object?[rows.Length]);
        var places = distinct.ToDictionary(
            layout => layout,
            layout => Array.ConvertAll(layout.Cells, cell => numeric.GetValueOrDefault(cell.Path, -1))
        );

        byte[][] body = new byte[rows.Length][];
        foreach (var (r, row) in rows.Index())
        {
            var numbers = MemoryMarshal.Cast<byte, double>(
                (body[r] = new byte[sizeof(double) * numeric.Count]).AsSpan()
            );
            numbers.Fill(double.NaN);
            int next = 0;
            int[] own = places[row.Layout];
            for (int i = 0; i < own.Length; i++)
            {
                var (path, value) = row.Layout.Cells[i];
                if (own[i] < 0)
                {
                    others[path][r] =
                        IsDiverted(value) ? row.Figures[next++]
                        : path == "name" ? row.Name
                        : value;
                }
                else if (value is double written)
                {
                    numbers[own[i]] = IsDiverted(value) ? row.Figures[next++] : written;
                }
            }
        }

        reply.Finish(
            json =>
            {
                json.Texts("names", [.. columns.Select(column => column.Header)]);
                WriteList(json, "sources", sources.Select(source => (object?)(double)source));
                json.StartObject("others");
                foreach (var (header, values) in others)
                {
                    WriteList(json, JsonWriter.Escape(header), values);
                }

                json.EndObject();
            },
            body
        );
    }

    /// <summary>A row for each line of a writer that diverts its figures. Thread-safe.</summary>
    public Row[] ToRows(JsonWriter json)
    {
        List<Row> rows = [];
        var figures = CollectionsMarshal.AsSpan(json.Diverted);
        var lines = json.Written[..^1];
        foreach (var range in lines.Split((byte)'\n'))
        {
            var line = lines[range];
            var (name, rest) = line.StartsWith(NameField) ? TakeName(line) : (null, Encoding.UTF8.GetString(line));
            var layout = layouts.GetOrAdd(rest, text => new(text));
            rows.Add(new(layout, name, figures[..layout.FigureCount].ToArray()));
            figures = figures[layout.FigureCount..];
        }

        return [.. rows];
    }

    private static bool IsDiverted(object? value) => value is double number && number == 0 && double.IsNegative(number);

    // The name, and the line with an empty one in its place.
    private static (string? Name, string Line) TakeName(ReadOnlySpan<byte> line)
    {
        var from = line[(NameField.Length - 1)..];
        var reader = new Utf8JsonReader(from);
        reader.Read();
        return (reader.GetString(), "{\"name\":\"\"" + Encoding.UTF8.GetString(from[(int)reader.BytesConsumed..]));
    }

    private static void WriteList(JsonWriter json, string name, IEnumerable<object?> values)
    {
        json.StartList(name);
        foreach (object? value in values)
        {
            switch (value)
            {
                case string text:
                    json.Text(null, text);
                    break;
                case bool flag:
                    json.Raw(null, flag ? "true" : "false");
                    break;
                default:
                    json.Figure(null, (double?)value);
                    break;
            }
        }

        json.EndList();
    }

    public sealed record Row(Layout Layout, string? Name, double[] Figures);

    public sealed class Layout
    {
        public Layout(string text)
        {
            Json = Encoding.UTF8.GetBytes(text);
            using var parsed = JsonDocument.Parse(Json);
            Cells = [.. ResultColumns.Cells(parsed.RootElement, "")];
            FigureCount = Cells.Count(cell => IsDiverted(cell.Value));
        }

        public byte[] Json { get; }

        public (string Path, object? Value)[] Cells { get; }

        public int FigureCount { get; }
    }
}
