using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Surrogate.Formats;

/// <summary>YAML to nodes. Scalars stay text until a field says what they are, so a class may be named <c>007</c> or <c>no</c>.</summary>
internal sealed class YamlParser
{
    private readonly Dictionary<string, Node> anchors = [];
    private readonly Parser parser;
    private readonly string source;
    private readonly long firstLine;
    private int values;

    private YamlParser(string text, string source, long firstLine)
    {
        parser = new Parser(new StringReader(text));
        this.source = source;
        this.firstLine = firstLine;
    }

    private ParsingEvent Current => parser.Current!;

    /// <summary>Parses one document; null if it is empty. Errors name the source, and the line unless the first is 0.</summary>
    public static Node? Parse(string text, string source, long firstLine)
    {
        var yaml = new YamlParser(text, source, firstLine);
        try
        {
            return yaml.ReadDocument();
        }
        catch (YamlException error)
        {
            string hint = text.Contains('\t', StringComparison.Ordinal) ? " Indent with spaces, not tabs." : "";
            throw yaml.At(error.Start, new("", $"this is not valid YAML at column {error.Start.Column}. {error.Message}{hint}", error));
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The library's scanner fails so on some unclosed brackets and bad escapes.
            throw yaml.At(yaml.parser.Current?.End ?? Mark.Empty, new("", "this is not valid YAML; look for a missing ], } or quote", error));
        }
    }

    private Node? ReadDocument()
    {
        Node? root = null;
        while (parser.MoveNext())
        {
            if (Current is NodeEvent or AnchorAlias)
            {
                root = root is null ? ReadValue(0) : throw At(Current.Start, new("", "a second document must start with a line of ---"));
            }
        }

        return root?.Kind == NodeKind.Null ? null : root;
    }

    private Node ReadValue(int depth)
    {
        Count(depth);
        long line = LineOf(Current.Start);
        if (Current is AnchorAlias alias)
        {
            var anchored = anchors.GetValueOrDefault(alias.Value.Value)
                ?? throw At(alias.Start, new("", $"the alias {Wording.Quote($"*{alias.Value}")} has no finished anchor before it"));
            CountAll(anchored, depth);
            return anchored.Clone();
        }

        var start = (NodeEvent)Current;
        var node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" } => new Node(NodeKind.Null, line),
            Scalar scalar => new Node(NodeKind.Text, line) { Text = scalar.Value },
            SequenceStart => ReadList(line, depth + 1),
            _ => ReadMap(line, depth + 1),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor.Value] = node;
        }

        return node;
    }

    private Node ReadList(long line, int depth)
    {
        var list = new Node(NodeKind.List, line);
        while (parser.MoveNext() && Current is not SequenceEnd)
        {
            list.Add(null, ReadValue(depth));
        }

        return list;
    }

    private Node ReadMap(long line, int depth)
    {
        var map = new Node(NodeKind.Map, line);
        var merged = new List<Node>();
        while (parser.MoveNext() && Current is not MappingEnd)
        {
            var key = Current as Scalar ?? throw At(Current.Start, new("", "a field's name must be plain text"));
            if (map.Find(key.Value) is not null)
            {
                throw At(key.Start, Document.Repeated(key.Value));
            }

            parser.MoveNext();
            var value = ReadValue(depth);
            value.Line = LineOf(key.Start);
            if (key is not { Style: ScalarStyle.Plain, Value: "<<" })
            {
                map.Add(key.Value, value);
                continue;
            }

            foreach (var other in value.Kind == NodeKind.List ? value.Children : [value])
            {
                merged.AddRange(other.Kind == NodeKind.Map ? other.Children : throw At(key.Start, new("<<", "it must name a mapping")));
            }
        }

        foreach (var field in merged)
        {
            _ = map.Find(field.Key!) ?? map.Add(field.Key, field);
        }

        return map;
    }

    private void CountAll(Node node, int depth)
    {
        foreach (var child in node.Children)
        {
            Count(depth + 1);
            CountAll(child, depth + 1);
        }
    }

    private void Count(int depth)
    {
        if (++values > FileLimits.Values || depth > FileLimits.Depth)
        {
            throw At(Current.Start, depth > FileLimits.Depth ? FileLimits.TooDeep() : FileLimits.TooManyValues());
        }
    }

    private long LineOf(Mark mark) => firstLine == 0 ? 0 : firstLine + mark.Line - 1;

    private InputException At(Mark mark, InputException error) => error.At(InputFile.Place(source, LineOf(mark)));
}
