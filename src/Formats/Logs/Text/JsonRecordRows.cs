using System.Text.Json;

namespace Surrogate.Formats;

/// <summary>
/// The records of JSON documents, as rows. A nested field is named by its path, as in JSON Lines, and an entry of
/// OpenTelemetry's <c>attributes</c> by its key.
/// </summary>
/// <param name="lines">The text.</param>
/// <param name="records">For an outermost object: its records, each as the objects whose fields it has.</param>
internal sealed class JsonRecordRows(TextLines lines, Func<JsonElement, IEnumerable<JsonElement[]>> records) : RowSource
{
    private const int MostColumns = 1000;

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private readonly JsonObjects objects = new(lines);
    private readonly List<string> names = [];
    private readonly Dictionary<string, int> columns = [];
    private readonly KeptCell[] cells = new KeptCell[MostColumns];
    private JsonDocument? document;
    private IEnumerator<JsonElement[]>? pending;

    public override IReadOnlyList<string> Names => names;

    public override int Width => names.Count;

    public override string RowWord => "record";

    public override Cell this[int column] => cells[column].Cell;

    /// <summary>Whether the text is JSON objects that are not one on each line.</summary>
    public static bool Recognises(TextLines lines) =>
        Start(lines).TrimStart('[') is ['{', '"' or '}', ..]
        && (
            !JsonRows.Recognises(lines) || lines.Opening.Any(line => line.AsSpan().TrimStart() is ['[', '{' or '[', ..])
        );

    /// <summary>Whether the text is JSON whose first lines have a field of one of these names.</summary>
    public static bool Mentions(TextLines lines, params string[] fields) =>
        Start(lines).TrimStart('[') is ['{', '"', ..]
        && fields.Any(field => lines.Opening.Any(line => line.Contains($"\"{field}\"", StringComparison.Ordinal)));

    /// <summary>The objects that a field holds, alone or in a list, under any of its names.</summary>
    public static IEnumerable<JsonElement> Under(JsonElement parent, params string[] fields) =>
        parent
            .EnumerateObject()
            .Where(field => fields.Any(field.NameEquals))
            .SelectMany(field =>
                field.Value.ValueKind == JsonValueKind.Array
                    ? field.Value.EnumerateArray().AsEnumerable()
                    : [field.Value]
            )
            .Where(item => item.ValueKind == JsonValueKind.Object);

    public override bool Read()
    {
        Array.Clear(cells, 0, names.Count);
        Flaw = null;
        Number++;
        try
        {
            while (pending?.MoveNext() != true)
            {
                document?.Dispose();
                pending = null;
                if (objects.Read() is not { IsEmpty: false } text)
                {
                    return false;
                }

                document = JsonDocument.Parse(text, Lenient);
                pending = records(document.RootElement).GetEnumerator();
            }

            Array.ForEach(pending.Current, part => SetFields(part, ""));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            Flaw = "it is not valid JSON, or breaks off";
        }

        return true;
    }

    public override void Dispose()
    {
        document?.Dispose();
        base.Dispose();
    }

    // The first characters that are not blank, below any comments.
    private static string Start(TextLines lines) =>
        string.Concat(
            lines
                .Opening.SkipWhile(line => line is ['/', '/', ..] or ['#', ..])
                .SelectMany(line => line)
                .Where(next => !char.IsWhiteSpace(next))
                .Take(8)
        );

    private void SetFields(JsonElement record, string prefix)
    {
        foreach (var field in record.EnumerateObject())
        {
            Set(prefix + field.Name, field.Value);
        }

        foreach (var attribute in Under(record, "attributes"))
        {
            if (attribute.TryGetProperty("key", out var key) && Under(attribute, "value").ToArray() is [var typed])
            {
                foreach (var value in typed.EnumerateObject())
                {
                    Set(prefix + key.ToString(), value.Value);
                }
            }
        }
    }

    private void Set(string name, JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            SetFields(value, $"{name}.");
        }
        else if (value.ValueKind != JsonValueKind.Array && Column(name) is { } column)
        {
            cells[column] = value.ValueKind switch
            {
                JsonValueKind.Null => default,
                JsonValueKind.Number when value.TryGetDouble(out double number) => KeptCell.Of(number),
                JsonValueKind.String => KeptCell.Of(value.GetString()),
                _ => KeptCell.Of(value.GetRawText()),
            };
        }
    }

    private int? Column(string name)
    {
        if (names.Count < MostColumns && columns.TryAdd(name, names.Count))
        {
            names.Add(name);
        }

        return columns.TryGetValue(name, out int column) ? column : null;
    }
}
