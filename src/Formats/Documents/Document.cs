namespace Surrogate.Formats;

/// <summary>One system's part of a file. JSON is parsed only on demand, so that many can be parsed at once.</summary>
internal sealed class Document
{
    private ReadOnlyMemory<byte> json;
    private Node? parsed;
    private InputException? error;

    private Document(string source, long line, double share)
    {
        Source = source;
        Line = line;
        Share = share;
    }

    public string Source { get; }

    /// <summary>Where it starts; 0 when unknown.</summary>
    public long Line { get; }

    /// <summary>How much of the input lies up to its end; NaN where the length is unknown.</summary>
    public double Share { get; }

    /// <summary>Whether it is an item of a list or a row of a table, even if the only one.</summary>
    public bool IsItem { get; private init; }

    /// <summary>Whether it is a row of a table.</summary>
    public bool IsRow { get; private init; }

    /// <summary>Its row, where the table is a forecast.</summary>
    public ForecastRow? Forecast { get; private init; }

    /// <summary>Its text, where that is JSON; else empty.</summary>
    public ReadOnlyMemory<byte> Json => json;

    /// <summary>Where it starts, for a message.</summary>
    public string Place => IsRow ? SystemTable.Place(Source, Line) : InputFile.Place(Source, Line);

    public static Document FromJson(
        ReadOnlyMemory<byte> json,
        string source,
        long line,
        double share,
        bool isItem = false
    ) => new(source, line, share) { json = json, IsItem = isItem };

    public static Document FromNode(Node root, string source, double share) =>
        new(source, root.Line, share) { parsed = root, IsItem = root.Parent is not null };

    /// <summary>A table's row. One with an <paramref name="error"/> holds the cells that could be read.</summary>
    public static Document FromRow(
        Node root,
        string source,
        double share,
        InputException? error,
        ForecastRow? forecast = null
    ) =>
        new(source, root.Line, share)
        {
            parsed = root,
            error = error,
            IsRow = true,
            Forecast = forecast,
            IsItem = true,
        };

    /// <summary>A part that could not be read, which still has its place among the results.</summary>
    public static Document Failed(InputException error, string source, double share) =>
        new(source, 0, share) { error = error };

    public static InputException Repeated(string key) =>
        new(FieldPath.Escape(key), "this field is given twice; keep one of them");

    /// <summary>
    /// Runs <paramref name="use"/> on a fresh tree, and adds the file and the line to any error in the input.
    /// </summary>
    public T Read<T>(Func<Node, T> use) => Use(Parse(), use);

    /// <summary>A fresh tree, for <see cref="Use"/>.</summary>
    public Node Parse() =>
        error is not null ? throw error : parsed?.Clone() ?? JsonParser.Parse(json.Span, Source, Line);

    /// <summary>
    /// As <see cref="Read"/>, on a tree from <see cref="Parse"/>, for work that is done in several steps.
    /// </summary>
    public T Use<T>(Node root, Func<Node, T> use)
    {
        try
        {
            return use(root);
        }
        catch (InputException bad)
        {
            if (Forecast?.Sheet.WhyMissing(bad.Field, root) is { } cause)
            {
                throw cause;
            }

            throw Locate(bad, root);
        }
    }

    /// <summary>Its <c>name</c> in the file, if that much can be read.</summary>
    public string? FindName()
    {
        try
        {
            return (parsed ?? (error is null ? JsonParser.Parse(json.Span, Source, Line) : null))?["name"]?.AsText();
        }
        catch (InputException)
        {
            return null;
        }
    }

    // Names the place of the value at fault, and its field as it was written there.
    private InputException Locate(InputException error, Node root)
    {
        const string LoneClass = "classes.0.";
        bool isLone = root["classes"] is null && error.Field.StartsWith(LoneClass, StringComparison.Ordinal);
        string field = isLone ? error.Field[LoneClass.Length..] : error.Field;
        var named = isLone ? error.Naming(field) : error;
        var node = FieldPath.Nearest(root, field);
        return node.Line != Node.Overridden
                ? named.At(IsRow ? SystemTable.Place(Source, Line, node.Column) : InputFile.Place(Source, node.Line))
            : Override.NameOf(node, field) is { } typed ? error.Naming(typed).At(Place)
            : named.At(Place.Length == 0 ? "" : $"{Place}, with --set");
    }
}
