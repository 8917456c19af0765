using YamlDotNet.Core;
using YamlDotNet.Core.Tokens;

namespace Surrogate.Formats;

/// <summary>
/// YAML to nodes. Scalars stay text until a field says what they are, so a class may be named <c>007</c> or <c>no</c>.
/// </summary>
/// <remarks>
/// It reads the library's tokens: its parser first compiles a regular expression, which takes longer than a prediction.
/// </remarks>
internal sealed class YamlParser
{
    private readonly Dictionary<string, Node> anchors = [];
    private readonly Scanner scanner;
    private readonly string text;
    private readonly string source;
    private readonly long firstLine;
    private Token? previous;
    private int values;

    private YamlParser(string text, string source, long firstLine)
    {
        scanner = new Scanner(new StringReader(text));
        this.text = text;
        this.source = source;
        this.firstLine = firstLine;
    }

    private Token Current => scanner.Current!;

    /// <summary>
    /// Parses one document; null if it is empty. Errors name the source, and the line unless the first is 0.
    /// </summary>
    public static Node? Parse(string text, string source, long firstLine) =>
        ParseAsWritten(PastedYaml.MayBe(text) && NeedsRepair(text) ? PastedYaml.Repair(text) : text, source, firstLine);

    private static bool NeedsRepair(string text)
    {
        try
        {
            return ParseAsWritten(text, "", 0) is { } root && PastedYaml.IsMisread(root);
        }
        catch (InputException)
        {
            return true;
        }
    }

    private static Node? ParseAsWritten(string text, string source, long firstLine)
    {
        var yaml = new YamlParser(text, source, firstLine);
        try
        {
            return yaml.ReadDocument();
        }
        catch (YamlException error)
        {
            throw yaml.Invalid(error.Start, error.Message);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The scanner fails so on some unclosed brackets and bad escapes.
            throw yaml.Invalid(yaml.previous?.End ?? Mark.Empty, "Look for a missing ], } or quote.");
        }
    }

    private Node? ReadDocument()
    {
        do
        {
            Advance();
        } while (Current is StreamStart or VersionDirective or TagDirective or DocumentStart);

        var root = ReadValue(0);
        return Current is not StreamEnd ? throw Expected("the end of the document")
            : root.Kind == NodeKind.Null ? null
            : root;
    }

    /// <param name="depth">How many lists and mappings hold it.</param>
    /// <param name="afterKey">Whether a list may stand at its key's own indentation.</param>
    private Node ReadValue(int depth, bool afterKey = false)
    {
        Count(depth);
        if (Current is AnchorAlias alias)
        {
            var anchored =
                anchors.GetValueOrDefault(alias.Value.Value)
                ?? throw At(
                    alias.Start,
                    new("", $"the alias {Wording.Quote($"*{alias.Value}")} has no finished anchor before it")
                );
            CountAll(anchored, depth);
            Advance();
            return anchored.Clone();
        }

        var anchor = Accept<Anchor>();
        long line = LineOf(Current.Start);
        var node = Current switch
        {
            Tag tag => throw At(
                tag.Start,
                new("", $"the tag {Wording.Quote(tag.Handle + tag.Suffix)} is not allowed; give a plain value")
            ),
            Scalar => FromScalar(Accept<Scalar>()!, line),
            BlockSequenceStart => ReadBlockList(new(NodeKind.List, line), depth + 1),
            BlockEntry when afterKey => ReadBlockList(new(NodeKind.List, line), depth + 1),
            FlowSequenceStart => ReadFlowList(new(NodeKind.List, line), depth + 1),
            BlockMappingStart or FlowMappingStart => ReadMap(new(NodeKind.Map, line), depth + 1),
            _ => new Node(NodeKind.Null, line),
        };
        if (anchor is not null)
        {
            anchors[anchor.Value.Value] = node;
        }

        return node;
    }

    private static Node FromScalar(Scalar scalar, long line) =>
        scalar is { Style: ScalarStyle.Plain, Value: "~" or "null" or "Null" or "NULL" }
            ? new(NodeKind.Null, line)
            : new(NodeKind.Text, line) { Text = scalar.Value };

    private Node ReadBlockList(Node list, int depth)
    {
        bool indented = Accept<BlockSequenceStart>() is not null;
        while (Accept<BlockEntry>() is not null)
        {
            list.Add(null, ReadValue(depth));
        }

        return !indented || Accept<BlockEnd>() is not null
            ? list
            : throw Expected("a - in line with the list's other items");
    }

    private Node ReadFlowList(Node list, int depth)
    {
        Advance();
        while (Accept<FlowSequenceEnd>() is null)
        {
            list.Add(
                null,
                Current is FlowEntry or Key
                    ? throw Expected("a value; a mapping within [ ] needs { }")
                    : ReadValue(depth)
            );
            if (Current is not FlowSequenceEnd && Accept<FlowEntry>() is null)
            {
                throw Expected("a comma or ]");
            }
        }

        return list;
    }

    private Node ReadMap(Node map, int depth)
    {
        bool isFlow = Current is FlowMappingStart;
        var merged = new List<Node>();
        for (Advance(); isFlow ? Current is not FlowMappingEnd : Current is not BlockEnd; )
        {
            var key = Accept<Key>() is null ? null : Accept<Scalar>();
            if (key is null || Accept<Value>() is null)
            {
                throw Expected(
                    $"a field's name, a colon and a space, {(isFlow ? "or }" : "in line with the other fields")}"
                );
            }

            var value = ReadValue(depth, afterKey: !isFlow);
            value.Line = LineOf(key.Start);
            if (key is { Style: ScalarStyle.Plain, Value: "<<" })
            {
                foreach (var other in value.Kind == NodeKind.List ? value.Children : [value])
                {
                    merged.AddRange(
                        other.Kind == NodeKind.Map
                            ? other.Children
                            : throw At(key.Start, new("<<", "it must name a mapping"))
                    );
                }
            }
            else
            {
                map.Add(
                    key.Value,
                    map.Find(key.Value) is null ? value : throw At(key.Start, Document.Repeated(key.Value))
                );
            }

            if (isFlow && Current is not FlowMappingEnd && Accept<FlowEntry>() is null)
            {
                throw Expected("a comma or }");
            }
        }

        Advance();
        foreach (var field in merged)
        {
            _ = map.Find(field.Key!) ?? map.Add(field.Key, field);
        }

        return map;
    }

    private T? Accept<T>()
        where T : Token
    {
        var token = Current as T;
        if (token is not null)
        {
            Advance();
        }

        return token;
    }

    private void Advance()
    {
        previous = scanner.Current;
        if (!scanner.MoveNext() || Current is Error)
        {
            throw Invalid(
                scanner.Current?.Start ?? previous!.End,
                (scanner.Current as Error)?.Value ?? "It breaks off."
            );
        }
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

    private InputException Expected(string what) =>
        Invalid(Current is StreamEnd ? previous!.End : Current.Start, $"Expected {what}.");

    private InputException Invalid(Mark mark, string why)
    {
        string hint =
            Wording.HiddenCause(text)
            ?? (text.Contains("\n\t", StringComparison.Ordinal) ? "Indent with spaces, not tabs." : "");
        return At(mark, new("", $"this is not valid YAML at column {mark.Column}. {why} {hint}".TrimEnd()));
    }

    private InputException At(Mark mark, InputException error) => error.At(InputFile.Place(source, LineOf(mark)));
}
