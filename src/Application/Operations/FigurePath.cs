using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// A figure as a target or <c>--show</c> names it. A bare field means <c>overall</c>, and the name of a class or node
/// is enough.
/// </summary>
internal sealed record FigurePath(string Text, PathStep[] Path)
{
    public const string Option = "--show";
    public const string Intervals = "intervals";
    public const string Bounds = "bounds";

    public string Field => Path[^1].Text;

    public Measure Measure => Figure.MeasureOf(Field);

    public static FigurePath Parse(string text) =>
        FieldPath.Parse(text, out int end) is { } path && end == text.Length
            ? new(text.Trim(), AskedPercentiles.JoinDecimals(path))
            : throw new InputException(
                Option,
                $"{Wording.Quote(text)} is no path; give a figure such as p95Response or checkout.meanWait"
            );

    /// <summary>Null where the result has no place for the figure.</summary>
    public FigureKey? KeyIn(ResultPart result) => Walk(result).Key;

    /// <summary>Null where the point has no such figure. Points may differ in their classes and nodes.</summary>
    public Reading? In(SweepPoint point) =>
        point.Figures is { } result && KeyIn(result) is { } key ? result[key] : null;

    /// <summary>Why <paramref name="result"/> has no place for the figure; null if it has.</summary>
    public string? Lack(ResultPart result)
    {
        var (key, part, rest) = Walk(result);
        if (key is not null)
        {
            return null;
        }

        var list = rest.Length > 1 ? part.Lists.GetValueOrDefault(rest[0].Text) : null;
        var (typed, names) =
            rest.Length == 1 ? (Field, NumbersIn(part).Concat(Path.Length == 1 ? NumbersIn(result) : []))
            : list is not null ? (rest[1].Text, NamesIn(list))
            : part == result ? (rest[0].Text, result.Lists.Values.SelectMany(NamesIn).Append(ResultPart.Overall))
            : (rest[0].Text, part.Lists.Keys.Concat(part.Parts.Keys).Concat(part.Series.Keys));
        string[] known = [.. names.Distinct().Except([typed])];
        string advice = known.Length > 0 ? Wording.Suggest(typed, known) : "--json shows what it has";
        return $"the result has no {(rest.Length == 1 ? "figure" : "part")} {Wording.Quote(typed)}; {advice}";
    }

    private static IEnumerable<string> NumbersIn(ResultPart part) =>
        part.Figures.Where(figure => figure.Value is not null).Select(figure => figure.Key);

    private static IEnumerable<string> NamesIn(ResultPart[] list) => list.Select(item => item.Name).OfType<string>();

    private static int? Find(PathStep step, ResultPart[] list) =>
        step.Index < list.Length ? step.Index
        : Array.FindIndex(list, item => item.Name == step.Text) is >= 0 and var index ? index
        : null;

    private static FigureKey? KeyAt(List<(string, int?)> place, ResultPart part, PathStep[] steps)
    {
        FigureKey? key = steps switch
        {
            [var field] => new(place, field.Text),
            [var field, { Index: { } index }] => new(place, field.Text, FigureAspect.Series, index),
            [{ Text: Intervals }, var field, { Index: { } end }] => new(place, field.Text, FigureAspect.Interval, end),
            [{ Text: Bounds }, var field, { Index: { } end }] => new(place, field.Text, FigureAspect.Bounds, end),
            _ => null,
        };
        bool exists =
            key?.Aspect == FigureAspect.Value
                ? part.Figures.ContainsKey(key.Field)
                : key is not null && key.Element < part.Numbers(key.Field, key.Aspect)?.Count;
        return exists ? key : null;
    }

    // The path with what may be left out put in.
    private PathStep[] StepsIn(ResultPart result)
    {
        string first = Path[0].Text;
        bool isWhole =
            Path.Length == 1
                ? result.Figures.ContainsKey(first)
                : result.Parts.ContainsKey(first) || result.Lists.ContainsKey(first) || first == Intervals;
        var name = Path[0] with { Quoted = true };
        return isWhole && !Path[0].Quoted ? Path
            : Path.Length == 1 ? [new(ResultPart.Overall), .. Path]
            : result.Lists.Keys.FirstOrDefault(group => Find(name, result.Lists[group]) is not null) is { } found
                ? [new(found), name, .. Path[1..]]
            : Path;
    }

    // The key, or else the last part on the way to it and the steps that lead nowhere from there.
    private (FigureKey? Key, ResultPart Part, PathStep[] Remaining) Walk(ResultPart result)
    {
        List<(string, int?)> place = [];
        var part = result;
        var steps = StepsIn(result);
        while (true)
        {
            string group = steps[0].Text;
            if (steps.Length > 1 && part.Parts.TryGetValue(group, out var inner))
            {
                place.Add((group, null));
                part = inner;
                steps = steps[1..];
            }
            else if (
                steps.Length > 2
                && part.Lists.TryGetValue(group, out var list)
                && Find(steps[1], list) is { } index
            )
            {
                place.Add((group, index));
                part = list[index];
                steps = steps[2..];
            }
            else
            {
                return (KeyAt(place, part, steps), part, steps);
            }
        }
    }
}
