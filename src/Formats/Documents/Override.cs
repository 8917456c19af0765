namespace Surrogate.Formats;

/// <summary>A value that replaces the file's, as from <c>--set servers=32</c>. Immutable.</summary>
internal sealed record Override(PathStep[] Path, Node Value)
{
    private const string SetOption = "--set";

    /// <summary>The option that a message blames for it.</summary>
    public string Option { get; private init; } = SetOption;

    /// <param name="text"><c>PATH=VALUE</c>, where the value is written as in YAML.</param>
    public static Override Parse(string text)
    {
        string place = $"--set {Wording.Quote(text)}";
        if (
            FieldPath.Parse(text, out int end) is not { } path
            || end == text.Length
            || text[(end + 1)..].Trim() is not { Length: > 0 } value
        )
        {
            throw new InputException(
                "",
                "give PATH=VALUE, such as servers=8 or checkout.rate=40/s; null removes a field"
            ).At(place);
        }

        if (path.Length > FileLimits.Depth)
        {
            throw FileLimits.TooDeep().At(place);
        }

        var node = ParseValue(value, place);
        node.MoveTo(Node.Overridden, $"{SetOption} {Wording.Shorten(text[..end].Trim(), 100)}");
        return new(path, node);
    }

    /// <summary>The change that an option of its own makes, such as <c>--service p50=40ms,p99=600ms</c>.</summary>
    /// <param name="option">As it was typed.</param>
    /// <param name="field">The top-level field that it sets.</param>
    /// <param name="text">A value as in YAML, or a mapping as <c>KEY=VALUE</c> pairs between commas.</param>
    public static Override FromOption(string option, string field, string text)
    {
        string value = text.Trim();
        var node =
            value.Length == 0 ? throw new InputException(option, "it is empty; give a value")
            : char.IsLetter(value[0]) && value.Contains('=', StringComparison.Ordinal) ? ParsePairs(value, option)
            : ParseValue(value, option);
        node.MoveTo(Node.Overridden, option);
        return new([new(field)], node) { Option = option };
    }

    /// <summary>
    /// What was typed for <paramref name="field"/>, which is at or below a value from the command line; null where that
    /// is not known.
    /// </summary>
    public static string? NameOf(Node node, string field)
    {
        while (node.Parent is { Line: Node.Overridden } parent && parent.Column == node.Column)
        {
            node = parent;
        }

        if (node.Column is not { } typed || !field.StartsWith(node.Path, StringComparison.Ordinal))
        {
            return null;
        }

        string rest = field[node.Path.Length..];
        return rest.Length == 0 || typed.StartsWith(SetOption, StringComparison.Ordinal)
            ? typed + rest
            : $"{typed} {rest[1..]}";
    }

    /// <summary>The same error, for a value that came from another option than <c>--set</c>.</summary>
    public static InputException Blame(InputException error, string option) =>
        new(error.Field, error.Problem.Replace("--set names", $"{option} names", StringComparison.Ordinal), error);

    /// <summary>Sets the value, adding any mappings on the way to it.</summary>
    public void ApplyTo(Node root)
    {
        var node = root;
        foreach (var step in Path)
        {
            node = Container(node, step);
            node = step.In(node) ?? Append(node, step);
        }

        node.ReplaceWith(Value.Clone());
    }

    /// <summary>Makes <paramref name="node"/> something that <paramref name="step"/> can lead into.</summary>
    public static Node Container(Node node, PathStep step)
    {
        if (node.Kind is NodeKind.Map or NodeKind.List)
        {
            return node;
        }

        // A bare value is short for a list of one, or for a distribution's mean.
        var container = node.ReplaceWith(new Node(step.Index is null ? NodeKind.Map : NodeKind.List, node.Line));
        if (node.Kind != NodeKind.Null)
        {
            container.Add(step.Index is null ? "mean" : null, node);
        }

        return container;
    }

    private static Node ParseValue(string value, string place) =>
        value[0] is '[' or '{' or '"' or '\''
            ? YamlParser.Parse(value, place, firstLine: 0)!
            : new Node(value is "null" or "~" ? NodeKind.Null : NodeKind.Text, 0) { Text = value };

    private static Node ParsePairs(string text, string option)
    {
        var map = new Node(NodeKind.Map, 0);
        foreach (string pair in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (pair.Split('=', StringSplitOptions.TrimEntries) is not [[_, ..] key, [_, ..] value])
            {
                throw new InputException(
                    option,
                    $"{Wording.Quote(pair)} is not allowed; give pairs between commas, with a point for decimals, "
                        + "such as p50=40ms,p99=0.6s"
                );
            }

            map.Add(
                map.Find(key) is null ? key : throw new InputException(option, $"{Wording.Quote(key)} is given twice"),
                new(NodeKind.Text, 0) { Text = value }
            );
        }

        return map;
    }

    private static Node Append(Node container, PathStep step)
    {
        int count = container.Children.Count;
        if (container.Kind == NodeKind.Map || step.Index == count)
        {
            return container.Add(
                container.Kind == NodeKind.Map ? step.Text : null,
                new Node(NodeKind.Null, Node.Overridden)
            );
        }

        string[] names = [.. container.Children.Select(item => item["name"]?.AsText()).OfType<string>()];
        string advice =
            names.Length > 0 && step.Index is null
                ? Wording.Suggest(step.Text, names)
                : $"the list has {count}, counted from 0";
        throw container.Error($"--set names {Wording.Quote(step.Text)}, but there is no such item; {advice}");
    }
}
