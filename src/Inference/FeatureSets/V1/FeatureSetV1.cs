using System.Runtime.CompilerServices;
using Surrogate.Solvers;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Inference.FeatureSets.V1;

/// <summary>
/// Queues whose distributions are given by three moments. The learner corrects a diffusion approximation.
/// </summary>
internal sealed class FeatureSetV1 : FeatureSet
{
    private FeatureSetV1() { }

    public static FeatureSetV1 Instance { get; } = new();

    public override int Version => 1;

    public override string Name => "three-moment queue";

    public override int FeatureCount => QueueFeatures.Count;

    public override IReadOnlyList<string> FeatureNames => field ??= ListNames();

    public override int OutputCount => Outputs.Count;

    public override int CalibratedFieldCount => RowEstimate.Fields;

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

    public override RangeMiss? FindMiss(SystemRanges ranges, QueueSystem system) =>
        RangeCheck.OfMoments(ranges, system);

    [SkipLocalsInit]
    public override QueueResult Answer(LearnedModel model, QueueSystem system, double lossLimit)
    {
        int classes = system.Classes.Count;
        Span<float> outputs = stackalloc float[(classes + 1) * Outputs.Count];
        Span<RowEstimate> rows = stackalloc RowEstimate[classes + 1];
        Span<ClassOutcome> outcomes = stackalloc ClassOutcome[classes];
        Estimate(model.Learner, system, outputs, rows, outcomes);
        var result = ClassOutcomes.ToResult(system, Methods.Surrogate, outcomes, lossLimit);
        double leastBusy = 0;
        double mostBusy = 0;
        for (int k = 0; k < classes; k++)
        {
            double service = system.Classes[k].Service.Mean;
            var throughput = Complete(
                model.Calibration,
                result.Classes[k],
                rows[k],
                overall: false,
                system.Rates[k],
                service
            );
            result
                .Classes[k]
                .Bound(MeanBusy, throughput.Low * service, Math.Min(system.Servers, throughput.High * service));
            leastBusy = leastBusy + throughput.Low * service;
            mostBusy = mostBusy + throughput.High * service;
        }

        Complete(
            model.Calibration,
            result.Overall,
            rows[classes],
            overall: true,
            system.TotalRate,
            classes == 1 ? system.MeanService : 0
        );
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

    // Every system has the same names, so any one will do.
    private static List<string> ListNames()
    {
        var system = new QueueSystem(1, 1, [new(null, 0.5, Distribution.Exponential(1))]);
        var names = new List<string>(QueueFeatures.Count);
        QueueFeatures.Write(system, new float[2 * QueueFeatures.Count], new CongestionParameters[2], names);
        return names;
    }

    // Gives the throughput's interval. A product takes its factors' ends, which errs on the wide side.
    private static Interval Complete(
        Calibration calibration,
        QueueMetrics metrics,
        in RowEstimate row,
        bool overall,
        double rate,
        double leastResponse
    )
    {
        Span<Interval> intervals = stackalloc Interval[RowEstimate.Fields];
        for (var field = MeanWait; (int)field < RowEstimate.Fields; field++)
        {
            var (low, high) = calibration.Around(row[(int)field], (CalibratedField)field, overall);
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
