namespace Surrogate.Formats;

/// <summary>One system as it was parsed, with the changes that the command line asks for. Using it changes the tree, so use it once.</summary>
internal readonly record struct SystemTree(Node Root, IReadOnlyList<Override> Overrides)
{
    public LoadedSystem Read() => SystemReader.Read(Root, Overrides);

    /// <summary>Takes the name out of the tree, for an answer that gives it ahead of its own fields.</summary>
    public static string? TakeName(Node root)
    {
        string? name = root["name"]?.AsText();
        root["name"]?.ReplaceWith(new(NodeKind.Null, root.Line));
        return name;
    }
}
