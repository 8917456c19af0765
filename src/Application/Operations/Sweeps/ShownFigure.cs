using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// A figure by its path in a result. A bare field means <c>overall</c>, and the name of a class or node is enough.
/// </summary>
internal sealed record ShownFigure(string Text, PathStep[] Path)
{
    public const string Option = "--show";

    // Where a name alone is looked for, in this order.
    private static readonly string[] NamedLists = ["classes", "chains", "nodes", "forks", "regions"];

    public string Field => Path[^1].Text;

    public Measure Measure => Figure.MeasureOf(Field);

    public static ShownFigure Parse(string text) =>
        FieldPath.Parse(text, out int end) is { } path && end == text.Length
            ? new(text.Trim(), AskedPercentiles.JoinDecimals(path))
            : throw new InputException(
                Option,
                $"{Wording.Quote(text)} is no path; give a figure such as p95Response or checkout.meanWait"
            );

    /// <summary>Null where the point has no such figure.</summary>
    public Reading? In(SweepPoint point) => In(point.Result);

    /// <summary>Null where there is no result, or it has no such figure.</summary>
    public Reading? In(Node? result) =>
        result is not null && Walk(result, out _) is { Kind: NodeKind.Number } figure
            ? new(figure.Number, Ends(figure, "intervals"))
            : null;

    /// <summary>
    /// The limits that the result itself sets on the figure, whatever its method; null where it sets none.
    /// </summary>
    public Interval? BoundsIn(Node? result) =>
        result is not null && Walk(result, out _) is { } figure ? Ends(figure, "bounds") : null;

    /// <summary>The figure as a table shows it.</summary>
    public string Cell(Node? result, TimeUnit? unit, bool withInterval) =>
        In(result) is var (value, interval)
            ? ResultText.Field(Field, value, withInterval ? interval : null, unit)
            : "-";

    /// <summary>Why <paramref name="result"/> has no place for it; null if it has.</summary>
    public string? Lack(Node result)
    {
        if (Walk(result, out var last) is { Kind: NodeKind.Number or NodeKind.Null })
        {
            return null;
        }

        var steps = StepsIn(result);
        int depth = 0;
        for (var node = last; node != result; node = node.Parent!)
        {
            depth++;
        }

        bool lacksField = depth >= steps.Length - 1 || Path.Length == 1;
        var (typed, names) = lacksField
            ? (
                Field,
                last.Children.Concat(Path.Length == 1 ? result.Children : [])
                    .Where(n => n.Kind == NodeKind.Number)
                    .Select(n => n.Key)
            )
            : (
                steps[depth].Text,
                last == result ? Lists(result).SelectMany(NamesIn).Append("overall")
                : last.Kind == NodeKind.List ? NamesIn(last)
                : last.Children.Where(n => n.Kind is NodeKind.List or NodeKind.Map).Select(n => n.Key)
            );
        string[] known = [.. names.OfType<string>().Distinct()];
        string advice = known.Length > 0 ? Wording.Suggest(typed, known) : "--json shows what it has";
        return $"the result has no {(lacksField ? "figure" : "part")} {Wording.Quote(typed)}; {advice}";
    }

    private static IEnumerable<string?> NamesIn(Node list) => list.Children.Select(item => item["name"]?.Text);

    private static IEnumerable<Node> Lists(Node result) => NamedLists.Select(key => result[key]).OfType<Node>();

    private Interval? Ends(Node figure, string group) =>
        figure.Parent![group]?[Field]?.Children is [var low, var high]
            ? new(low.Number, high.Kind == NodeKind.Null ? double.PositiveInfinity : high.Number)
            : null;

    private PathStep[] StepsIn(Node result)
    {
        var name = Path[0] with { Quoted = true };
        return !Path[0].Quoted && result.Find(name.Text) is not null ? Path
            : Path.Length == 1 ? [new("overall"), .. Path]
            : Lists(result).FirstOrDefault(list => name.In(list) is not null) is { } found
                ? [new(found.Key!), name, .. Path[1..]]
            : Path;
    }

    private Node? Walk(Node result, out Node last)
    {
        last = result;
        foreach (var step in StepsIn(result))
        {
            if (step.In(last) is not { } next)
            {
                return null;
            }

            last = next;
        }

        return last;
    }
}
