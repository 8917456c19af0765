using System.Globalization;

namespace Surrogate.Formats;

internal enum NodeKind
{
    Null,
    Number,
    Text,
    List,
    Map,
}

/// <summary>A value in a file, whatever the format, which knows where it stands so that an error can say so.</summary>
internal sealed class Node(NodeKind kind, long line)
{
    /// <summary>The <see cref="Line"/> of a value that comes from the command line.</summary>
    public const long Overridden = -1;

    private const int LongestScan = 16;

    private static readonly List<Node> None = [];

    private List<Node> children = None;
    private Dictionary<string, Node>? index;

    // Readers mostly ask for fields that are absent, and a bit for each key tells that at once.
    private ulong keyBits;

    public NodeKind Kind => kind;

    public long Line { get; set; } = line;

    /// <summary>The header of its cell in a table, or the option that gave it on the command line.</summary>
    public string? Column { get; set; }

    public double Number { get; init; }

    public string Text { get; init; } = "";

    public Node? Parent { get; private set; }

    /// <summary>Its field's name, where the parent is a mapping.</summary>
    public string? Key { get; private set; }

    public IReadOnlyList<Node> Children => children;

    /// <summary>Such as <c>classes.0.rate</c>; empty for the root.</summary>
    public string Path =>
        Parent?.PathOf(Key ?? Parent.children.IndexOf(this).ToString(CultureInfo.InvariantCulture)) ?? "";

    /// <summary>The value as a message shows it.</summary>
    public string Shown =>
        kind switch
        {
            NodeKind.Null => "an empty value",
            NodeKind.Number => Require.Show(Number),
            NodeKind.Text => Wording.Quote(Text),
            NodeKind.List => "a list",
            _ => "a mapping",
        };

    /// <summary>A field's value; null where it is absent or empty, which mean the same.</summary>
    public Node? this[string key] => Find(key) is { Kind: not NodeKind.Null } child ? child : null;

    public Node? Find(string key)
    {
        if ((keyBits & BitOf(key)) == 0)
        {
            return null;
        }

        if (index is not null)
        {
            return index.GetValueOrDefault(key);
        }

        foreach (var child in children)
        {
            if (child.Key == key)
            {
                return child;
            }
        }

        return null;
    }

    /// <summary>Adds a field, or with no key a list's item.</summary>
    public Node Add(string? key, Node child)
    {
        children = children == None ? [] : children;
        children.Add(child);
        child.Parent = this;
        child.Key = key;
        keyBits |= key is null ? 0 : BitOf(key);
        if (key is not null && children.Count > LongestScan)
        {
            index ??= children.ToDictionary(sibling => sibling.Key!);
            index[key] = child;
        }

        return child;
    }

    /// <summary>Puts <paramref name="other"/> in this value's place.</summary>
    public Node ReplaceWith(Node other)
    {
        Parent!.children[Parent.children.IndexOf(this)] = other;
        Parent.index?[Key!] = other;
        other.Parent = Parent;
        other.Key = Key;
        return other;
    }

    /// <summary>Says where it stands, with all that it holds.</summary>
    public void MoveTo(long line, string? column = null)
    {
        Line = line;
        Column = column;
        foreach (var child in children)
        {
            child.MoveTo(line, column);
        }
    }

    /// <summary>A deep copy with no parent.</summary>
    public Node Clone()
    {
        var copy = new Node(kind, Line)
        {
            Number = Number,
            Text = Text,
            Column = Column,
        };
        foreach (var child in children)
        {
            copy.Add(child.Key, child.Clone());
        }

        return copy;
    }

    /// <summary>The path of a field of this value, present or not.</summary>
    public string PathOf(string key) => Parent is null ? FieldPath.Escape(key) : $"{Path}.{FieldPath.Escape(key)}";

    public InputException Error(string problem) => new(Path, problem);

    private static ulong BitOf(string key) => key.Length == 0 ? 1 : 1UL << (key[0] + 5 * key[^1] + 11 * key.Length);
}
