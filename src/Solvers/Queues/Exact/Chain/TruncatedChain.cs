namespace Surrogate.Solvers;

/// <summary>
/// The chain with a shorter buffer than the real one, grown until what lies beyond it no longer moves the means.
/// </summary>
internal sealed class TruncatedChain : QueueMethod
{
    private const int Shortest = 12;

    /// <summary>The share of the mean queue that may lie beyond the truncation.</summary>
    private const double Tolerance = 1e-6;

    public override string Name => "truncated-chain";

    protected override Traits Supported => Markovian;

    public override bool IsExact => false;

    protected override string? OwnObstacle(QueueSystem system) =>
        QueueChain.Obstacle(system)
        ?? (
            system.JoiningLoad >= 1 || system.Capacity <= First(system)
                ? "it needs a long or unlimited buffer, and a load below 1"
                : null
        );

    // The length needed is known only afterwards. This guess is low, so that only a hopeless system is refused unseen.
    public override SolveCost Cost(QueueSystem system, bool percentiles)
    {
        double length = Math.Max(First(system), Timescales.Reach(system, 4));
        return new ChainSize(system, length).Steady;
    }

    public override QueueSolution Solve(QueueSystem system, bool distribution, Work work)
    {
        for (int length = First(system); ; )
        {
            var steady = SteadyQueue.Solve(system, length, work);
            double[] masses = steady.Masses;
            int span = length / 3;
            double decay = Math.Min(Math.Log(masses[^(span + 2)] / masses[^2]) / span, 50);
            double beyond = masses[^1] * (length + Timescales.TailLength(system)) / steady.MeanInQueue;
            if (masses[^1] == 0 || beyond <= Tolerance || length == system.Capacity)
            {
                return new(
                    Outcomes(steady, decay),
                    seconds => ChainWaits.Solve(steady, seconds, work),
                    distribution ? masses : null
                )
                {
                    Approximate = system.Buffer > length ? [QueueField.LossProbability.Name()] : [],
                };
            }

            double most = system.Capacity ?? Limits.Buffer;
            double needed = decay > 0 ? length + 1.15 * Math.Log(beyond / Tolerance) / decay : 2 * length;
            length = (int)Math.Min(most, Math.Clamp(needed + 2, 1.2 * length, 4.0 * length));
            var cost = new ChainSize(
                system,
                Math.Max(length, Math.Min(most, Math.Min(needed, Timescales.Reach(system, 20)) / 2))
            ).Steady;
            if (!cost.Fits || length == steady.Chain.Capacity)
            {
                throw SolvePlan.TooLarge(cost);
            }
        }
    }

    private static int First(QueueSystem system) => Shortest + system.Classes.Max(c => c.Join.Count);

    // A real buffer beyond the truncation still loses a little: the tail's decay, carried on to it.
    private static ClassOutcome[] Outcomes(SteadyQueue steady, double decay)
    {
        var system = steady.Chain.System;
        var outcomes = steady.Outcomes();
        for (
            int k = 0;
            k < outcomes.Length && system.Buffer - steady.Chain.Capacity is > 0 and int further && decay > 0;
            k++
        )
        {
            double full =
                steady.Masses[^1] * Math.Exp(-decay * further) * steady.ArrivalRate(steady.Masses.Length - 1, k);
            outcomes[k] = outcomes[k] with
            {
                Loss = outcomes[k].Loss + full * system.Classes[k].Join[^1] / system.Rates[k],
            };
        }

        return outcomes;
    }
}
