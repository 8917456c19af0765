using System.Text;

namespace Surrogate.Formats;

/// <summary>Tells JSON, JSON Lines and YAML apart, and cuts them into documents as the input arrives.</summary>
internal sealed class DocumentReader
{
    private readonly List<Line> ahead = [];
    private readonly LineReader lines;
    private readonly string source;

    private DocumentReader(LineReader lines)
    {
        this.lines = lines;
        source = lines.Source;
    }

    /// <summary>
    /// The documents in order. One that cannot be read is among them as a failed one, so this throws no input error.
    /// </summary>
    /// <param name="stream">Read as far as the documents are enumerated, and left open.</param>
    /// <param name="source">
    /// What messages call it. Its extension gives the format; without one, the content does.
    /// </param>
    /// <param name="warn">Told of any guess about the encoding.</param>
    /// <param name="codePage">For text that is not Unicode.</param>
    public static IEnumerable<Document> Read(
        Stream stream,
        string source,
        Action<string>? warn = null,
        Encoding? codePage = null
    ) => UpToFailure(new DocumentReader(new LineReader(stream, source, warn, codePage)).ReadAll(), source);

    /// <summary>Turns an input error that ends the reading into a last, failed document.</summary>
    public static IEnumerable<Document> UpToFailure(IEnumerable<Document> all, string source)
    {
        using var documents = all.GetEnumerator();
        for (bool more = true; more; )
        {
            Document? document;
            try
            {
                document = (more = documents.MoveNext()) ? documents.Current : null;
            }
            catch (InputException error)
            {
                document = Document.Failed(error, source, 1);
                more = false;
            }

            if (document is not null)
            {
                yield return document;
            }
        }
    }

    private IEnumerable<Document> ReadAll()
    {
        foreach (var document in ChooseFormat())
        {
            yield return document;
        }
    }

    private IEnumerable<Document> ChooseFormat()
    {
        string extension = Path.GetExtension(source).ToUpperInvariant();
        if (extension is ".CSV" or ".TSV" or ".XLSX" or ".PARQUET")
        {
            throw new InputException("", "this is a table; give JSON, JSON Lines or YAML").At(source);
        }

        if (Peek(0) is not { } first)
        {
            return [];
        }

        bool namedLines = extension is ".JSONL" or ".NDJSON";
        bool isJson =
            namedLines
            || extension == ".JSON"
            || (extension is not (".YAML" or ".YML") && LooksLikeJson(first.Trimmed));
        return !isJson ? ReadYaml()
            : first.Trimmed is [(byte)'[' or (byte)'/', ..] or [(byte)'{'] ? ReadJson(first)
            : namedLines || HasOneOnEachLine(first) ? ReadJsonLines()
            : ReadJson(first);
    }

    // YAML may start with a bracket too, but leaves its first name unquoted.
    private static bool LooksLikeJson(ReadOnlySpan<byte> line) =>
        line is [(byte)'/', (byte)'*', ..]
        || (
            line is [(byte)'{' or (byte)'[', ..]
            && line.TrimStart("{[ \t"u8) is [] or [(byte)'"' or (byte)'}' or (byte)']' or (byte)'/', ..]
        );

    private bool HasOneOnEachLine(Line first)
    {
        static bool IsWhole(Line line) =>
            line.Trimmed is [(byte)'{', .., (byte)'}'] && JsonParser.IsComplete(line.Text) == true;

        // A first line that breaks off starts a longer value, unless whole values follow it with no comma between them.
        return JsonParser.IsComplete(first.Text) switch
        {
            true => true,
            false when first.Trimmed.Count((byte)'{') == first.Trimmed.Count((byte)'}') && first.Trimmed[^1] == '}' =>
                true,
            _ => Peek(1) is { } second && IsWhole(second) && (Peek(2) is not { } third || IsWhole(third)),
        };
    }

    private IEnumerable<Document> ReadJsonLines()
    {
        foreach (var line in Lines())
        {
            if (line.HasContent)
            {
                yield return Document.FromJson(line.Text, source, line.Number, line.Share);
            }
        }
    }

    private List<Document> ReadJson(Line first)
    {
        var text = new MemoryStream();
        foreach (var line in Lines())
        {
            Append(text, line, "the file");
        }

        return JsonParser.Split(text.GetBuffer().AsMemory(0, (int)text.Length - 1), source, first.Number);
    }

    // A marker in the first column always ends a document, so a syntax error spoils only its own.
    private IEnumerable<Document> ReadYaml()
    {
        var text = new MemoryStream();
        long firstLine = ahead[0].Number;
        double before = 0;
        double after = 0;
        bool hasContent = false;
        foreach (var line in Lines())
        {
            bool starts = IsMarker(line.Text, "---"u8);
            bool ends = IsMarker(line.Text, "..."u8);
            if (hasContent && (starts || ends))
            {
                foreach (var document in ParseYaml(text, firstLine, before, after))
                {
                    yield return document;
                }

                text.SetLength(0);
                firstLine = line.Number;
                before = after;
                hasContent = false;
            }

            Append(text, ends ? line with { Text = [] } : line, "the document");
            hasContent |= !ends && line.HasContent && line.Text[0] != '%';
            after = line.Share;
        }

        foreach (var document in hasContent ? ParseYaml(text, firstLine, before, after) : [])
        {
            yield return document;
        }
    }

    private static bool IsMarker(ReadOnlySpan<byte> line, ReadOnlySpan<byte> marker) =>
        line.StartsWith(marker) && line[marker.Length..] is [] or [(byte)' ' or (byte)'\t', ..];

    private List<Document> ParseYaml(MemoryStream text, long firstLine, double before, double after)
    {
        try
        {
            var root = YamlParser.Parse(
                Encoding.UTF8.GetString(text.GetBuffer(), 0, (int)text.Length),
                source,
                firstLine
            );
            var items =
                root is null ? []
                : root.Kind == NodeKind.List ? root.Children
                : new[] { root };
            var documents = new List<Document>();
            foreach (var item in items)
            {
                documents.Add(
                    Document.FromNode(item, source, before + (after - before) * (documents.Count + 1) / items.Count)
                );
            }

            return documents;
        }
        catch (InputException error)
        {
            return [Document.Failed(error, source, after)];
        }
    }

    private void Append(MemoryStream text, Line line, string what)
    {
        if (text.Length + line.Text.Length > FileLimits.Bytes)
        {
            throw FileLimits.TooLarge(what).At(source);
        }

        text.Write(line.Text);
        text.Write("\n"u8);
    }

    /// <summary>
    /// A line with content, counted from 0, which <see cref="Lines"/> will still give. Others before it are dropped.
    /// </summary>
    private Line? Peek(int position)
    {
        while (ahead.Count <= position && lines.Read() is { } line)
        {
            if (line.HasContent)
            {
                ahead.Add(line);
            }
        }

        return position < ahead.Count ? ahead[position] : null;
    }

    private IEnumerable<Line> Lines()
    {
        long number = ahead[0].Number;
        foreach (var line in ahead)
        {
            // Blanks stand in for the dropped lines, so that errors keep their line numbers.
            for (; number < line.Number; number++)
            {
                yield return line with
                {
                    Text = [],
                    Number = number,
                };
            }

            number++;
            yield return line;
        }

        while (lines.Read() is { } line)
        {
            yield return line;
        }
    }
}
