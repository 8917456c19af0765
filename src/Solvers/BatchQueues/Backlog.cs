namespace Surrogate.Solvers;

/// <summary>
/// The weights of a batch queue's states with subtasks waiting, on one scale with those that have none.
/// </summary>
/// <param name="Calm">What the weights of the states with nobody waiting are to be multiplied by.</param>
/// <param name="Open">The weight of the states with subtasks waiting and room for another job.</param>
/// <param name="WaitingWhenOpen">Their weights times the subtasks that wait in each.</param>
/// <param name="Full">The weight of the states with no room.</param>
/// <param name="WaitingWhenFull">Their weights times the subtasks that wait in each.</param>
internal readonly record struct Backlog(
    double Calm,
    double Open,
    double WaitingWhenOpen,
    double Full,
    double WaitingWhenFull
)
{
    // A weight below this is 0 as a double, and so are those of all higher levels.
    private const double LogOfNothing = -800;

    /// <summary>The cuts below each number waiting, summed plainly and weighted by that number.</summary>
    /// <param name="present">The weights of 0 to all servers busy with nobody waiting.</param>
    /// <param name="rate">Jobs per completion, when all servers are busy.</param>
    /// <param name="batch">The subtasks in a job.</param>
    public static Backlog Unlimited(double[] present, double rate, BatchSize batch)
    {
        double[] spill = Spill(present, batch);
        double slack = 1 - rate * batch.Mean;
        double open = rate * spill.Select((weight, left) => weight * left).Sum() / slack;
        double added = spill.Select((weight, left) => weight * left * (left + 1.0) / 2).Sum();
        return new(1, open, rate * (added + open * batch.Expect(size => size * (size + 1) / 2)) / slack, 0, 0);
    }

    /// <summary>
    /// Goes up level by level, where a level is the number of jobs with subtasks waiting, and its states are what the
    /// first of them has left. Weights are kept as logarithms, since in overload one level can outweigh the last by
    /// more than a double holds.
    /// </summary>
    /// <param name="present">The weights of 0 to all servers busy with nobody waiting.</param>
    /// <param name="rate">Jobs per completion, when all servers are busy.</param>
    /// <param name="batch">The subtasks in a job.</param>
    /// <param name="buffer">The top level.</param>
    /// <param name="cancellation">Stops it.</param>
    public static Backlog Limited(
        double[] present,
        double rate,
        BatchSize batch,
        int buffer,
        CancellationToken cancellation
    )
    {
        // Where a job that comes down from the level above spends its time, and the chance that it leaves before the
        // next arrives.
        double[] returning = [.. Enumerable.Range(0, batch.Largest + 1).Select(batch.Chance)];
        Drain(returning, rate, leaving: rate);
        double logStep = -double.LogP1(rate);
        double smallest = Enumerable.Range(1, batch.Largest).First(size => batch.Chance(size) > 0);
        double logUndisturbed =
            smallest * logStep + Math.Log(batch.Expect(size => Math.Exp((size - smallest) * logStep)));

        double[] level = Spill(present, batch);
        var sums = new Backlog(1, 0, 0, 0, 0);
        double logWeight = 0;
        for (int jobs = 1; jobs < buffer; jobs++)
        {
            cancellation.ThrowIfCancellationRequested();
            double entered = Drain(level, rate, leaving: rate);
            if (entered == 0 || logWeight < LogOfNothing)
            {
                return sums;
            }

            // What flows up out of a level comes back down into it. The shape sums to 1.
            double fromBelow = Math.Exp(logUndisturbed);
            double first = 0;
            for (int left = 1; left < level.Length; left++)
            {
                level[left] = fromBelow * (level[left] / entered) + returning[left];
                first += left * level[left];
            }

            logWeight += Math.Log(entered) - logUndisturbed;
            if (logWeight > 0)
            {
                double shrink = Math.Exp(-logWeight);
                sums = new(sums.Calm * shrink, sums.Open * shrink, sums.WaitingWhenOpen * shrink, 0, 0);
                logWeight = 0;
            }

            double weight = Math.Exp(logWeight);
            sums = new(
                sums.Calm,
                sums.Open + weight,
                sums.WaitingWhenOpen + weight * (first + (jobs - 1) * batch.Mean),
                0,
                0
            );
        }

        double full = Drain(level, rate, leaving: 0);
        double top = Math.Exp(logWeight);
        double waiting = level.Select((weight, left) => weight * left).Sum() + full * (buffer - 1) * batch.Mean;
        return sums with { Full = top * full, WaitingWhenFull = top * waiting };
    }

    // By the number that it leaves waiting: how often a job, per unit of its rate, finds nobody waiting and too few
    // servers free.
    private static double[] Spill(double[] present, BatchSize batch)
    {
        double[] spill = new double[batch.Largest + 1];
        for (int free = 0; free < Math.Min(present.Length, batch.Largest); free++)
        {
            for (int left = 1; left + free <= batch.Largest; left++)
            {
                spill[left] += present[^(free + 1)] * batch.Chance(left + free);
            }
        }

        return spill;
    }

    // Turns the entries into a level's states, per unit of the jobs' rate, into those states' weights, and gives their
    // sum.
    private static double Drain(double[] states, double rate, double leaving)
    {
        double above = 0;
        double sum = 0;
        double stay = 1 / (1 + leaving);
        for (int left = states.Length - 1; left >= 1; left--)
        {
            states[left] = above = (rate * states[left] + above) * stay;
            sum += above;
        }

        return sum;
    }
}
