using static Surrogate.Formats.LogNotes;

namespace Surrogate.Formats;

/// <summary>Counts the rows that were left out, by their reason.</summary>
internal sealed class SkippedRows
{
    private readonly OrderedDictionary<string, Kind> kinds = [];

    public long Count => kinds.Values.Sum(kind => kind.Count);

    /// <summary>Those that could not be read, as opposed to being no request.</summary>
    public long Faults => kinds.Values.Where(kind => kind.IsFault).Sum(kind => kind.Count);

    /// <summary>The values of --abandoned that would count some of them as arrivals.</summary>
    public List<string> AbandonedIf { get; } = [];

    /// <summary>Counts a row of a reason that is known already; false for a new one.</summary>
    public bool TryCount(string reason)
    {
        if (kinds.TryGetValue(reason, out var kind))
        {
            kind.Count++;
        }

        return kind is not null;
    }

    public void AddFirst(string reason, string place, bool isFault) => kinds[reason] = new(place, isFault);

    public override string ToString() =>
        string.Join(
            "; ",
            kinds.Select(kind => $"{Whole(kind.Value.Count)} × {kind.Key} (first at {kind.Value.First})")
        );

    private sealed record Kind(string First, bool IsFault)
    {
        public long Count { get; set; } = 1;
    }
}
