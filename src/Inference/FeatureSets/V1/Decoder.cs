using Surrogate.Solvers;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Inference.FeatureSets.V1;

/// <summary>
/// Turns a learner's outputs into figures that obey what must hold, each with the spread that its outputs imply.
/// </summary>
internal static class Decoder
{
    // About one in the length of a label's run.
    private const double RarestEvent = 2e-6;

    /// <param name="system">What the rows describe.</param>
    /// <param name="approximations">For each class, then overall; so are the next three.</param>
    /// <param name="outputs"><see cref="Outputs.Count"/> a row.</param>
    /// <param name="rows">Filled with the estimates.</param>
    /// <param name="outcomes">Filled for each class.</param>
    public static void Decode(
        QueueSystem system,
        ReadOnlySpan<CongestionParameters> approximations,
        ReadOnlySpan<float> outputs,
        Span<RowEstimate> rows,
        Span<ClassOutcome> outcomes
    )
    {
        int classes = outcomes.Length;
        var odds = SharedOdds.Pool(system, approximations, outputs);
        for (int k = 0; k < classes; k++)
        {
            // A row's own odds, not the shared ones, go with its delay: they were trained as a product, so their errors
            // cancel.
            var own = approximations[k].Corrected(Row(outputs, k));
            double join = system.Classes[k].JoinProbability(0);
            double delayed = CongestionParameters.Delayed(odds.Busy, join);
            double wait = delayed > 0 ? own.WaitProbability(join) * Math.Exp(Math.Clamp(own.LogDelay, -25, 25)) : 0;
            outcomes[k] = new(odds.Loss(join), delayed, wait * system.MeanService);
        }

        ClassOutcomes.KeepWithinCapacity(system, outcomes);
        KeepWithinBuffer(system, outcomes);
        Span<ClassWait> waits = stackalloc ClassWait[classes];
        for (int k = 0; k < classes; k++)
        {
            var (_, delayed, wait) = outcomes[k];
            double delay = delayed > 0 ? Math.Clamp(wait / delayed / system.MeanService, 1e-9, 1e9) : 0;
            waits[k] = new(0, delayed, delay, odds.BusySpread, Outputs.ScatterOf(Row(outputs, k), Outputs.Delay));
        }

        DecodeMeans(system, odds, outcomes, waits, rows);
        Span<MixturePercentile> percentiles = stackalloc MixturePercentile[rows.Length * ResponseMixture.Levels];
        ResponseMixture.Solve(system, waits, percentiles);
        for (int row = 0; row < rows.Length; row++)
        {
            double gate = Outputs.Gate(rows[row][(int)WaitProbability].Value);
            double floor = 0;
            for (int level = 0; level < ResponseMixture.Levels; level++)
            {
                var (response, service, error) = percentiles[row * ResponseMixture.Levels + level];
                double corrected =
                    response * Math.Exp(gate * Math.Clamp(Row(outputs, row)[Outputs.Percentile + level], -10, 10));
                floor = Math.Max(floor, Math.Max(corrected, service) * system.MeanService);
                if (
                    (row < classes || classes == 1)
                    && system.Classes[Math.Min(row, classes - 1)].Service is { IsConstant: true } constant
                )
                {
                    floor = floor < constant.Mean * (1 + 1e-3) ? constant.Mean : floor;
                }

                double scatter = gate * Outputs.ScatterOf(Row(outputs, row), Outputs.Percentile + level);
                rows[row][(int)P50Response + level] = new(
                    floor,
                    Math.Sqrt(scatter * scatter + error * error),
                    floor * 4e-4
                );
            }
        }
    }

    private static ReadOnlySpan<float> Row(ReadOnlySpan<float> outputs, int row) =>
        outputs.Slice(row * Outputs.Count, Outputs.Count);

    private static void KeepWithinBuffer(QueueSystem system, Span<ClassOutcome> outcomes)
    {
        double queued = 0;
        for (int k = 0; k < outcomes.Length; k++)
        {
            queued += system.Rates[k] * (1 - outcomes[k].Loss) * outcomes[k].MeanWait;
        }

        for (int k = 0; queued > system.Buffer && k < outcomes.Length; k++)
        {
            outcomes[k] = outcomes[k] with { MeanWait = outcomes[k].MeanWait * system.Buffer.Value / queued };
        }
    }

    private static void DecodeMeans(
        QueueSystem system,
        SharedOdds odds,
        ReadOnlySpan<ClassOutcome> outcomes,
        Span<ClassWait> waits,
        Span<RowEstimate> rows
    )
    {
        double served = 0;
        double work = 0;
        double joined = 0;
        for (int k = 0; k < outcomes.Length; k++)
        {
            double throughput = system.Rates[k] * (1 - outcomes[k].Loss);
            served += throughput;
            work += throughput * system.Classes[k].Service.Mean;
            joined += system.Rates[k] * system.Classes[k].JoinProbability(0);
        }

        double delayed = 0;
        double wait = 0;
        double waitError = 0;
        double resolution = 0;
        double mixError = 0;
        for (int k = 0; k < outcomes.Length; k++)
        {
            var outcome = outcomes[k];
            var join = system.Classes[k].JoinProbability(0);
            var service = system.Classes[k].Service.Mean;
            double share = system.Rates[k] * (1 - outcome.Loss) / served;
            double unseen = RarestEvent * waits[k].Delay * system.MeanService;
            waits[k] = waits[k] with { Share = share };
            Fill(ref rows[k], outcome, join, service, outcome.MeanWait * waits[k].DelayError, 0, unseen);
            delayed += share * outcome.WaitProbability;
            wait += share * outcome.MeanWait;
            waitError += share * outcome.MeanWait * waits[k].DelayError;
            resolution += share * unseen;

            // Classes that balk differently make the served mix, and so its mean service, depend on the odds.
            mixError += share * (service - work / served) * (odds.Busy - outcome.WaitProbability) * odds.BusySpread;
        }

        var overall = new ClassOutcome(Math.Max(0, 1 - served / system.TotalRate), Math.Min(1, delayed), wait);
        Fill(
            ref rows[^1],
            overall,
            Math.Min(1, joined / system.TotalRate),
            work / served,
            waitError,
            mixError,
            resolution
        );

        void Fill(
            ref RowEstimate row,
            ClassOutcome outcome,
            double join,
            double service,
            double ofWait,
            double ofService,
            double unseenWait
        )
        {
            var (loss, waitProbability, meanWait) = outcome;
            bool canLose = system.Buffer is not null || join < 1 - 1e-12;
            bool canWait = waitProbability > 0;
            row[(int)MeanWait] = new(meanWait, meanWait > 0 ? ofWait / meanWait : 0, unseenWait);
            row[(int)MeanResponse] = new(
                meanWait + service,
                Math.Sqrt(ofWait * ofWait + ofService * ofService) / (meanWait + service),
                unseenWait
            );
            row[(int)WaitProbability] = new(waitProbability, canWait ? odds.BusySpread : 0, canWait ? RarestEvent : 0);
            row[(int)LossProbability] = canLose ? new(loss, odds.LossSpread(join), RarestEvent) : default;
        }
    }

    /// <summary>What every arrival meets: each row estimates it, and their mean is better than any one.</summary>
    private readonly record struct SharedOdds(double Busy, double Full, double BusySpread, double FullSpread)
    {
        public static SharedOdds Pool(
            QueueSystem system,
            ReadOnlySpan<CongestionParameters> approximations,
            ReadOnlySpan<float> outputs
        )
        {
            Span<float> mean = stackalloc float[Outputs.Count];
            mean.Clear();
            for (int i = 0; i < approximations.Length * Outputs.Count; i++)
            {
                mean[i % Outputs.Count] += outputs[i] / approximations.Length;
            }

            var shared = approximations[0].Corrected(mean);
            var busySpread = Outputs.ScatterOf(mean, Outputs.Wait);
            var fullSpread = Outputs.ScatterOf(mean, Outputs.Full);
            return new(shared.Busy(system.Buffer), shared.Full(system.Buffer), busySpread, fullSpread);
        }

        public double Loss(double join) => Math.Min(double.Lerp((1 - join) * Busy, 1, Full), 1 - 1e-12);

        public double LossSpread(double join)
        {
            double byFull = Full * FullSpread;
            double byBalking = (1 - join) * Busy * (1 - Busy) / (1 - (1 - join) * Busy) * BusySpread;
            return double.Hypot(byFull, byBalking) / Math.Max(Loss(join), 1e-300);
        }
    }
}
