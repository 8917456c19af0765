using static Surrogate.Solvers.QueueField;

namespace Surrogate.Solvers;

/// <summary>How far a fitted system's figures may be off, for one class or for all together.</summary>
/// <param name="Model">For each field, at each load: how far the fitted system was from the log's replay.</param>
/// <param name="Log">Likewise: how far another log of the same traffic and length may be from this one.</param>
internal sealed record FitErrors(
    IReadOnlyDictionary<QueueField, double[]> Model,
    IReadOnlyDictionary<QueueField, double[]> Log
);

/// <summary>
/// What a system that was fitted to a log does not know. An error is a distance on the <see cref="ErrorScale"/>.
/// </summary>
/// <param name="Loads">The loads per server at which the errors were measured; rising.</param>
/// <param name="Overall">Also for a class that has none of its own.</param>
/// <param name="Classes">By name.</param>
internal sealed record FitUncertainty(double[] Loads, FitErrors Overall, IReadOnlyDictionary<string, FitErrors> Classes)
{
    /// <summary>The most that errors grow by, at loads above those measured.</summary>
    private const double MostGrowth = 4;

    /// <summary>Widens a result's intervals, and keeps each part beside them.</summary>
    public QueueResult Widen(QueueSystem system, QueueResult result)
    {
        Widen(system, result.Overall, Overall);
        foreach (var own in result.Classes)
        {
            Widen(system, own, own.Name is { } name ? Classes.GetValueOrDefault(name, Overall) : Overall);
        }

        if (system.Load > 1.01 * Loads[^1])
        {
            result.Warn(
                $"The fit was compared with its log up to a load of {Require.Show(Loads[^1])} per server, and this is "
                    + $"{Require.Show(Math.Round(system.Load, 3))}, so the intervals are a guess."
            );
        }

        return result;
    }

    // A loss that the system rules out is not in doubt.
    private static bool IsImpossible(QueueSystem system, MetricKey key) =>
        key.Field switch
        {
            LossProbability => system.Buffer is null && !system.HasPatience && system.Classes.All(c => c.AlwaysJoins),
            MeanWait or WaitProbability or MeanInQueue => system.Capacity == 0,
            _ => key.IsWaitPercentile && system.Capacity == 0,
        };

    private void Widen(QueueSystem system, QueueMetrics metrics, FitErrors errors)
    {
        foreach (var key in metrics.Keys.Where(key => !IsImpossible(system, key)).ToArray())
        {
            if (metrics[key] is not { } value)
            {
                continue;
            }

            var scale = key.IsWaitPercentile ? WaitScale(metrics, key, value) : ErrorScale.Of(key, system);
            double model = ErrorOf(key, errors.Model, system.Load);
            double log = ErrorOf(key, errors.Log, system.Load);
            var own = metrics.IntervalOf(key) ?? new(value, value);
            var (low, high) = scale.Widen(own, double.Hypot(model, log));
            metrics.Bound(key, low, high);
            metrics.SetParts(key, scale.Widen(own, model), scale.Widen(new(value, value), log));
        }
    }

    // A wait's percentile may be 0, and moves by as much as the response's.
    private static ErrorScale WaitScale(QueueMetrics metrics, MetricKey key, double wait)
    {
        double response = metrics[MetricKey.ResponsePercentile(key.Percent!.Value)] ?? wait;
        return new(Math.Max(response - wait, 1e-3 * response), IsShare: false);
    }

    // A figure that was not measured takes the error of those that it follows from, or is nearest to.
    private double ErrorOf(MetricKey key, IReadOnlyDictionary<QueueField, double[]> errors, double load)
    {
        double Of(QueueField field) => errors.TryGetValue(field, out double[]? row) ? Interpolate(row, load) : 0;

        return (key.Field, key.Level) switch
        {
            ({ } field, _) when errors.ContainsKey(field) => Of(field),
            (_, <= 0.5) => Of(P50Response),
            (_, < 0.95) => Math.Max(Of(P50Response), Of(P95Response)),
            (_, < 0.99) => Math.Max(Of(P95Response), Of(P99Response)),
            (_, { } level) => Of(P99Response) * Math.Log(1 - level) / Math.Log(0.01),
            (MeanInQueue, _) => Of(MeanWait) + Of(Throughput),
            (MeanInSystem, _) => Of(MeanResponse) + Of(Throughput),
            (MeanBusy, _) => Of(Throughput),
            (MeanResponse or MeanWait or Throughput, _) => 0,
            _ => Math.Max(Of(WaitProbability), Of(MeanWait)),
        };
    }

    private double Interpolate(double[] errors, double load)
    {
        int above = Array.FindIndex(Loads, measured => measured >= load);
        return above switch
        {
            0 => errors[0],
            > 0 => double.Lerp(
                errors[above - 1],
                errors[above],
                (load - Loads[above - 1]) / (Loads[above] - Loads[above - 1])
            ),

            // A queue feels an error in its load in inverse proportion to the capacity that is left.
            _ => errors[^1] * (Loads[^1] < 1 ? Math.Min(MostGrowth, (1 - Loads[^1]) / Math.Max(0, 1 - load)) : 1),
        };
    }
}
