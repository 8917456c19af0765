using System.Runtime.CompilerServices;
using Surrogate.Solvers;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Inference;

/// <summary>Everything that a model file holds. Immutable.</summary>
/// <param name="Ranges">One for each dataset with ranges of its own; a system must lie wholly within one.</param>
/// <param name="LossLimit">What the classifier was trained for.</param>
/// <param name="Learner">From features to outputs.</param>
/// <param name="Calibration">From spreads to intervals.</param>
internal sealed record LearnedModel(
    IReadOnlyList<SystemRanges> Ranges,
    double LossLimit,
    Learner Learner,
    Calibration Calibration
)
{
    /// <summary>
    /// Fills each row's figures before calibration, and the learner's outputs. No learner gives the analytic
    /// approximation.
    /// </summary>
    [SkipLocalsInit]
    public static void Estimate(
        Learner? learner,
        QueueSystem system,
        Span<float> outputs,
        Span<RowEstimate> rows,
        Span<ClassOutcome> outcomes
    )
    {
        Span<float> features = stackalloc float[rows.Length * QueueFeatures.Count];
        Span<CongestionParameters> approximations = stackalloc CongestionParameters[rows.Length];
        QueueFeatures.Write(system, features, approximations);
        outputs.Clear();
        learner?.Evaluate(features, outputs);
        Decoder.Decode(system, approximations, outputs, rows, outcomes);
    }

    /// <summary>Why the model cannot answer for a system; null if it can.</summary>
    public RangeMiss? FindMiss(QueueSystem system)
    {
        RangeMiss? first = null;
        for (int i = 0; i < Ranges.Count; i++)
        {
            if (RangeMiss.Find(Ranges[i], system) is not { } miss)
            {
                return null;
            }

            first ??= miss;
        }

        return first;
    }

    /// <summary>The full result for a system within the ranges.</summary>
    [SkipLocalsInit]
    public QueueResult Answer(QueueSystem system, double lossLimit)
    {
        int classes = system.Classes.Count;
        Span<float> outputs = stackalloc float[(classes + 1) * Outputs.Count];
        Span<RowEstimate> rows = stackalloc RowEstimate[classes + 1];
        Span<ClassOutcome> outcomes = stackalloc ClassOutcome[classes];
        Estimate(Learner, system, outputs, rows, outcomes);
        var result = ClassOutcomes.ToResult(system, Methods.Surrogate, outcomes, lossLimit);
        double leastBusy = 0;
        double mostBusy = 0;
        for (int k = 0; k < classes; k++)
        {
            double service = system.Classes[k].Service.Mean;
            var throughput = Complete(result.Classes[k], rows[k], overall: false, system.Rates[k], service);
            result
                .Classes[k]
                .Bound(MeanBusy, throughput.Low * service, Math.Min(system.Servers, throughput.High * service));
            leastBusy = leastBusy + throughput.Low * service;
            mostBusy = mostBusy + throughput.High * service;
        }

        Complete(result.Overall, rows[classes], overall: true, system.TotalRate, classes == 1 ? system.MeanService : 0);
        result.Overall.Bound(MeanBusy, leastBusy, Math.Min(system.Servers, mostBusy));
        for (int row = 0; row <= classes; row++)
        {
            (row < classes ? result.Classes[row] : result.Overall).ReliableProbability =
                rows[row][(int)LossProbability].Resolution == 0
                    ? 1
                    : CongestionParameters.Sigmoid(outputs[row * Outputs.Count + Outputs.Reliable]);
        }

        return result;
    }

    // Gives the throughput's interval. A product takes its factors' ends, which errs on the wide side.
    private Interval Complete(QueueMetrics metrics, in RowEstimate row, bool overall, double rate, double leastResponse)
    {
        Span<Interval> intervals = stackalloc Interval[RowEstimate.Fields];
        for (var field = MeanWait; (int)field < RowEstimate.Fields; field++)
        {
            var (low, high) = Calibration.Around(row[(int)field], field, overall);
            if (field is >= P50Response and <= P99Response)
            {
                metrics.Set(field, row[(int)field].Value);
            }

            intervals[(int)field] = new(field == MeanResponse ? Math.Max(low, leastResponse) : low, high);
            metrics.Bound(field, intervals[(int)field].Low, high);
        }

        var loss = intervals[(int)LossProbability];
        var wait = intervals[(int)MeanWait];
        var response = intervals[(int)MeanResponse];
        var throughput = new Interval(rate * (1 - loss.High), rate * (1 - loss.Low));
        metrics.Bound(Throughput, throughput.Low, throughput.High);
        metrics.Bound(MeanInQueue, throughput.Low * wait.Low, throughput.High * wait.High);
        metrics.Bound(MeanInSystem, throughput.Low * response.Low, throughput.High * response.High);
        return throughput;
    }
}
