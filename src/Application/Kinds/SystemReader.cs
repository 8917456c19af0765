namespace Surrogate.Application;

/// <summary>Reads a system of any kind.</summary>
internal static class SystemReader
{
    public const int Version = 1;

    /// <summary>The first is the default.</summary>
    public static readonly SystemKind[] Kinds =
    [
        new QueueKind(),
        new BatchQueueKind(),
        new OpenNetworkKind(),
        new ClosedNetworkKind(),
        new ForkJoinKind(),
        new LlmKind(),
    ];

    public static readonly KindReader[] Readers = Array.ConvertAll(Kinds, kind => kind.Reader);

    /// <summary>A file's systems, not yet parsed. A file with none gives one document that fails.</summary>
    /// <param name="stream">
    /// JSON, JSON Lines, YAML or a table. Read as far as the documents are enumerated, and left open.
    /// </param>
    /// <param name="source">
    /// What messages call it. Its extension gives the format; without one, the content does.
    /// </param>
    /// <param name="warn">Told of any guess.</param>
    /// <param name="options">Settles what the file leaves open.</param>
    public static IEnumerable<Document> Documents(
        Stream stream,
        string source,
        Action<string>? warn = null,
        TableOptions? options = null
    )
    {
        bool any = false;
        foreach (var document in SystemFile.Read(stream, source, Readers, options ?? new(), warn))
        {
            any = true;
            yield return document;
        }

        if (!any)
        {
            var empty = new InputException(
                "",
                """it holds no system; the smallest is {"servers": 4, "rate": 3, "service": 1}"""
            );
            yield return Document.Failed(empty.At(source), source, 1);
        }
    }

    /// <summary>Applies <paramref name="overrides"/> to <paramref name="root"/>, in order, and reads it.</summary>
    public static LoadedSystem Read(Node root, IReadOnlyList<Override> overrides) =>
        Read(root, Prepare(root, overrides));

    /// <summary>Reads a tree that <see cref="Prepare"/> has given this kind for.</summary>
    public static LoadedSystem Read(Node root, SystemKind kind)
    {
        var system = kind.Read(root, new TimeScale(root));
        system.Tree = root;
        return system;
    }

    /// <summary>
    /// Applies <paramref name="overrides"/>, checks the top-level fields' names, and gives the kind that reads them.
    /// </summary>
    public static SystemKind Prepare(Node root, IReadOnlyList<Override> overrides)
    {
        if (root.Kind != NodeKind.Map)
        {
            throw root.Error(
                $"{root.Shown} is not a system; give a mapping with fields such as servers, rate and service"
            );
        }

        root.RequireVersion(Version);
        for (int i = 0; i < overrides.Count; i++)
        {
            var reader = KindOf(root).Reader;
            try
            {
                (overrides[i] with { Path = reader.Expand(root, overrides[i].Path) }).ApplyTo(root);
            }
            catch (InputException error)
            {
                throw Override.Blame(error, overrides[i].Option);
            }
        }

        var kind = KindOf(root);
        if (root[Percentile.ListField] is { } asked && !kind.Reader.Fields.Contains(Percentile.ListField))
        {
            throw asked.Error($"a {kind.Reader.Name}'s results have mean times, and no percentiles; leave them out");
        }

        root.AsMap(kind.Reader.Fields);
        return kind;
    }

    private static SystemKind KindOf(Node root) =>
        Kinds[root["kind"]?.AsChoice(Array.ConvertAll(Readers, reader => reader.Name)) ?? 0];
}
