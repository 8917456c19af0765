using Surrogate.Planning;

namespace Surrogate.Formats;

/// <summary>A figure by its path in a result. A bare field means <c>overall</c>, and a class's name is enough.</summary>
internal sealed record ShownFigure(string Text, PathStep[] Path)
{
    public const string Option = "--show";

    public string Field => Path[^1].Text;

    public Measure Measure => Figure.MeasureOf(Field);

    public static ShownFigure Parse(string text) => FieldPath.Parse(text, out int end) is { } path && end == text.Length
        ? new(text.Trim(), path)
        : throw new InputException(Option, $"{Wording.Quote(text)} is no path; give a figure such as p95Response or checkout.meanWait");

    /// <summary>Null where the point has no such figure.</summary>
    public Reading? In(SweepPoint point)
    {
        if (point.Result is not { } result || Walk(result, out _) is not { Kind: NodeKind.Number } figure)
        {
            return null;
        }

        var ends = figure.Parent!["intervals"]?[Field]?.Children;
        return new(figure.Number, ends is [var low, var high] ? new(low.Number, high.Number) : null);
    }

    /// <summary>Why <paramref name="result"/> has no place for it; null if it has.</summary>
    public InputException? Check(Node result)
    {
        if (Walk(result, out var last) is { Kind: NodeKind.Number or NodeKind.Null })
        {
            return null;
        }

        bool lacksField = Path.Length == 1 || (last.Kind == NodeKind.Map && last != result);
        var (typed, names) = lacksField
            ? (Field,
                last.Children.Concat(Path.Length == 1 ? result.Children : []).Where(n => n.Kind == NodeKind.Number).Select(n => n.Key))
            : (Path[^2].Text,
                (last == result ? result["classes"] : last)?.Children.Select(item => item["name"]?.Text).Append("overall") ?? []);
        string[] known = [.. names.OfType<string>()];
        string advice = known.Length > 0 ? Wording.Suggest(typed, known) : "--json shows what it has";
        return new(
            "", $"{Option} {Wording.Quote(Text)}: the result has no {(lacksField ? "figure" : "part")} {Wording.Quote(typed)}; {advice}");
    }

    private Node? Walk(Node result, out Node last)
    {
        PathStep[] steps = !Path[0].Quoted && result.Find(Path[0].Text) is not null ? Path
            : Path.Length == 1 ? [new("overall"), .. Path]
            : [new("classes"), Path[0] with { Quoted = true }, .. Path[1..]];
        last = result;
        foreach (var step in steps)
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
