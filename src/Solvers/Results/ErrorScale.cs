using static Surrogate.Solvers.QueueField;

namespace Surrogate.Solvers;

/// <summary>
/// The scale on which errors are measured: a figure's logarithm, or a share's log-odds. A small distance on it
/// is a relative error.
/// </summary>
/// <param name="Offset">Is added first, so that figures near 0 are all alike.</param>
/// <param name="IsShare">Whether the figure runs from 0 to 1.</param>
internal readonly record struct ErrorScale(double Offset, bool IsShare)
{
    private const double Negligible = 1e-3;

    public static ErrorScale Of(MetricKey key, QueueSystem system) =>
        key.Field switch
        {
            WaitProbability or LossProbability or AbandonProbability or ServiceLevel or OnTimeProbability => new(
                Negligible,
                IsShare: true
            ),
            MeanInQueue => new(Negligible * system.MeanService * system.TotalRate, IsShare: false),
            Throughput or MeanBusy or MeanInSystem => new(1 / Limits.Magnitude, IsShare: false),
            _ => new(Negligible * system.MeanService, IsShare: false),
        };

    public double Place(double value) => Math.Log((value + Offset) / (IsShare ? 1 - value + Offset : 1));

    public Interval Widen(Interval interval, double error) =>
        new(
            Math.Min(interval.Low, ValueAt(Place(interval.Low) - error)),
            Math.Max(interval.High, ValueAt(Place(interval.High) + error))
        );

    public double ValueAt(double place) =>
        IsShare
            ? Math.Clamp((1 + 2 * Offset) / (1 + Math.Exp(-place)) - Offset, 0, 1)
            : Math.Max(0, Math.Exp(place) - Offset);
}
