using Surrogate.DataGen;
using Surrogate.Inference.FeatureSets.V1;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Training;

/// <summary>
/// A row's label, in the terms that the learners predict. Times are in mean services of the mix; NaN is nothing to
/// learn.
/// </summary>
/// <param name="Approximation">What the outputs correct.</param>
/// <param name="Join">The probability of joining a queue.</param>
/// <param name="Service">The mean service.</param>
/// <param name="Wait">The mean wait.</param>
/// <param name="WaitError">Its standard error.</param>
/// <param name="Busy">The share of arrivals with room who find every server busy.</param>
/// <param name="Full">The share who find no room.</param>
/// <param name="Loss">The share that is lost.</param>
/// <param name="Gate">How much of a percentile's correction applies.</param>
/// <param name="Percentiles">The logarithm of each over that of the mixture with the label's own waits.</param>
internal readonly record struct RowTarget(
    CongestionParameters Approximation,
    float Join,
    float Service,
    float Wait,
    float WaitError,
    float Busy,
    float Full,
    float Loss,
    float Gate,
    System.Numerics.Vector3 Percentiles
)
{
    public static void Write(
        LabelledSystem labelled,
        ReadOnlySpan<CongestionParameters> approximations,
        Span<RowTarget> targets
    )
    {
        var system = labelled.System;
        double unit = system.MeanService;
        double served = system.TotalRate * (1 - labelled.Overall[LossProbability]);
        ClassWait[] waits =
        [
            .. system.Rates.Zip(
                labelled.Labels,
                (rate, label) =>
                    label[MeanWait] > 0 && label[WaitProbability] > 0
                        ? new ClassWait(
                            rate * (1 - label[LossProbability]) / served,
                            label[WaitProbability],
                            label[MeanWait] / label[WaitProbability] / unit
                        )
                        : new ClassWait(rate * (1 - label[LossProbability]) / served, 0, 0)
            ),
        ];
        var mixture = new MixturePercentile[targets.Length * ResponseMixture.Levels];
        ResponseMixture.Solve(system, waits, mixture);
        var (busy, full) = SharedShares(labelled);
        for (int row = 0; row < targets.Length; row++)
        {
            var label = labelled.Labels[row];
            bool overall = row == waits.Length;
            double join = overall
                ? system.Classes.Zip(system.Rates, (c, rate) => c.Join[0] * rate).Sum() / system.TotalRate
                : system.Classes[row].Join[0];
            float Correction(int level) =>
                (float)
                    Math.Log(
                        label[P50Response + level] / unit / mixture[row * ResponseMixture.Levels + level].Response
                    );

            targets[row] = new(
                approximations[row],
                (float)Math.Min(1, join),
                (float)(overall ? 1 : system.Classes[row].Service.Mean / unit),
                (float)(system.Buffer == 0 || join == 0 ? double.NaN : label[MeanWait] / unit),
                (float)(label.ErrorOf(MeanWait) / unit),
                (float)(system.Buffer == 0 ? double.NaN : busy),
                (float)(system.Buffer is null ? double.NaN : full),
                (float)label[LossProbability],
                (float)Outputs.Gate(label[WaitProbability]),
                new(Correction(0), Correction(1), Correction(2))
            );
        }
    }

    // Every class meets the same odds; the one that joins most readily shows them best.
    private static (double Busy, double Full) SharedShares(LabelledSystem labelled)
    {
        var (own, label) = labelled
            .System.Classes.Zip(labelled.Labels)
            .MaxBy(pair => pair.Second[LossProbability] < 1 ? pair.First.Join[0] : -1);
        double join = own.Join[0];
        double loss = label[LossProbability];
        double admitted = label[WaitProbability] * (1 - loss) / join;
        double full = Math.Clamp(loss - (1 - join) * admitted, 0, 1);
        return join > 0 ? (Math.Clamp(admitted / (1 - full), 0, 1), full)
            : labelled.System.Buffer == 0 ? (double.NaN, loss)
            : (loss, 0);
    }
}
