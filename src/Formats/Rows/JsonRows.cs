using System.Buffers.Text;
using System.Runtime.InteropServices;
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
    private readonly Value[] cells = new Value[MostColumns];

    // The last line's fields in order. The next line mostly has the same, and then no name is decoded or looked up.
    private readonly List<(string Prefix, byte[] Name, string Path, int? Column)> usual = [];
    private ReadOnlyMemory<byte> text;
    private char[] texts = [];
    private int used;
    private int position;

    public override IReadOnlyList<string> Names => names;

    public override int Width => names.Count;

    // A log has many fields that nobody reads, so a value is decoded when it is first asked for.
    public override Cell this[int column]
    {
        get
        {
            ref var cell = ref cells[column];
            if (!cell.IsDecoded && cell.Kind != CellKind.Empty)
            {
                cell = Decode(cell);
            }

            return cell.Kind == CellKind.Text
                ? new(texts.AsSpan(cell.Start, cell.Length))
                : new(cell.Kind, cell.Number);
        }
    }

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
        position = 0;
        Array.Clear(cells, 0, names.Count);
        if (texts.Length < line.Text.Length)
        {
            texts = new char[2 * line.Text.Length];
        }

        try
        {
            // A list with one object on each line is as good as JSON Lines.
            if (line.HasContent && line.Trimmed.Trim("[],"u8) is { IsEmpty: false } trimmed)
            {
                line.Text.AsSpan().Overlaps(trimmed, out int start);
                text = line.Text.AsMemory(start, trimmed.Length);
                var json = new Utf8JsonReader(
                    trimmed,
                    new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
                );
                Flaw =
                    json.Read()
                    && json.TokenType == JsonTokenType.StartObject
                    && ReadObject(ref json, "")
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

    private bool ReadObject(ref Utf8JsonReader json, string prefix)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            int at = Math.Min(position++, MostColumns);
            if (at == usual.Count)
            {
                usual.Add(default);
            }

            ref var field = ref CollectionsMarshal.AsSpan(usual)[at];
            if (field.Prefix != prefix || !json.ValueSpan.SequenceEqual(field.Name))
            {
                field = (prefix, json.ValueSpan.ToArray(), $"{prefix}{json.GetString()}.", null);
            }

            json.Read();
            if (json.TokenType == JsonTokenType.StartObject)
            {
                ReadObject(ref json, field.Path);
            }
            else if (
                json.TokenType != JsonTokenType.StartArray
                && (field.Column ??= Column(field.Path[..^1])) is >= 0 and int column
            )
            {
                cells[column] = Locate(ref json);
            }
            else
            {
                json.Skip();
            }
        }

        return json.TokenType == JsonTokenType.EndObject;
    }

    private Value Locate(ref Utf8JsonReader json)
    {
        if (json.ValueIsEscaped)
        {
            return Decoded(json.CopyString(texts.AsSpan(used)));
        }

        int start = (int)json.TokenStartIndex + (json.TokenType == JsonTokenType.String ? 1 : 0);
        return json.TokenType == JsonTokenType.Null
            ? default
            : new(
                json.TokenType == JsonTokenType.Number ? CellKind.Number : CellKind.Text,
                start,
                json.ValueSpan.Length
            );
    }

    private Value Decode(Value cell)
    {
        var bytes = text.Span.Slice(cell.Start, cell.Length);
        return cell.Kind == CellKind.Number && Utf8Parser.TryParse(bytes, out double number, out _)
            ? new(CellKind.Number, 0, 0, number, IsDecoded: true)
            : Decoded(Encoding.UTF8.GetChars(bytes, texts.AsSpan(used)));
    }

    private Value Decoded(int length)
    {
        used += length;
        return new(CellKind.Text, used - length, length, IsDecoded: true);
    }

    private int Column(string name)
    {
        if (names.Count < MostColumns && columns.TryAdd(name, names.Count))
        {
            names.Add(name);
        }

        return columns.GetValueOrDefault(name, -1);
    }

    /// <summary>Its place is among the line's bytes until it is decoded, and then among the decoded texts.</summary>
    private readonly record struct Value(
        CellKind Kind,
        int Start,
        int Length,
        double Number = 0,
        bool IsDecoded = false
    );
}
