using System.Text;
using System.Text.Json;

namespace Surrogate.Formats;

/// <summary>JSON to nodes. Comments and trailing commas are allowed, since people type these files.</summary>
internal ref struct JsonParser
{
    private const int LongestKeptKey = 32;

    // Every system of a file has the same few keys.
    private static readonly string?[] RecentKeys = new string?[256];

    private static readonly JsonReaderOptions Options = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowMultipleValues = true,
        MaxDepth = int.MaxValue,
    };

    private readonly ReadOnlySpan<byte> text;
    private readonly string source;
    private readonly long firstLine;
    private readonly bool oneLine;
    private Utf8JsonReader reader;
    private long line;
    private int counted;
    private int values;

    private JsonParser(ReadOnlySpan<byte> text, string source, long firstLine)
    {
        this.text = text;
        this.source = source;
        this.firstLine = line = firstLine;
        oneLine = text.IndexOf((byte)'\n') is -1;
        reader = new Utf8JsonReader(text, Options);
    }

    /// <summary>Parses exactly one value. Errors name the source and the line.</summary>
    public static Node Parse(ReadOnlySpan<byte> text, string source, long firstLine)
    {
        var parser = new JsonParser(text, source, firstLine);
        try
        {
            var root = parser.Next() ? parser.ReadValue() : new Node(NodeKind.Null, firstLine);
            return parser.Next()
                ? throw parser.Here(new("", "more follows the system; give each system a line of its own"))
                : root;
        }
        catch (JsonException error)
        {
            throw parser.Explain(error);
        }
    }

    /// <summary>
    /// Cuts a text into its top-level values, or their items where they are lists. A syntax error is the last.
    /// </summary>
    public static List<Document> Split(ReadOnlyMemory<byte> text, string source, long firstLine)
    {
        var parser = new JsonParser(text.Span, source, firstLine);
        var documents = new List<Document>();
        try
        {
            while (parser.Next())
            {
                if (parser.reader is { CurrentDepth: 0, TokenType: JsonTokenType.StartArray or JsonTokenType.EndArray })
                {
                    continue;
                }

                int start = (int)parser.reader.TokenStartIndex;
                parser.reader.Skip();
                int end = (int)parser.reader.BytesConsumed;
                bool isItem = parser.reader.CurrentDepth > 0;
                documents.Add(
                    Document.FromJson(text[start..end], source, parser.line, (double)end / text.Length, isItem)
                );
            }
        }
        catch (JsonException error)
        {
            documents.Add(Document.Failed(parser.Explain(error), source, 1));
        }

        return documents;
    }

    /// <summary>Whether a text is whole values (true), the valid start of one (null), or no JSON (false).</summary>
    public static bool? IsComplete(ReadOnlySpan<byte> text)
    {
        // The line end closes a comment or a number at the end of the text.
        var reader = new Utf8JsonReader([.. text, (byte)'\n'], isFinalBlock: false, new JsonReaderState(Options));
        try
        {
            while (reader.Read()) { }

            return reader is { CurrentDepth: 0, TokenType: JsonTokenType.EndObject or JsonTokenType.EndArray }
                ? true
                : null;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private bool Next()
    {
        bool more = reader.Read();
        if (more && !oneLine)
        {
            line += text[counted..(int)reader.TokenStartIndex].Count((byte)'\n');
            counted = (int)reader.TokenStartIndex;
        }

        return more;
    }

    private Node ReadValue()
    {
        if (++values > FileLimits.Values || reader.CurrentDepth > FileLimits.Depth)
        {
            throw Here(values > FileLimits.Values ? FileLimits.TooManyValues() : FileLimits.TooDeep());
        }

        return reader.TokenType switch
        {
            JsonTokenType.StartObject => ReadMap(),
            JsonTokenType.StartArray => ReadList(),
            JsonTokenType.Null => new(NodeKind.Null, line),
            JsonTokenType.String => new(NodeKind.Text, line) { Text = ReadText() },
            JsonTokenType.Number when reader.TryGetDouble(out double number) && double.IsFinite(number) => new(
                NodeKind.Number,
                line
            )
            {
                Number = number,
            },
            _ => new(NodeKind.Text, line) { Text = Encoding.UTF8.GetString(reader.ValueSpan) },
        };
    }

    private Node ReadMap()
    {
        var map = new Node(NodeKind.Map, line);
        while (Next() && reader.TokenType != JsonTokenType.EndObject)
        {
            string key = ReadKey();
            if (map.Find(key) is not null)
            {
                throw Here(Document.Repeated(key));
            }

            Next();
            map.Add(key, ReadValue());
        }

        return map;
    }

    private Node ReadList()
    {
        var list = new Node(NodeKind.List, line);
        while (Next() && reader.TokenType != JsonTokenType.EndArray)
        {
            list.Add(null, ReadValue());
        }

        return list;
    }

    private string ReadKey()
    {
        var raw = reader.ValueSpan;
        if (raw.Length is 0 or > LongestKeptKey || reader.ValueIsEscaped)
        {
            return ReadText();
        }

        ref string? slot = ref RecentKeys[(raw[0] + 13 * raw[^1] + 31 * raw.Length) % RecentKeys.Length];
        if (slot is { } known && Ascii.Equals(raw, known))
        {
            return known;
        }

        // The program's own string for a field compares quicker than an equal one.
        string key = ReadText();
        return slot = string.IsInterned(key) ?? key;
    }

    private string ReadText()
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException error)
        {
            throw Here(new("", "a \\u escape gives half of a character; write the character itself", error));
        }
    }

    private readonly InputException Here(InputException error) => error.At(InputFile.Place(source, line));

    private readonly InputException Explain(JsonException error)
    {
        var rest = text;
        for (long skipped = 0; skipped < error.LineNumber && rest.IndexOf((byte)'\n') is >= 0 and int end; skipped++)
        {
            rest = rest[(end + 1)..];
        }

        int column = (int)Math.Min(error.BytePositionInLine ?? 0, rest.Length);
        string near = Encoding.UTF8.GetString(rest[column..Math.Min(rest.Length, column + 80)]).Split('\n')[0];
        string problem =
            near.Length == 0 || IsComplete(text) is null
                ? "the JSON breaks off before it is complete; look for a missing value, quote, } or ]"
                : $"this is not valid JSON at column {column + 1}, {Wording.Quote(Wording.Shorten(near, 24))}. "
                    + (
                        Wording.HiddenCause(near)
                        ?? "Put names and text in straight double quotes, and commas between fields."
                    );
        return new InputException("", problem, error).At(InputFile.Place(source, firstLine + (error.LineNumber ?? 0)));
    }
}
