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

    public static Document FromJson(ReadOnlyMemory<byte> json, string source, long line, double share) =>
        new(source, line, share) { json = json };

    public static Document FromNode(Node root, string source, double share) => new(source, root.Line, share) { parsed = root };

    /// <summary>A part that could not be read, which still has its place among the results.</summary>
    public static Document Failed(InputException error, string source, double share) => new(source, 0, share) { error = error };

    public static InputException Repeated(string key) => new(FieldPath.Escape(key), "this field is given twice; keep one of them");

    /// <summary>Runs <paramref name="use"/> on a fresh tree, and adds the file and the line to any error in the input.</summary>
    public T Read<T>(Func<Node, T> use)
    {
        var root = error is not null ? throw error : parsed?.Clone() ?? JsonParser.Parse(json.Span, Source, Line);
        try
        {
            return use(root);
        }
        catch (InputException bad)
        {
            long line = FieldPath.Nearest(root, bad.Field).Line;
            throw bad.At(line == Node.Overridden ? $"{InputFile.Place(Source, Line)}, with --set" : InputFile.Place(Source, line));
        }
    }
}
