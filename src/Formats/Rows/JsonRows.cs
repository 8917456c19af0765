using System.Text;
using System.Text.Json;

namespace Surrogate.Formats;

/// <summary>
/// JSON Lines. Each field is a column, and a nested one is named by its path, such as <c>http.duration</c>.
/// </summary>
internal sealed class JsonRows(TextLines lines) : RowSource
{
    private const int MostColumns = 1000;

    private readonly List<string> names = [];
    private readonly Dictionary<string, int> columns = [];
    private readonly (CellKind Kind, int Start, int Length, double Number)[] cells = new (CellKind, int, int, double)[
        MostColumns
    ];
    private char[] path = [];
    private char[] texts = [];
    private int used;

    public override IReadOnlyList<string> Names => names;

    public override int Width => names.Count;

    public override Cell this[int column] =>
        cells[column] is { Kind: CellKind.Text } text
            ? new(texts.AsSpan(text.Start, text.Length))
            : new(cells[column].Kind, cells[column].Number);

    public static bool Recognises(TextLines lines) =>
        2 * lines.Opening.Count(line => line.AsSpan().Trim().TrimEnd(',') is ['{', .., '}'])
        >= Math.Max(1, lines.Opening.Count);

    public override bool Read()
    {
        if (lines.Read() is not { } line)
        {
            return false;
        }

        Number = line.Number;
        Flaw = null;
        used = 0;
        Array.Clear(cells, 0, names.Count);
        if (texts.Length < line.Text.Length)
        {
            path = new char[2 * line.Text.Length];
            texts = new char[2 * line.Text.Length];
        }

        try
        {
            // A list with one object on each line is as good as JSON Lines.
            if (line.HasContent && line.Trimmed.Trim("[],"u8) is { IsEmpty: false } text)
            {
                var json = new Utf8JsonReader(
                    text,
                    new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
                );
                Flaw =
                    json.Read()
                    && json.TokenType == JsonTokenType.StartObject
                    && ReadObject(ref json, 0)
                    && !json.Read()
                        ? null
                        : "it is not a JSON object";
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            Flaw = "it is not valid JSON";
        }

        return true;
    }

    private bool ReadObject(ref Utf8JsonReader json, int prefix)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            int length = prefix + json.CopyString(path.AsSpan(prefix));
            json.Read();
            if (json.TokenType == JsonTokenType.StartObject)
            {
                path[length] = '.';
                ReadObject(ref json, length + 1);
            }
            else if (
                json.TokenType != JsonTokenType.StartArray
                && Column(path.AsSpan(0, length)) is >= 0 and int column
            )
            {
                cells[column] = Value(ref json);
            }
            else
            {
                json.Skip();
            }
        }

        return json.TokenType == JsonTokenType.EndObject;
    }

    private (CellKind, int, int, double) Value(ref Utf8JsonReader json)
    {
        if (json.TokenType == JsonTokenType.Null)
        {
            return default;
        }

        if (json.TokenType == JsonTokenType.Number && json.TryGetDouble(out double number))
        {
            return (CellKind.Number, 0, 0, number);
        }

        var free = texts.AsSpan(used);
        int length =
            json.TokenType == JsonTokenType.String
                ? json.CopyString(free)
                : Encoding.UTF8.GetChars(json.ValueSpan, free);
        used += length;
        return (CellKind.Text, used - length, length, 0);
    }

    private int Column(ReadOnlySpan<char> name)
    {
        if (columns.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out int column))
        {
            return column;
        }

        if (names.Count == MostColumns)
        {
            return -1;
        }

        names.Add(name.ToString());
        return columns[names[^1]] = names.Count - 1;
    }
}
