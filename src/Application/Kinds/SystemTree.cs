namespace Surrogate.Application;

/// <summary>
/// One system as it was parsed, with the changes that the command line asks for. Use it once: that changes the tree.
/// </summary>
internal readonly record struct SystemTree(Node Root, IReadOnlyList<Override> Overrides)
{
    /// <summary>The log that gives the requests, if one does.</summary>
    public LoadedLog? Log { get; init; }

    public LoadedSystem Read() =>
        Log is null ? SystemReader.Read(Root, Overrides)
        : Log.CountsTokens ? LoadedLlmTrace.Read(Root, Overrides, Log)
        : LoadedTrace.Read(Root, Overrides, Log);

    /// <summary>Takes the name out of the tree, for an answer that gives it ahead of its own fields.</summary>
    public static string? TakeName(Node root)
    {
        string? name = root["name"]?.AsText();
        root["name"]?.ReplaceWith(new(NodeKind.Null, root.Line));
        return name;
    }
}
