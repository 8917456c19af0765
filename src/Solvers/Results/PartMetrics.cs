namespace Surrogate.Solvers;

/// <summary>
/// The figures of one part of a system, such as a node or a class. A figure is null where it does not exist, or where
/// the method does not give it.
/// </summary>
public abstract class PartMetrics
{
    private readonly List<Entry> entries = [];

    private protected PartMetrics(string? name) => Name = name;

    /// <summary>The part's name, if it has one.</summary>
    public string? Name { get; }

    /// <summary>The fields that the method gives, in the order in which they were first set.</summary>
    internal IReadOnlyList<Entry> Entries => entries;

    internal bool HasIntervals => entries.Exists(entry => entry.Interval is not null);

    /// <summary>A figure by its name in the JSON result, such as <c>meanResponse</c>.</summary>
    internal double? this[string field] => Find(field) is { Value: var value } && !double.IsNaN(value) ? value : null;

    /// <summary>A figure's 95% interval; null where it is exact or absent.</summary>
    /// <param name="field">The name of its property, as from <c>nameof</c>, or its name in the JSON result.</param>
    public Interval? IntervalOf(string field) =>
        entries.Find(entry => entry.Field.Equals(field, StringComparison.OrdinalIgnoreCase))?.Interval;

    /// <summary>Whether the method gives this field, even if only to say that the figure does not exist.</summary>
    internal bool Has(string field) => Find(field) is not null;

    internal IReadOnlyList<double>? ListOf(string field) => Find(field)?.List;

    /// <summary>
    /// How far the figure's interval reaches, as a share of it; infinite where the figure does not exist.
    /// </summary>
    internal double ReachOf(string field) =>
        this[field] is not { } value ? double.PositiveInfinity
        : IntervalOf(field) is { } interval && interval.High > interval.Low ? interval.Reach(value)
        : 0;

    /// <summary>Gives a figure; NaN says that it does not exist. Its interval is stretched to hold it.</summary>
    internal void Set(string field, double value, Interval? interval = null)
    {
        Interval? stretched =
            interval is var (low, high) && !double.IsNaN(value)
                ? new(Math.Min(low, value), Math.Max(high, value))
                : null;
        Put(new(field, value, stretched, null));
    }

    /// <summary>Gives a list of figures, such as moments or a distribution; null says that it does not exist.</summary>
    internal void SetList(string field, IReadOnlyList<double>? values) => Put(new(field, double.NaN, null, values));

    private Entry? Find(string field) => entries.Find(entry => entry.Field == field);

    private void Put(Entry entry)
    {
        if (entries.FindIndex(old => old.Field == entry.Field) is >= 0 and var index)
        {
            entries[index] = entry;
        }
        else
        {
            entries.Add(entry);
        }
    }

    internal sealed record Entry(string Field, double Value, Interval? Interval, IReadOnlyList<double>? List);
}
