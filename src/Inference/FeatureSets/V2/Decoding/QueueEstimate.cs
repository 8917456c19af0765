using System.Buffers;
using Surrogate.Solvers;
using static Surrogate.Inference.FeatureSets.V2.Outputs;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// A learner's outputs as means that obey what must hold, each with the spread that its outputs imply. There is a row
/// for each class, and then one for all together.
/// </summary>
internal sealed class QueueEstimate
{
    // About one in the length of a label's run.
    private const double RarestEvent = 2e-6;

    private readonly QueueSystem system;
    private readonly float[] outputs;
    private readonly LearnedFigure[] figures;
    private double served;

    // Classes are drawn independently and share the buffer, so all meet the same two odds.
    private readonly double busy;
    private readonly double full;
    private readonly double busySpread;
    private readonly double fullSpread;

    /// <summary>With no learner, the analytic approximation.</summary>
    public QueueEstimate(QueueSystem system, Learner? learner, WaitErrorModel? waitErrors = null)
    {
        this.system = system;
        int count = system.Classes.Count;
        Approximation = new(new(system));
        outputs = new float[count * Count];
        if (learner is not null)
        {
            float[] features = ArrayPool<float>.Shared.Rent(count * FeatureRows.Count);
            FeatureRows.Write(Approximation, features);
            learner.Evaluate(features.AsSpan(0, count * FeatureRows.Count), outputs);
            ArrayPool<float>.Shared.Return(features);
        }

        // Each row estimates the shared odds, and their mean is better than any one.
        busy = system.Buffer == 0 ? 0 : Sigmoid(Approximation.Classes[0].BusyLogit + MeanOf(Busy));
        full = system.Buffer is null ? 0 : Sigmoid(Approximation.Classes[0].FullLogit + MeanOf(Full));
        busySpread = Math.Exp(Math.Clamp(MeanOf(Scatter + Busy), -9, 2));
        fullSpread = Math.Exp(Math.Clamp(MeanOf(Scatter + Full), -9, 2));
        Disagreement = DeviationOf(Busy);
        Outcomes = new ClassOutcome[count];
        for (int k = 0; k < count; k++)
        {
            Outcomes[k] = Decode(k);
        }

        KeepWithinCapacity();
        KeepWithinBuffer();
        CountServed();
        figures = new LearnedFigure[(count + 1) * CalibratedFields.Count];
        SetFigures(waitErrors ?? WaitErrorModel.Usual);
    }

    public QueueApproximation Approximation { get; }

    public ClassOutcome[] Outcomes { get; }

    /// <summary>
    /// How far the rows differ on the log odds that every server is busy, which are the same for all.
    /// </summary>
    public float Disagreement { get; }

    /// <summary>The share of served requests that wait.</summary>
    /// <param name="busy">The share of arrivals with room who find every server busy.</param>
    /// <param name="staying">The share of those who join and are served.</param>
    public static double Delayed(double busy, double staying) => staying * busy / (1 - busy + staying * busy);

    public ReadOnlySpan<float> OutputsOf(int k) => outputs.AsSpan(k * Count, Count);

    /// <summary>Any but a percentile.</summary>
    public ref LearnedFigure Figure(int row, CalibratedField field) =>
        ref figures[row * CalibratedFields.Count + (int)field];

    /// <summary>The classifier's log odds that a row's loss is below the limit.</summary>
    public double ReliableLogit(int row) =>
        row < Outcomes.Length || Outcomes.Length == 1
            ? outputs[row % Outcomes.Length * Count + Reliable]
            : MeanOf(AllReliable);

    public double ServedShare(int k) => system.Rates[k] * (1 - Outcomes[k].Loss) / served;

    /// <summary>The mean wait of a request that is served after waiting.</summary>
    public double Delay(int k) =>
        Outcomes[k].WaitProbability > 0 ? Outcomes[k].MeanWait / Outcomes[k].WaitProbability : 0;

    public double WaitProbabilitySpread(int k) => Figure(k, CalibratedField.WaitProbability).Spread;

    /// <summary>
    /// Replaces the means, the probabilities and the verdicts with those of a learner of feature set 1.
    /// </summary>
    public void TakeMeansFrom(Learner specialist)
    {
        var rows = new RowEstimate[Outcomes.Length + 1];
        float[] theirs = new float[rows.Length * V1.Outputs.Count];
        V1.FeatureSetV1.Estimate(specialist, system, theirs, rows, Outcomes);
        CountServed();
        for (int row = 0; row < rows.Length; row++)
        {
            for (int field = 0; field < RowEstimate.Fields; field++)
            {
                Figure(row, (CalibratedField)field) = rows[row][field];
            }
        }

        for (int k = 0; k < Outcomes.Length; k++)
        {
            outputs[k * Count + Reliable] = theirs[k * V1.Outputs.Count + V1.Outputs.Reliable];
            outputs[k * Count + AllReliable] = theirs[Outcomes.Length * V1.Outputs.Count + V1.Outputs.Reliable];
        }
    }

    private void CountServed()
    {
        served = 0;
        for (int k = 0; k < Outcomes.Length; k++)
        {
            served += system.Rates[k] * (1 - Outcomes[k].Loss);
        }
    }

    private double MeanOf(int output)
    {
        double sum = 0;
        for (int i = output; i < outputs.Length; i += Count)
        {
            sum += outputs[i];
        }

        return sum * Count / outputs.Length;
    }

    private float DeviationOf(int output)
    {
        double mean = MeanOf(output);
        double sum = 0;
        for (int i = output; i < outputs.Length; i += Count)
        {
            sum += (outputs[i] - mean) * (outputs[i] - mean);
        }

        return (float)Math.Sqrt(sum * Count / outputs.Length);
    }

    private double LeavingShare(int k) =>
        Approximation.Queue.PatienceParts[k] is null
            ? 0
            : Sigmoid(Math.Min(20, Approximation.Classes[k].AbandonLogit + outputs[k * Count + Abandon]));

    private ClassOutcome Decode(int k)
    {
        var own = OutputsOf(k);
        ref readonly var start = ref Approximation.Classes[k];
        double join = Approximation.Queue.Join(k);
        double leaving = LeavingShare(k);
        double delayed = Delayed(busy, join * (1 - leaving));
        double abandon = (1 - full) * busy * join * leaving;
        double longest = 0;
        foreach (var part in Approximation.Queue.PatienceParts[k] ?? [])
        {
            longest = Math.Max(longest, part.Longest);
        }

        // A row's own odds, not the shared ones, go with its delay: they were trained as a product, so their errors
        // cancel.
        double wait =
            Delayed(Sigmoid(start.BusyLogit + own[Busy]), join * (1 - leaving))
            * Math.Exp(Math.Clamp(start.LogDelay + own[Outputs.Delay], -25, 25));
        wait = delayed > 0 ? Math.Min(wait, longest > 0 ? delayed * longest : wait) : 0;
        double leaverWait = Math.Min(Math.Exp(Math.Clamp(start.LogLeaverWait + own[LeaverWait], -25, 25)), longest);
        return new(
            Math.Min(full + (1 - full) * busy * (1 - join) + abandon, 1 - 1e-12),
            delayed,
            wait * system.MeanService
        )
        {
            Abandon = abandon,
            Leaving = system.Rates[k] * abandon * leaverWait * system.MeanService,
        };
    }

    // Small errors may put more work on the servers than fits. They lie in the losses that are far from 0 and 1.
    private void KeepWithinCapacity()
    {
        double work = 0;
        double movable = 0;
        for (int k = 0; k < Outcomes.Length; k++)
        {
            double own = system.Rates[k] * (1 - Outcomes[k].Loss) * system.Classes[k].Service.Mean;
            work += own;
            movable += own * Outcomes[k].Loss;
        }

        double raise = Math.Min(1, (work - system.Servers) / movable);
        for (int k = 0; raise > 0 && k < Outcomes.Length; k++)
        {
            double factor = 1 + raise * (1 - Outcomes[k].Loss);
            Outcomes[k] = Outcomes[k] with
            {
                Loss = Math.Min(Outcomes[k].Loss * factor, 1 - 1e-12),
                Abandon = Outcomes[k].Abandon * factor,
            };
        }

        ClassOutcomes.KeepWithinCapacity(system, Outcomes);
    }

    private void KeepWithinBuffer()
    {
        double queued = 0;
        for (int k = 0; k < Outcomes.Length; k++)
        {
            queued += system.Rates[k] * (1 - Outcomes[k].Loss) * Outcomes[k].MeanWait + Outcomes[k].Leaving;
        }

        for (int k = 0; queued > system.Buffer && k < Outcomes.Length; k++)
        {
            double factor = system.Buffer.Value / queued;
            Outcomes[k] = Outcomes[k] with
            {
                MeanWait = Outcomes[k].MeanWait * factor,
                Leaving = Outcomes[k].Leaving * factor,
            };
        }
    }

    private void SetFigures(WaitErrorModel waitErrors)
    {
        double service = 0;
        for (int k = 0; k < Outcomes.Length; k++)
        {
            service += ServedShare(k) * system.Classes[k].Service.Mean;
        }

        // The classes' errors mostly go together, so those of all are their plain sums.
        Span<Miss> all = stackalloc Miss[CalibratedFields.Count];
        all.Clear();
        double mixError = 0;
        for (int k = 0; k < Outcomes.Length; k++)
        {
            var outcome = Outcomes[k];
            double join = Approximation.Queue.Join(k);
            double leaving = LeavingShare(k);
            double ofLeaving = leaving > 0 ? ScatterOf(OutputsOf(k), Abandon) : 0;
            double ofWait = outcome.MeanWait * waitErrors.ErrorOf(this, k);
            double ofBusy = (1 - full) * busy * (1 - busy) * busySpread;
            double ofAbandon = Hypot(ofBusy * join * leaving, outcome.Abandon * (1 - leaving) * ofLeaving);
            double ofLoss = Hypot((1 - outcome.Loss) * full * fullSpread, ofBusy * (1 - join) + ofAbandon);
            double p = outcome.WaitProbability;
            double unseen = RarestEvent * Delay(k);
            double arriving = system.Rates[k] / system.TotalRate;
            double share = ServedShare(k);
            bool canLose = system.Buffer is not null || join < 1 || leaving > 0;
            Set(k, CalibratedField.MeanWait, new(outcome.MeanWait, ofWait, unseen), share, all);
            Set(
                k,
                CalibratedField.MeanResponse,
                new(outcome.MeanWait + system.Classes[k].Service.Mean, ofWait, unseen),
                share,
                all
            );
            Set(
                k,
                CalibratedField.WaitProbability,
                new(p, p * (1 - p) * Hypot(busySpread, leaving * ofLeaving), p > 0 ? RarestEvent : 0),
                share,
                all
            );
            Set(
                k,
                CalibratedField.LossProbability,
                new(outcome.Loss, ofLoss, canLose ? RarestEvent : 0),
                arriving,
                all
            );
            Set(
                k,
                CalibratedField.AbandonProbability,
                new(outcome.Abandon, ofAbandon, leaving > 0 ? RarestEvent : 0),
                arriving,
                all
            );

            // Classes that are lost differently make the served mix, and so its mean service, uncertain.
            mixError +=
                share
                * (system.Classes[k].Service.Mean - service)
                * (ofBusy * (1 - join) + ofAbandon)
                / (1 - outcome.Loss);
        }

        ref var response = ref all[(int)CalibratedField.MeanResponse];
        response.Error = Hypot(response.Error, mixError);
        for (var field = CalibratedField.MeanWait; (int)field < all.Length; field++)
        {
            Figure(Outcomes.Length, field) = all[(int)field].ToFigure(field);
        }
    }

    private static double Hypot(double a, double b) => Math.Sqrt(a * a + b * b);

    private void Set(int k, CalibratedField field, Miss own, double share, Span<Miss> all)
    {
        Figure(k, field) = own.ToFigure(field);
        ref var sum = ref all[(int)field];
        sum = new(
            sum.Value + share * own.Value,
            sum.Error + share * own.Error,
            sum.Resolution + share * own.Resolution
        );
    }

    /// <summary>A figure with its typical error on the plain scale, where those of classes can be added.</summary>
    private record struct Miss(double Value, double Error, double Resolution)
    {
        public readonly LearnedFigure ToFigure(CalibratedField field)
        {
            double value = field.IsProbability() ? Math.Min(Value, 1 - 1e-15) : Value;
            return new(
                value,
                Error > 0 ? Math.Min(10, Error / (field.IsProbability() ? value * (1 - value) : value)) : 0,
                Resolution
            );
        }
    }
}
