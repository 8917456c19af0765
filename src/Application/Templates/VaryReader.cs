namespace Surrogate.Application;

/// <summary>Reads the <c>vary</c> of a ranges file.</summary>
internal static class VaryReader
{
    private const int MostChoices = 16;
    private const string Wanted = "[low, high], one number, or {oneOf: [...]}";

    // They say how the rest is read, or what the result holds.
    private static readonly string[] Fixed = ["kind", "name", "timeUnit", "version", Percentile.ListField];

    /// <param name="vary">A mapping from paths to ranges.</param>
    /// <param name="system">The template's tree.</param>
    /// <param name="reader">Of its kind.</param>
    public static VariedField[] Read(Node vary, Node system, KindReader reader)
    {
        if (vary.Kind != NodeKind.Map || vary.Children.Count is 0 or > SystemTemplate.MostVaried)
        {
            throw vary.Error(
                $"give from 1 to {SystemTemplate.MostVaried} fields, each with its range, as in {{servers: [2, 40]}}"
            );
        }

        var tree = system.Clone();
        List<(Node Node, string Path)> seen = [];
        foreach (var node in vary.Children.Where(node => node.Key != VariedField.LoadPath))
        {
            string path = WholePath(node, tree, reader) + ".";
            bool Overlaps(string other) =>
                path.StartsWith(other, StringComparison.Ordinal) || other.StartsWith(path, StringComparison.Ordinal);
            if (seen.Find(other => Overlaps(other.Path)).Node is { } same)
            {
                throw node.Error($"{Wording.Quote(same.Key!)} varies this field too; keep one of them");
            }

            seen.Add((node, path));
        }

        return
        [
            .. vary.Children.Select(node => node.Kind == NodeKind.Map ? ReadChoices(node) : ReadRange(node, system)),
        ];
    }

    /// <summary>Marks the fields that take whole numbers only, which the kind's reader alone knows.</summary>
    public static SystemTemplate WithCounts(SystemTemplate template)
    {
        var systems = TemplateSystems.Of(template);
        bool RefusesHalves(int field, Func<VariedField, double> others)
        {
            double half = template.Vary[field].Low + 0.5;
            try
            {
                systems.Build([.. template.Vary.Select((varied, i) => i == field ? half : others(varied))]);
                return false;
            }
            catch (InputException error)
            {
                return error.Problem.StartsWith(
                    $"{Require.Show(half)} is not allowed; give a whole",
                    StringComparison.Ordinal
                );
            }
        }

        bool IsCount(VariedField varied, int field) =>
            varied.IsChoice
            || (
                double.IsInteger(varied.Low)
                && double.IsInteger(varied.High)
                && (RefusesHalves(field, other => other.Low) || RefusesHalves(field, other => other.High))
            );

        return template with
        {
            Vary = [.. template.Vary.Select((varied, field) => varied with { IsWhole = IsCount(varied, field) })],
        };
    }

    // Sets the field in the tree, so that a list's item is known by its position however it was named.
    private static string WholePath(Node node, Node tree, KindReader reader)
    {
        if (FieldPath.Parse(node.Key!, out int end) is not { } typed || end < node.Key!.Length)
        {
            throw node.Error("this is no path; give one as --set takes it, such as checkout.service.scv");
        }

        try
        {
            var path = reader.Expand(tree, typed);
            if (Fixed.Contains(path[0].Text) || path[^1].Text == "name")
            {
                throw new InputException("", "it cannot vary; give it in the system");
            }

            new Override(path, new(NodeKind.Number, node.Line)).ApplyTo(tree);
            return path.Aggregate(tree, (parent, step) => step.In(parent)!).Path;
        }
        catch (InputException error)
        {
            throw node.Error(Override.Blame(error, "it").Problem);
        }
    }

    private static VariedField ReadChoices(Node node)
    {
        if (node.Key == VariedField.LoadPath || node.Children is not [{ Key: "oneOf" } list])
        {
            throw node.Error(
                node.Key == VariedField.LoadPath
                    ? "a load takes a range; give [low, high], or one number"
                    : $"give {Wanted}; a field within another is named with a dot, as in service.scv"
            );
        }

        string[] choices =
        [
            .. list.AsList("a list of the values to choose from").Select(TemplateFile.ToJson).Distinct(),
        ];
        return choices.Length is 0 or > MostChoices
            ? throw list.Error($"there are {choices.Length}; give from 1 to {MostChoices}")
            : new(node.Key!, 0, choices.Length - 1, IsWhole: true, "", choices);
    }

    private static VariedField ReadRange(Node node, Node system)
    {
        var ends = node.Kind == NodeKind.List ? node.Children : [node, node];
        if (ends.Count != 2)
        {
            throw node.Error($"the list has {ends.Count} entries; give {Wanted}");
        }

        Amount ReadEnd(Node end) =>
            end.Kind == NodeKind.Text && Quantity.Parse(end.Text) is { Unit: "%" } percent
                ? new(Quantity.Tidy(percent.Number / 100), "")
                : Amount.Of(end, system) ?? throw end.Unexpected($"a number, a time or a rate, in {Wanted}");

        var (low, high) = (ReadEnd(ends[0]), ReadEnd(ends[1]));
        string? problem =
            low.Unit != high.Unit && low is not { Number: 0, Unit: "" }
                ? "its ends differ in kind; give both a unit of time, both a unit of rate, or neither"
            : low.Number > high.Number ? "its first end is above its second; give [low, high]"
            : node.Key == VariedField.LoadPath && (low.Number <= 0 || high.Unit.Length > 0 || high.Number > Limits.Load)
                ? $"a load is a plain number above 0 and up to {Require.Show(Limits.Load)}, such as 0.8"
            : null;
        return problem is null
            ? new(node.Key!, low.Number, high.Number, IsWhole: false, high.Unit, [])
            : throw node.Error(problem);
    }
}
