namespace Surrogate.Formats;

/// <summary>The distinct values of a column, in any letter case, numbered as they come.</summary>
internal sealed class ClassNames
{
    private const string Blank = "(blank)";

    private readonly Dictionary<string, int> numbers = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> names = [];

    public IReadOnlyList<string> Names => names;

    /// <summary>Whether there were more than a system can have; the further ones got number 0.</summary>
    public bool Overflowed { get; private set; }

    public int NumberOf(Cell cell)
    {
        var name =
            cell.Kind == CellKind.Text ? cell.Text
            : cell.IsEmpty ? Blank
            : cell.ToString();
        if (
            numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out int number)
            || (Overflowed = names.Count == Limits.Classes)
        )
        {
            return number;
        }

        names.Add(name.ToString());
        return numbers[names[^1]] = names.Count - 1;
    }

    /// <summary>
    /// The classes in order of <paramref name="priority"/>, then as they came; and each number's position among them.
    /// </summary>
    public (LogClass[] Classes, byte[] Positions) Rank(IReadOnlyList<string> priority)
    {
        int Find(string name) =>
            numbers.TryGetValue(name, out int number)
                ? number
                : throw new InputException(
                    "--priority",
                    $"no request has the class {Wording.Quote(name)}; {Wording.Suggest(name, names)}"
                );

        int[] first = [.. priority.Select(Find).Distinct()];
        int[] order = [.. first.Union(Enumerable.Range(0, names.Count))];
        return (
            [.. order.Select((number, position) => new LogClass(names[number], Math.Min(position, first.Length)))],
            [.. names.Select((_, number) => (byte)Array.IndexOf(order, number))]
        );
    }
}
