namespace Surrogate.Solvers;

/// <summary>
/// The figures of a result, or of one of its classes or nodes, in a form that is the same for every kind of system.
/// Targets and sweeps read results through it.
/// </summary>
internal sealed class ResultPart(string? name = null)
{
    public const string Overall = "overall";

    public string? Name => name;

    /// <summary>A figure is null where the method says that it does not exist.</summary>
    public OrderedDictionary<string, Reading?> Figures { get; } = [];

    /// <summary>The fields that are lists of numbers.</summary>
    public OrderedDictionary<string, IReadOnlyList<double>> Series { get; } = [];

    /// <summary>The parts that stand alone, such as <see cref="Overall"/>.</summary>
    public OrderedDictionary<string, ResultPart> Parts { get; } = [];

    /// <summary>The parts that come in lists, such as the classes.</summary>
    public OrderedDictionary<string, ResultPart[]> Lists { get; } = [];

    /// <summary>Null where the figure does not exist, or the method does not give it.</summary>
    public Reading? this[FigureKey key]
    {
        get
        {
            var part = this;
            foreach (var (group, index) in key.Place)
            {
                part = index is { } position
                    ? part?.Lists.GetValueOrDefault(group)?.ElementAtOrDefault(position)
                    : part?.Parts.GetValueOrDefault(group);
            }

            return key.Aspect == FigureAspect.Value ? part?.Figures.GetValueOrDefault(key.Field)
                : part?.Numbers(key.Field, key.Aspect) is { } all && key.Element < all.Count ? Finite(all[key.Element])
                : null;
        }
    }

    public static ResultPart Of(PartMetrics metrics)
    {
        var part = new ResultPart(metrics.Name);
        foreach (var entry in metrics.Entries)
        {
            if (entry.List is { } list)
            {
                part.Series[entry.Field] = list;
            }
            else
            {
                part.With(entry.Field, entry.Value, entry.Interval);
            }
        }

        return part;
    }

    /// <summary>
    /// A field's list of numbers, or the two ends of its interval or its bounds; null if it has none.
    /// </summary>
    public IReadOnlyList<double>? Numbers(string field, FigureAspect aspect)
    {
        var figure = Figures.GetValueOrDefault(field);
        return aspect == FigureAspect.Series ? Series.GetValueOrDefault(field)
            : (aspect == FigureAspect.Bounds ? figure?.Bounds : figure?.Interval) is var (low, high) ? [low, high]
            : null;
    }

    public ResultPart With(string field, double? value, Interval? interval = null)
    {
        Figures[field] = value is { } number ? Finite(number, interval) : null;
        return this;
    }

    public ResultPart With(string group, ResultPart part)
    {
        Parts[group] = part;
        return this;
    }

    public ResultPart With(string group, IEnumerable<ResultPart> parts)
    {
        Lists[group] = [.. parts];
        return this;
    }

    public ResultPart WithBounds(string field, Interval? bounds)
    {
        if (Figures.GetValueOrDefault(field) is { } figure)
        {
            Figures[field] = figure with { Bounds = bounds };
        }

        return this;
    }

    private static Reading? Finite(double value, Interval? interval = null) =>
        double.IsFinite(value) ? new(value, interval) : null;
}
