namespace Surrogate.Formats;

/// <summary>A forecast that was saved as JSON, JSON Lines or YAML, with a record for each row.</summary>
/// <param name="documents">At its first.</param>
internal sealed class RecordRows(IEnumerator<Document> documents) : RowSource
{
    private const int MostColumns = 1000;

    // No record of a forecast is longer, and a long system is not worth parsing twice.
    private const int LongestRecord = 8 << 10;

    private readonly List<string> names = [];
    private Node? record;

    public override IReadOnlyList<string> Names => names;

    public override int Width => names.Count;

    public override Cell this[int column] =>
        record?[names[column]] switch
        {
            { Kind: NodeKind.Number } value => new(CellKind.Number, value.Number),
            { Kind: NodeKind.Text } value => new(value.Text),
            _ => default,
        };

    /// <summary>Whether it is no system as it stands, but has the headers of a forecast.</summary>
    public static bool StartsForecast(Document first, KindReader queue)
    {
        try
        {
            return !first.IsRow && first.Json.Length <= LongestRecord && first.Read(root => IsRecord(root, queue));
        }
        catch (InputException)
        {
            return false;
        }
    }

    public override bool Read()
    {
        if (Number > 0 && !documents.MoveNext())
        {
            return false;
        }

        Number = Math.Max(Number + 1, documents.Current.Line);
        try
        {
            record = documents.Current.Read(root => root);
            Flaw = IsFlat(record) ? null : "it is no record of single values, as the forecast's first is";
        }
        catch (InputException error)
        {
            record = null;
            Flaw = error.Problem;
        }

        if (Flaw is null)
        {
            names.AddRange([.. record!.Children.Select(field => field.Key!).Except(names).Take(MostColumns - Width)]);
        }

        return true;
    }

    private static bool IsFlat(Node root) =>
        root.Kind == NodeKind.Map && root.Children.All(field => field.Kind is not (NodeKind.List or NodeKind.Map));

    private static bool IsRecord(Node root, KindReader queue)
    {
        if (root["kind"] is not null || !IsFlat(root))
        {
            return false;
        }

        string[] keys = [.. root.Children.Select(field => field.Key!)];
        string[] foreign = [.. keys.Except(queue.Fields)];
        bool hasStart = root["interval"]?.Text is [_, _, ':', _, _] or [_, ':', _, _];
        return (hasStart || foreign.Length > 0) && HasPlannersWords(keys, foreign, hasStart);
    }

    private static bool HasPlannersWords(string[] keys, string[] foreign, bool hasStart)
    {
        var titles = Array.ConvertAll(foreign, ColumnTitle.Parse);
        return titles.Any(title => PlannerWords.CallsRank(title) > 0 || PlannerWords.HandleTimeRank(title) > 0)
            || (keys.Contains("calls") && (hasStart || titles.Any(PlannerWords.IsStart)));
    }
}
