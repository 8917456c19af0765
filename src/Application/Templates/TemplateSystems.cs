using System.Runtime.CompilerServices;
using System.Text;
using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>The systems that a template stands for: from a point to its system, and back. Thread-safe.</summary>
internal sealed class TemplateSystems
{
    private const int MostSteps = 3;

    private static readonly ConditionalWeakTable<SystemTemplate, TemplateSystems> Known = [];

    private readonly SystemTemplate template;
    private readonly Node root;
    private readonly KindReader reader;

    // For each varied field, its whole path and its choices. The load has no path.
    private readonly PathStep[][] paths;
    private readonly Node[][] choices;

    private TemplateSystems(SystemTemplate template)
    {
        this.template = template;
        root = Parse(template.System);
        reader = SystemReader.Prepare(root, []).Reader;
        paths = [.. template.Vary.Select(varied => varied.IsLoad ? [] : reader.Expand(root, StepsOf(varied.Path)))];
        choices =
        [
            .. template.Vary.Select(varied => Parse($"[{string.Join(',', varied.Choices)}]").Children.ToArray()),
        ];
        Array.ForEach([.. choices.SelectMany(all => all)], choice => choice.MoveTo(Node.Overridden));
    }

    /// <summary>The position among the rates of one that only the load changes; -1 if there is none.</summary>
    public int FixedRate
    {
        get
        {
            var tree = root.Clone();
            for (int i = 0; i < paths.Length; i++)
            {
                Apply(tree, i, template.Vary[i].High);
            }

            return reader
                .RatesIn(tree)
                .ToList()
                .FindIndex(rate => rate.Value.Line != Node.Overridden && Amount.Of(rate.Value, tree)?.Number > 0);
        }
    }

    public static TemplateSystems Of(SystemTemplate template) => Known.GetValue(template, each => new(each));

    /// <summary>Multiplies every rate in a system's tree.</summary>
    public static void ScaleRates(Node tree, KindReader reader, double factor)
    {
        foreach (var (node, isGap) in reader.RatesIn(tree).ToArray())
        {
            if (Amount.Of(node, tree) is { } amount)
            {
                double scaled = Quantity.Tidy(isGap ? amount.Number / factor : amount.Number * factor);
                node.ReplaceWith((amount with { Number = scaled }).ToNode(node.Line));
            }
        }
    }

    /// <summary>The <c>point</c> of a request.</summary>
    /// <exception cref="InputException">It is none of the template's.</exception>
    public double[] ReadPoint(Node request)
    {
        var node = request.Needed("point", "a number for each varied field");
        double[] point = node.AsNumbers();
        return point.Length == paths.Length && template.Vary.Zip(point).All(pair => pair.First.Holds(pair.Second))
            ? point
            : throw node.Error("it lies outside the template's ranges");
    }

    /// <summary>A point's system, with its <see cref="LoadedSystem.Tree"/>.</summary>
    /// <exception cref="InputException">It is invalid.</exception>
    public LoadedSystem Build(IReadOnlyList<double> point)
    {
        var tree = root.Clone();
        for (int i = 0; i < paths.Length; i++)
        {
            Apply(tree, i, point[i]);
        }

        var system = SystemReader.Read(tree, []);

        // An engine's load is not quite in proportion to its rates, and takes a second step.
        for (int step = 0; template.LoadIndex is >= 0 and var index; step++)
        {
            double factor = system.Load is > 0 and var load
                ? point[index] / load
                : throw new InputException(VariedField.LoadPath, $"this {reader.Name} has none to vary; leave it out");
            if (Math.Abs(factor - 1) < 1e-9)
            {
                break;
            }

            if (step == MostSteps)
            {
                throw new InputException(
                    VariedField.LoadPath,
                    "it is reached by multiplying every rate, so give all arrivals by a rate or a mean gap"
                );
            }

            ScaleRates(tree, reader, factor);
            system = SystemReader.Read(tree, []);
        }

        return system;
    }

    /// <summary>
    /// The point that a system stands at, or else the first field that makes it none of the template's.
    /// </summary>
    /// <param name="given">Its tree, which is left as it is.</param>
    /// <param name="load">As <see cref="LoadedSystem.Load"/>.</param>
    /// <param name="unit">Of its times.</param>
    public (double[]? Point, RangeMiss? Miss) Locate(Node given, double? load, TimeUnit? unit)
    {
        var tree = given.Clone();
        var expected = root.Clone();
        PathStep[] kind = [new("kind")];
        var miss =
            new SystemDifference(root, []).Find(SystemDifference.At(tree, kind), SystemDifference.At(root, kind))
            ?? FindOtherUnit(unit)
            ?? FindOtherPercentile(tree);
        var difference = new SystemDifference(root, miss is null && template.LoadIndex >= 0 ? Unscale(tree) : []);
        double[] point = new double[paths.Length];
        for (int i = 0; i < paths.Length && miss is null; i++)
        {
            var varied = template.Vary[i];
            var node = varied.IsLoad ? null : SystemDifference.At(tree, paths[i]);
            double? value =
                varied.IsLoad ? load
                : varied.IsChoice ? FindChoice(i, node, expected, difference)
                : Amount.Of(SystemDifference.Shortest(node), root)?.Number;
            if (value is null)
            {
                miss = new(varied.Path, $"is {node?.Shown ?? "left out"}, and the model knows {varied.Range}");
            }
            else
            {
                Apply(expected, i, point[i] = value.Value);
            }
        }

        miss ??= difference.Find(tree, expected);
        return (miss is null ? point : null, miss);
    }

    private static Node Parse(string json) => JsonParser.Parse(Encoding.UTF8.GetBytes(json), "the template", 1);

    private static PathStep[] StepsOf(string path) =>
        FieldPath.Parse(path, out _) ?? throw new InputException("vary", $"{Wording.Quote(path)} is no path");

    private void Apply(Node tree, int field, double value)
    {
        var varied = template.Vary[field];
        if (!varied.IsLoad)
        {
            var node = varied.IsChoice
                ? choices[field][(int)value]
                : new Amount(value, varied.Unit).ToNode(Node.Overridden);
            new Override(paths[field], node).ApplyTo(tree);
        }
    }

    private double? FindChoice(int field, Node? given, Node expected, SystemDifference difference)
    {
        for (int choice = 0; choice < choices[field].Length; choice++)
        {
            Apply(expected, field, choice);
            if (difference.Find(given, SystemDifference.At(expected, paths[field])) is null)
            {
                return choice;
            }
        }

        return null;
    }

    private RangeMiss? FindOtherUnit(TimeUnit? unit) =>
        unit?.Symbol == template.TimeUnit
            ? null
            : new("timeUnit", $"is {unit?.Symbol ?? "unnamed"}, and the model's is {template.TimeUnit ?? "unnamed"}");

    private RangeMiss? FindOtherPercentile(Node tree) =>
        PercentilesReader.Read(tree).Except(PercentilesReader.Read(root)).ToArray() is [var percent, ..]
            ? new(Percentile.ListField, $"asks for {Require.Show(percent)}, which the model has not learned")
            : null;

    // Takes the load's factor out of a system's rates again, and gives those rates.
    private Node[] Unscale(Node tree)
    {
        int place = FixedRate;
        var (own, isGap) = reader.RatesIn(tree).ElementAtOrDefault(place);
        double? ratio =
            Amount.Of(reader.RatesIn(root).ElementAtOrDefault(place).Value, root)?.Number
            / Amount.Of(own, root)?.Number;
        if (ratio is > 0 and < double.PositiveInfinity)
        {
            ScaleRates(tree, reader, isGap ? 1 / ratio.Value : ratio.Value);
        }

        return [.. reader.RatesIn(tree).Select(rate => rate.Value)];
    }
}
