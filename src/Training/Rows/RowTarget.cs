using Surrogate.DataGen;
using Surrogate.Inference.FeatureSets.V2;
using Surrogate.Solvers;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Training;

/// <summary>
/// A class's label, in the terms that the learners predict. Times are in mean services of the mix; NaN is nothing to
/// learn.
/// </summary>
internal struct RowTarget
{
    /// <summary>What the outputs correct.</summary>
    public ClassApproximation Approximation;

    /// <summary>The probability of joining a queue.</summary>
    public float Join;

    /// <summary>The service that a wait is set against.</summary>
    public float Service;

    public float Wait;
    public float WaitError;

    /// <summary>The share of served requests that wait.</summary>
    public float Delayed;

    /// <summary>The share of arrivals with room who find every server busy.</summary>
    public float Busy;

    /// <summary>The share who find no room.</summary>
    public float Full;

    /// <summary>The share of those who join the queue that leave it.</summary>
    public float Leaving;

    /// <summary>Their mean wait.</summary>
    public float LeaverWait;

    public bool IsImpatient;
    public float Loss;
    public float OverallLoss;

    /// <summary>The <see cref="DelayHistogram"/>, in the system's own unit.</summary>
    public float[] Delays;

    public float Unit;

    /// <summary>Whether an earlier model gave the label, which then tells nothing of how large errors are.</summary>
    public bool IsTaught;

    public static void Write(LabelledSystem labelled, QueueApproximation approximation, Span<RowTarget> targets)
    {
        var system = labelled.System;
        double unit = system.MeanService;
        var (busy, full) = SharedShares(labelled);
        for (int k = 0; k < targets.Length; k++)
        {
            var label = labelled.Labels[k];
            var own = system.Classes[k];
            bool isImpatient = approximation.Queue.PatienceParts[k] is not null;
            targets[k] = new()
            {
                Approximation = approximation.Classes[k],
                Join = (float)own.Join[0],

                // A mix may stand for classes in one line, and the shortest of them feels the wait most.
                Service = (float)(
                    Math.Sqrt(
                        own.Service.Mean
                            * (own.Service is MixedShape mix ? mix.Parts.Min(p => p.Part.Mean) : own.Service.Mean)
                    ) / unit
                ),
                Wait = (float)(system.Buffer == 0 || own.Join[0] == 0 ? double.NaN : label[MeanWait] / unit),
                WaitError = (float)(label.ErrorOf(MeanWait) / unit),
                Delayed = (float)label[WaitProbability],
                Busy = (float)(system.Buffer == 0 ? double.NaN : busy),
                Full = (float)(system.Buffer is null ? double.NaN : full),
                Leaving = (float)(isImpatient ? label.Abandon.Value / Queued(label) : double.NaN),
                LeaverWait = (float)(label.Leaving / (system.Rates[k] * label.Abandon.Value * unit)),
                IsImpatient = isImpatient,
                Loss = (float)label[LossProbability],
                OverallLoss = (float)labelled.Overall[LossProbability],
                Delays = label.Delays,
                Unit = (float)unit,
                IsTaught = labelled.Method == Methods.Surrogate,
            };
        }
    }

    /// <summary>The share of served requests that wait, by a learner's outputs.</summary>
    public readonly double DelayedBy(ReadOnlySpan<float> outputs) =>
        QueueEstimate.Delayed(
            Outputs.Sigmoid(Approximation.BusyLogit + outputs[Outputs.Busy]),
            Join * (1 - LeavingBy(outputs))
        );

    public readonly double LeavingBy(ReadOnlySpan<float> outputs) =>
        IsImpatient ? Outputs.Sigmoid(Math.Min(20, Approximation.AbandonLogit + outputs[Outputs.Abandon])) : 0;

    // The share of arrivals that join the queue.
    private static double Queued(Label label) =>
        label.Abandon.Value + (label[LossProbability] < 1 ? label[WaitProbability] * (1 - label[LossProbability]) : 0);

    // Every class meets the same odds. The label of one without patience rests on all arrivals, and the others on their
    // own.
    private static (double Busy, double Full) SharedShares(LabelledSystem labelled)
    {
        var system = labelled.System;
        double weights = 0;
        double admitted = 0;
        double full = 0;
        foreach (var (own, label, rate) in system.Classes.Zip(labelled.Labels, system.Rates))
        {
            double join = own.Join[0];
            if (join > 0 && (label[LossProbability] < 1 || label.Abandon.Value > 0))
            {
                double weight = join * (own.Patience is null ? 100 : rate / system.TotalRate);
                weights += weight;
                admitted += weight * Queued(label) / join;
                full += weight * (label[LossProbability] - label.Abandon.Value - (1 - join) * Queued(label) / join);
            }
        }

        double loss = labelled.Overall[LossProbability];
        full = full / weights is > 1e-12 and var share ? Math.Min(share, 1) : 0;
        return weights > 0 ? (Math.Clamp(admitted / weights / (1 - full), 0, 1), full)
            : system.Buffer == 0 ? (double.NaN, loss)
            : (loss, 0);
    }
}
