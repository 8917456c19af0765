namespace Surrogate.Formats;

/// <summary>Reads <c>percentiles</c>, for each kind of system that lists it among its fields.</summary>
internal static class PercentilesReader
{
    /// <summary>
    /// Takes a list, one percentage, or several in one text, as a table's cell or the command line has them.
    /// </summary>
    public static double[] Read(Node root) =>
        root[Percentile.ListField] switch
        {
            null => [],
            { Kind: NodeKind.List } list => [.. list.Children.Select(ReadOne)],
            { Kind: NodeKind.Text } text => Parse(text.Text, Percentile.ListField),
            var one => [ReadOne(one)],
        };

    /// <summary>Percentages between commas, semicolons or spaces, such as <c>90,99.9</c> or <c>p90 p999</c>.</summary>
    public static double[] Parse(string text, string field) =>
        text.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries) is [_, ..] items
            ? Array.ConvertAll(items, item => ParseOne(item, field))
            : throw new InputException(field, "it is empty; give percentages, such as 90,99.9");

    /// <summary>Adds percentiles to those that the system asks for already.</summary>
    public static void Ask(Node root, IEnumerable<double> percents) =>
        Setting([.. Read(root), .. percents]).ApplyTo(root);

    /// <summary>The change that makes a system ask for these percentiles.</summary>
    public static Override Setting(IEnumerable<double> percents)
    {
        var list = new Node(NodeKind.List, Node.Overridden);
        foreach (double percent in percents)
        {
            list.Add(null, new(NodeKind.Number, Node.Overridden) { Number = percent });
        }

        return new([new(Percentile.ListField)], list);
    }

    private static double ReadOne(Node item) =>
        item.IsNumber(out double percent)
            ? Percentile.Check(item.Path, percent)
            : ParseOne(item.AsText().Trim(), item.Path);

    private static double ParseOne(string text, string field) =>
        Percentile.FromPrefix(text)
        ?? (
            NodeValues.TryParseNumber(text.TrimStart('p').TrimEnd('%'), out double percent)
                ? Percentile.Check(field, percent)
                : throw new InputException(
                    field,
                    $"{Wording.Quote(text)} is not allowed; give a percentage, such as 90 or 99.9"
                )
        );
}
