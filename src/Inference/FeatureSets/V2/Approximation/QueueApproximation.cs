using System.Runtime.Intrinsics;
using static Surrogate.Inference.FeatureSets.V2.QueueLength;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>What the approximation finds for a line, beside its classes' outcomes.</summary>
/// <param name="Scales">Cobham's formula at several time scales.</param>
/// <param name="SlackAbove">The share of the busy servers' capacity that higher lines leave.</param>
/// <param name="Slack">The share that it leaves in turn.</param>
/// <param name="Cobham">A delayed request's wait if the buffer only thinned the arrivals, in each lane.</param>
/// <param name="Longest">Its wait if this line and the lower ones held the whole queue, in each lane.</param>
/// <param name="Offered">The mean wait of an endlessly patient request that is delayed.</param>
/// <param name="Mode">The likeliest such wait; above 0 in overload.</param>
internal readonly record struct LineApproximation(
    LineScales Scales,
    double SlackAbove,
    double Slack,
    Vector256<float> Cobham,
    Vector256<float> Longest,
    double Offered,
    double Mode
);

/// <summary>
/// The analytic approximation of a whole queue. It goes down the lines, each of which has the capacity that those above
/// it leave. It is exact only in a few classic queues, but it tells the learner most of the shape.
/// </summary>
internal sealed class QueueApproximation
{
    private const double LeastSlack = 1e-6;
    private const double EndlessWait = 1e15;

    public QueueApproximation(ScaledQueue queue)
    {
        Queue = queue;
        Length = new(queue);
        Lines = new LineApproximation[queue.Lines.Length];
        Classes = new ClassApproximation[queue.Ranks.Length];
        Span<double> staying = stackalloc double[Classes.Length];
        for (int k = 0; k < staying.Length; k++)
        {
            staying[k] = Math.Max(LeastSlack, queue.Join(k));
        }

        double busyLogit = AddLines(staying, Length.EmptyShare[Main]);

        // Those who leave are not in service, and which they are is known only now.
        if (queue.HasPatience && Classes.Length > 1)
        {
            double busy = 0.25 + 0.75 * Outputs.Sigmoid(busyLogit);
            for (int k = 0; k < staying.Length; k++)
            {
                staying[k] *= Math.Max(LeastSlack, 1 - busy * Outputs.Sigmoid(Classes[k].AbandonLogit));
            }

            busyLogit = AddLines(staying, Lines[^1].Slack);
        }

        foreach (ref var own in Classes.AsSpan())
        {
            own.BusyLogit = (float)ClassApproximation.Soften(busyLogit);
            own.FullLogit = (float)ClassApproximation.Soften(Length.FullLogit[Main]);
        }
    }

    public ScaledQueue Queue { get; }

    public readonly QueueLength Length;

    public LineApproximation[] Lines { get; }

    public ClassApproximation[] Classes { get; }

    // Gives the log odds that an arrival who finds room finds every server busy.
    private double AddLines(ReadOnlySpan<double> staying, double empty)
    {
        var services = staying.ContainsAnyExcept(1) ? Queue.ServicesOf(staying) : Queue.Services;
        Span<double> works = stackalloc double[Lines.Length + 1];
        works.Clear();
        for (int k = 0; k < staying.Length; k++)
        {
            works[Queue.Ranks[k]] += Queue.OfferedLoad(k) * staying[k];
        }

        for (int rank = Lines.Length - 1; rank > 0; rank--)
        {
            works[rank - 1] += works[rank];
        }

        empty = Math.Clamp(empty, LeastSlack, 1);
        double logSlack = 0;
        for (int rank = 0; rank < Lines.Length; rank++)
        {
            double left = empty + (1 - empty) * works[rank + 1] / works[0];
            double above = empty + (1 - empty) * works[rank] / works[0];
            double slackAbove = rank > 0 ? Lines[rank - 1].Slack : 1;
            double drift = Queue.HasPatience
                ? slackAbove - Length.Admitted[Main] * Queue.Load * Queue.Lines[rank].Own.JoinedWork
                : left;
            logSlack = AddLine(rank, slackAbove, new(Queue, rank, Length, services, new(empty, left, above, drift)));
        }

        return Queue.HasPatience
            ? Math.Log(Math.Max(Length.Admitted[Main], 1e-6)) - logSlack - Length.Free[Main]
            : Length.WaitLogit[Main];
    }

    // Gives the logarithm of the slack that the line leaves.
    private double AddLine(int rank, double slackAbove, in LineScales scales)
    {
        ref var line = ref Queue.Lines[rank];
        bool isLowest = rank == Lines.Length - 1;
        double admitted = Length.Admitted[Main];
        var slacks = SlackBeside(line.Below.JoinedWork);
        double holding =
            Math.Max(Queue.All.JoinedWork, 1e-3) / Math.Max(line.Own.JoinedShare + line.Below.JoinedShare, 1e-9);
        var cobham =
            Length.Variance.WithElement(Main, (float)scales.Variance)
            / (SlackBeside(line.Own.JoinedWork + line.Below.JoinedWork) * slacks * (float)Queue.Servers);
        var longest = Length.Queue * (float)(holding / Queue.Servers);
        if (Queue.HasPatience)
        {
            double allowed = Queue.System.Buffer is null
                ? EndlessWait
                : (Length.DrainTime + Length.FirstCompletion / Queue.Servers) * holding;
            var offered = new OfferedWait(Queue, rank, isLowest ? 1 : admitted, slackAbove, scales.Variance, allowed);
            double slack = Math.Max(LeastSlack, Math.Exp(offered.LogSlack));
            Lines[rank] = new(scales, slackAbove, slack, cobham, longest, offered.Mean, offered.Mode);
            for (int k = 0; k < Classes.Length; k++)
            {
                Classes[k] = Queue.Ranks[k] == rank ? offered.Outcome(k) : Classes[k];
            }

            return offered.LogSlack;
        }

        double byPriority = scales.Delay / Queue.Servers;
        double byBuffer = Queue.System.Buffer is null
            ? EndlessWait
            : longest[Main] * (isLowest ? Length.Mix.LowestShare : 1);
        double wait = isLowest ? Math.Min(byPriority, byBuffer) : SoftMin(byPriority, 1.2 * byBuffer);
        Lines[rank] = new(scales, slackAbove, slacks[Main], cobham, longest, wait, 0);
        var outcome = Patient(wait, isLowest ? Narrowness(holding) : 1);
        for (int k = 0; k < Classes.Length; k++)
        {
            Classes[k] = Queue.Ranks[k] == rank ? outcome : Classes[k];
        }

        return 0;
    }

    private static double SoftMin(double a, double b) => a * b / Math.Sqrt(double.Hypot(a * a, b * b));

    private static ClassApproximation Patient(double wait, double narrowness)
    {
        var outcome = new ClassApproximation { LogDelay = (float)Math.Log(wait) };
        for (int i = 0; i < WaitCurve.Knots - 1; i++)
        {
            outcome.Rises[i] = (float)(narrowness * WaitCurve.ExponentialRises[i]);
        }

        return outcome;
    }

    // In a buffer that is always nearly full, every wait is a sum of many services.
    private double Narrowness(double holding)
    {
        double variance = Length.Variance[Main];
        double unfilled = Math.Max(0, Queue.Buffer - Length.Queue[Main]);
        double spread = Math.Sqrt(
            unfilled * unfilled + Length.Queue[Main] * (Queue.All.Scv + 0.1 * variance + Math.Max(0, holding - 1))
        );
        return Math.Clamp(spread / Length.Queue[Main], 1e-3, 1);
    }

    // The share of the busy servers' capacity that idling and so much lower work leave over.
    private Vector256<float> SlackBeside(double lowerWork) =>
        Vector256.Min(
            Vector256<float>.One,
            Length.EmptyShare + Length.Admitted * (float)(Queue.Load * lowerWork) + Vector256.Create((float)LeastSlack)
        );
}
