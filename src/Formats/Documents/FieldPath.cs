using System.Globalization;

namespace Surrogate.Formats;

/// <summary>One name or index in a path. A quoted one is always a name.</summary>
internal readonly record struct PathStep(string Text, bool Quoted = false)
{
    public int? Index =>
        !Quoted && int.TryParse(Text, NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : null;

    /// <summary>The field of a mapping, or the item of a list by its index or else its name.</summary>
    public Node? In(Node parent)
    {
        string name = Text;
        return parent.Kind != NodeKind.List ? parent.Find(name)
            : Index is { } index && index < parent.Children.Count ? parent.Children[index]
            : parent.Children.FirstOrDefault(item =>
                item["name"] is { Kind: NodeKind.Text or NodeKind.Number } n && n.AsText() == name
            );
    }
}

/// <summary>Paths such as <c>classes.0.rate</c> and <c>"api.v2".service.mean</c>.</summary>
internal static class FieldPath
{
    /// <summary>As <see cref="Quote"/>, and short enough for a message.</summary>
    public static string Escape(string key) => Quote(Wording.Shorten(key, 100));

    /// <summary>A name as a step of a path.</summary>
    public static string Quote(string key) =>
        key.Length > 0 && key.AsSpan().IndexOfAny(".=\"' ") < 0 ? key
        : key.Contains('"', StringComparison.Ordinal) ? $"'{key}'"
        : $"\"{key}\"";

    /// <summary>
    /// Reads a path up to the end or an equals sign, where <paramref name="end"/> then points. Null if it is malformed.
    /// </summary>
    public static PathStep[]? Parse(string text, out int end)
    {
        var steps = new List<PathStep>();
        for (int start = 0; ; start = end + 1)
        {
            bool quoted = start < text.Length && text[start] is '"' or '\'';
            int closing = quoted ? text.IndexOf(text[start], start + 1) : start;
            end = closing < 0 ? -1 : text.IndexOfAny(['.', '='], closing);
            end = end < 0 ? text.Length : end;
            string step = text[start..end].Trim();
            if (step.Length == 0 || (quoted && step.Length != closing - start + 1))
            {
                return null;
            }

            steps.Add(new(quoted ? step[1..^1] : step, quoted));
            if (end == text.Length || text[end] == '=')
            {
                return [.. steps];
            }
        }
    }

    /// <summary>The value at <paramref name="path"/>, or the last one that exists on the way there.</summary>
    public static Node Nearest(Node root, string path)
    {
        var node = root;
        foreach (var step in Parse(path, out _) ?? [])
        {
            if (step.In(node) is not { } next)
            {
                break;
            }

            node = next;
        }

        return node;
    }
}
