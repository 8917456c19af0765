namespace Surrogate.Formats;

/// <summary>The names of a network's nodes, classes, regions or forks, in input order.</summary>
/// <param name="noun">What messages call one of them.</param>
internal sealed class NameList(string noun)
{
    private readonly List<string> names = [];
    private readonly Dictionary<string, int> places = [];

    public IReadOnlyList<string> All => names;

    /// <summary>
    /// Checks that <paramref name="list"/> holds mappings of <paramref name="fields"/>, and adds each one's name.
    /// </summary>
    public IReadOnlyList<Node> AddFrom(Node list, string[] fields, int most)
    {
        var items = list.AsList($"a list, with a mapping for each {noun}");
        if (items.Count == 0 || items.Count > most)
        {
            throw list.Error($"there are {items.Count}; give from 1 to {most}");
        }

        foreach (var item in items)
        {
            var name = item.AsMap(fields).Needed("name", $"the {noun} a name, by which other fields refer to it");
            if (!places.TryAdd(name.AsText(), names.Count))
            {
                throw name.Error($"{name.Shown} is used twice; give each {noun} a name of its own");
            }

            names.Add(name.AsText());
        }

        return items;
    }

    public int? Find(string name) => places.TryGetValue(name, out int place) ? place : null;

    /// <summary>The place of <paramref name="name"/>, which stands at <paramref name="where"/> in the file.</summary>
    public int IndexOf(string name, Node where) =>
        Find(name)
        ?? throw where.Error(
            $"there is no {noun} {Wording.Quote(name)}; "
                + $"{(names.Count == 0 ? "the file lists none" : Wording.Suggest(name, names))}"
        );

    /// <summary>
    /// The values of a mapping whose keys are these names, such as a routing row. Empty values are left out.
    /// </summary>
    /// <param name="map">Null gives nothing.</param>
    /// <param name="wanted">What each value is, such as "a probability".</param>
    public IEnumerable<(int Index, Node Value)> Entries(Node? map, string wanted) =>
        map is null ? []
        : map.Kind != NodeKind.Map ? throw map.Unexpected($"a mapping from each {noun}'s name to {wanted}")
        : map.Children.Where(value => value.Kind != NodeKind.Null).Select(value => (IndexOf(value.Key!, value), value));

    /// <summary>The routes in a routing row.</summary>
    public IEnumerable<NetworkRoute> Routes(string from, Node row) =>
        Entries(row, "a probability")
            .Select(step => new NetworkRoute(from, names[step.Index], step.Value.AsProbability()));
}
