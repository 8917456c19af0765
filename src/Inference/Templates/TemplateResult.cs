using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>The figures that a <see cref="TemplateModel"/> has learned, for one system.</summary>
public sealed class TemplateResult : SystemResult
{
    internal TemplateResult(string? name, SystemTemplate template, IReadOnlyList<Reading> readings)
        : base(name, Methods.Surrogate)
    {
        Template = template;
        Readings = readings;
    }

    internal SystemTemplate Template { get; }

    /// <summary>One for each learned figure.</summary>
    internal IReadOnlyList<Reading> Readings { get; }

    /// <summary>One of <see cref="TemplateModel.Figures"/>.</summary>
    /// <exception cref="KeyNotFoundException">The model has not learned it.</exception>
    public double this[string figure] => Find(figure).Value;

    /// <summary>A figure's 95% interval.</summary>
    /// <exception cref="KeyNotFoundException">The model has not learned it.</exception>
    public Interval IntervalOf(string figure) => Find(figure).Interval.GetValueOrDefault();

    /// <summary>Each figure stands where the kind's own result has it, and a list keeps all its parts' names.</summary>
    internal override ResultPart ToParts()
    {
        var whole = new ResultPart(Name);
        foreach (var (learned, reading) in Template.Learn.Zip(Readings))
        {
            learned.Place.Aggregate(whole, Enter).With(learned.Field, reading.Value, reading.Interval);
        }

        return whole;
    }

    private static ResultPart Enter(ResultPart part, ResultStep step)
    {
        if (step.Index is not { } index)
        {
            part.Parts.TryAdd(step.Group, new());
            return part.Parts[step.Group];
        }

        part.Lists.TryAdd(step.Group, [.. step.Names.Select(name => new ResultPart(name))]);
        return part.Lists[step.Group][index];
    }

    private Reading Find(string figure)
    {
        for (int i = 0; i < Readings.Count; i++)
        {
            if (Template.Learn[i].Path == figure)
            {
                return Readings[i];
            }
        }

        throw new KeyNotFoundException(
            $"The model has no '{figure}'; it has {string.Join(", ", Template.Learn.Select(each => each.Path))}."
        );
    }
}
