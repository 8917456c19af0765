using System.Runtime.CompilerServices;
using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// A learned figure before calibration. Its spread is on its field's own scale: log odds for a probability, else log.
/// </summary>
/// <param name="Value">The figure.</param>
/// <param name="Spread">Its typical error; 0 where it is exact.</param>
/// <param name="Resolution">What the labels are too short to tell from 0, and so a margin on both sides.</param>
internal readonly record struct LearnedFigure(double Value, double Spread, double Resolution = 0)
{
    /// <summary>The interval that reaches <paramref name="halfWidth"/> each way on the field's scale.</summary>
    public Interval Around(CalibratedField field, double halfWidth)
    {
        double factor = Math.Exp(Math.Min(halfWidth, 30));
        var (low, high) = field.IsProbability()
            ? (Value / (Value + (1 - Value) * factor), Value / (Value + (1 - Value) / factor))
            : (Value / factor, Value * factor);
        return new(
            Math.Max(0, low - Resolution),
            Math.Min(field.IsProbability() ? 1 : double.MaxValue, high + Resolution)
        );
    }

    /// <summary>
    /// The least half-width at which <see cref="Around"/> holds the value plus <paramref name="distance"/>.
    /// </summary>
    public double HalfWidthFor(CalibratedField field, double distance)
    {
        double edge = Value + Math.CopySign(Math.Max(0, Math.Abs(distance) - Resolution), distance);
        return edge == Value
            ? 0
            : Math.Abs(
                field.IsProbability()
                    ? Math.Log(edge / (1 - edge)) - Math.Log(Value / (1 - Value))
                    : Math.Log(edge / Value)
            );
    }
}

/// <summary>A row's learned fields, by <see cref="QueueField"/>. Little's law gives the others.</summary>
[InlineArray(Fields)]
internal struct RowEstimate
{
    public const int Fields = (int)QueueField.LossProbability + 1;

    private LearnedFigure first;
}
