namespace Surrogate.Formats;

/// <summary>The distinct values of a column, in any letter case and spacing, numbered as they come.</summary>
internal sealed class ClassNames
{
    private const string Blank = "(blank)";

    private readonly Dictionary<string, int> numbers = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> names = [];

    public IReadOnlyList<string> Names => names;

    /// <summary>Whether there were more than a system can have; the further ones got number 0.</summary>
    public bool Overflowed { get; private set; }

    /// <summary>
    /// A name without what a reader cannot see: any run of blanks, no-break ones too, is one space, and characters of
    /// no width are gone.
    /// </summary>
    public static string Plain(string name) =>
        string.Join(
            ' ',
            string.Concat(
                    name.Where(letter =>
                        letter is not ('\u200B' or '\u2060' or '\uFEFF' or '\u00AD' or '\u200E' or '\u200F')
                    )
                )
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        );

    public int NumberOf(Cell cell)
    {
        var name =
            cell.Kind == CellKind.Text ? cell.Text
            : cell.IsEmpty ? Blank
            : cell.ToString();
        if (numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out int number) || Overflowed)
        {
            return number;
        }

        string plain = Plain(name.ToString()) is { Length: > 0 } visible ? visible : Blank;
        if (numbers.TryGetValue(plain, out number) || (Overflowed = names.Count == Limits.Classes))
        {
            return number;
        }

        names.Add(plain);
        return numbers[plain] = names.Count - 1;
    }

    /// <summary>
    /// The classes in order of <paramref name="priority"/>, then as they came; and each number's position among them.
    /// </summary>
    public (LogClass[] Classes, byte[] Positions) Rank(IReadOnlyList<string> priority)
    {
        int Find(string name) =>
            numbers.TryGetValue(Plain(name), out int number)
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
