using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Surrogate.Application;

/// <summary>Lays results of any shape side by side: a column for each path that any of them has.</summary>
internal sealed class ResultColumns
{
    /// <summary>As many as a spreadsheet holds.</summary>
    public const int Most = 16_384;

    private readonly LinkedList<string> order = [];
    private readonly Dictionary<string, (LinkedListNode<string> Place, Type? Type)> known = [];
    private List<ForecastRow>? forecast = [];
    private bool isAscii = true;

    public int Count => order.Count;

    /// <summary>
    /// Notes a result's paths. A new one goes after its neighbour there, so that a class's columns stay together.
    /// </summary>
    public void Include(ReadOnlyMemory<byte> json, ForecastRow? row = null)
    {
        forecast = row is null ? null : forecast;
        forecast?.Add(row!);
        isAscii &= Ascii.IsValid(json.Span);
        using var result = JsonDocument.Parse(json);
        LinkedListNode<string>? previous = null;
        foreach (var (path, value) in Cells(result.RootElement, "").Take(Most + 1))
        {
            var type = value?.GetType();
            var (place, before) = known.TryGetValue(path, out var column)
                ? column
                : (previous is null ? order.AddFirst(path) : order.AddAfter(previous, path), type);
            known[path] = (
                previous = place,
                before is null || type is null || before == type ? before ?? type : typeof(string)
            );
        }
    }

    /// <param name="lines">The results that were included, as JSON Lines.</param>
    /// <param name="token">Stops the rows.</param>
    public ResultTable ToTable(Stream lines, CancellationToken token)
    {
        string[] paths =
        [
            .. order.OrderBy(path =>
                path switch
                {
                    "name" => 0,
                    "error" => 1,
                    _ => 2,
                }
            ),
        ];
        return new([.. paths.Select(path => (path, known[path].Type ?? typeof(double)))], Rows(), isAscii)
        {
            Forecast = forecast,
        };

        IEnumerable<object?[]> Rows()
        {
            var positions = paths.Index().ToDictionary(each => each.Item, each => each.Index);
            lines.Position = 0;
            using var reader = new StreamReader(lines, leaveOpen: true);
            while (reader.ReadLine() is { } line)
            {
                token.ThrowIfCancellationRequested();
                using var result = JsonDocument.Parse(line);
                object?[] row = new object?[paths.Length];
                foreach (var (path, value) in Cells(result.RootElement, ""))
                {
                    row[positions[path]] =
                        value is not null && known[path].Type == typeof(string) ? Show(value) : value;
                }

                yield return row;
            }
        }
    }

    /// <summary>A cell as text, spelled as in JSON.</summary>
    public static string Show(object? cell) =>
        cell switch
        {
            bool flag => flag ? "true" : "false",
            double number => number.ToString(CultureInfo.InvariantCulture),
            _ => (string?)cell ?? "",
        };

    /// <summary>The values under <paramref name="path"/>, in the order that they are written.</summary>
    public static IEnumerable<(string Path, object? Value)> Cells(JsonElement value, string path) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => value
                .EnumerateObject()
                .SelectMany(field => Cells(field.Value, Join(path, field.Name))),
            JsonValueKind.Array when value.EnumerateArray().FirstOrDefault().ValueKind == JsonValueKind.String =>
            [
                (path, string.Join("; ", value.EnumerateArray())),
            ],
            JsonValueKind.Array => value.EnumerateArray().SelectMany((item, index) => ItemCells(item, path, index)),
            JsonValueKind.Number => [(path, value.GetDouble())],
            JsonValueKind.String => [(path, value.GetString())],
            JsonValueKind.True or JsonValueKind.False => [(path, value.GetBoolean())],
            _ => [(path, null)],
        };

    // An item goes by its name where it has one, so that a class keeps its columns whatever its place in each system.
    private static IEnumerable<(string Path, object? Value)> ItemCells(JsonElement item, string list, int index)
    {
        if (item.ValueKind != JsonValueKind.Object || !item.TryGetProperty("name", out var name))
        {
            return Cells(item, Join(list, index.ToString(CultureInfo.InvariantCulture)));
        }

        string text = name.ToString();
        string path = Join(list, new PathStep(text).Index is null ? FieldPath.Quote(text) : $"\"{text}\"");
        return Cells(item, path).Where(cell => cell.Path != Join(path, "name"));
    }

    private static string Join(string path, string step) => path.Length == 0 ? step : $"{path}.{step}";
}
