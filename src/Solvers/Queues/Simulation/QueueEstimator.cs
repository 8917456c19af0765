namespace Surrogate.Solvers;

/// <summary>
/// Turns a queue's batches into a result with intervals. Known rates and mean services stand in for sampled ones.
/// </summary>
internal sealed class QueueEstimator
{
    private readonly QueueModel model;
    private readonly QueueSystem system;
    private readonly Experiment<QueueTally> experiment;
    private readonly BatchRegression regression;
    private readonly SimulatedFigures[] classes;
    private readonly QueueIntervals intervals;

    /// <summary>The <paramref name="controls"/> are places in the tally; the default is all that are valid.</summary>
    public QueueEstimator(QueueModel model, Experiment<QueueTally> experiment, IEnumerable<int>? controls = null)
    {
        this.model = model;
        system = model.System;
        this.experiment = experiment;
        controls ??= model.Controls();
        regression = new(
            experiment.Batches.Count,
            experiment.Groups,
            controls.Select(j => Column(tally => tally.Controls[j]))
        );
        intervals = new(model, experiment, regression);
        double[] arrivals = Column(tally => tally.Classes.Sum(counts => counts.Arrivals));
        double[] foundFull = Column(tally => tally.FoundFull);
        double[] foundRoom = [.. arrivals.Zip(foundFull, (all, some) => all - some)];
        var full = regression.Share(foundFull, arrivals);
        var withRoom =
            !system.Has(Traits.Fleet) && experiment.Batches.Any(tally => tally.FoundBusy > 0) && full.Value < 1
                ? (1 - full) * regression.Share(Column(tally => tally.FoundBusy - tally.FoundFull), foundRoom)
                : 0;
        classes = [.. system.Classes.Select((_, k) => AddMisses(k, EstimateClass(k, full, withRoom)))];
    }

    /// <summary>How many of a class were served in the measured run.</summary>
    public long Served(int k) => (long)Times(k).Counts.Sum();

    /// <summary>A class's histogram: of its waits, where the model counts those, else of its responses.</summary>
    public BatchedHistogram Times(int k) => classes[k].Times[0].Times;

    /// <summary>
    /// A class's means as the run gave them, and their standard errors. It costs far less than a result.
    /// </summary>
    public (ClassOutcome Value, ClassOutcome Error) Outcome(int k) =>
        (
            classes[k].ToOutcome(),
            new(classes[k].Loss.StandardError, classes[k].WaitProbability.StandardError, classes[k].Wait.StandardError)
            {
                Abandon = classes[k].Abandon.StandardError,
                Leaving = classes[k].Leaving.StandardError,
            }
        );

    public QueueResult ToResult(double lossLimit)
    {
        ClassOutcome[] outcomes =
        [
            .. classes.Select(
                (c, k) => c.ToOutcome() with { Slowdown = c.Service.Value - system.Classes[k].Service.Mean }
            ),
        ];
        if (system.HasPatience)
        {
            RaiseLossesToFit(outcomes);
        }
        else
        {
            ClassOutcomes.KeepWithinCapacity(system, outcomes);
        }

        var result = ClassOutcomes.ToResult(system, Methods.Simulation, outcomes, lossLimit);
        if (system.WaitLimit is not null)
        {
            ClassOutcomes.SetServiceLevels(system, result, k => 1 - classes[k].StartsLate.Value);
        }

        if (system.ResponseLimit is not null)
        {
            ClassOutcomes.SetOnTime(result, k => 1 - classes[k].EndsLate.Value);
        }

        for (int k = 0; k < classes.Length; k++)
        {
            intervals.Complete(result.Classes[k], classes[k]);
            if (Served(k) is > 0 and < 1000 and var few)
            {
                result.Warn(
                    $"Only {few} requests of {system.Describe(k)} were served in this run, so its figures are rough."
                );
            }
        }

        intervals.Complete(result.Overall, Pool());
        return result;
    }

    private double[] Column(Func<QueueTally, double> value) => [.. experiment.Batches.Select(value)];

    private SimulatedFigures EstimateClass(int k, Estimate full, Estimate withRoom)
    {
        var join = system.Classes[k].Join;
        var service = system.Classes[k].Service.Mean;
        var rate = system.Rates[k];
        var times = new BatchedHistogram(
            model.Buckets[k],
            [.. experiment.Batches.Select(tally => tally.Times[k])],
            regression
        );
        intervals.Add(k, times);
        bool canLose =
            model.Capacity is not null || !system.Classes[k].AlwaysJoins || system.Classes[k].Patience is not null;
        bool canWait = system.HasThreadLimit && model.Capacity != 0 && join.Any(probability => probability > 0);
        Estimate loss;
        Estimate waitProbability;
        if (times.Counts.Sum() == 0)
        {
            return new(rate, 1, double.NaN, double.NaN, service, [(1, times)], canLose, canWait);
        }

        if (system.Classes[k].Patience is not null)
        {
            loss = regression.Share(Column(tally => tally.Classes[k].Lost + tally.Misses[k].Left), Ended(k, times));
            waitProbability = regression.Share(Column(tally => tally.Classes[k].Delayed), times.Counts);
        }
        else if (system.DrawsClassesIndependently && !system.Has(Traits.Fleet) && join is [var constant])
        {
            // Classes are drawn independently, so every arrival shows what this class would have met.
            loss = full + (1 - constant) * withRoom;
            waitProbability = constant * withRoom / (1 - loss);
        }
        else
        {
            loss = regression.Share(Column(tally => tally.Classes[k].Lost), Column(tally => tally.Classes[k].Arrivals));
            waitProbability = regression.Share(Column(tally => tally.Classes[k].Delayed), times.Counts);
        }

        var wait = regression.Ratio(Column(tally => tally.Classes[k].Wait), times.Counts);
        return loss.Value < 1
            ? new(rate, loss, waitProbability, wait, service + Slowdown(k, times), [(1, times)], canLose, canWait)
            : new(rate, 1, double.NaN, double.NaN, service, [(1, times)], canLose, canWait);
    }

    // A speed above 1 for each request makes it negative, so it is estimated within the whole time in service.
    private Estimate Slowdown(int k, BatchedHistogram times)
    {
        double[] added = Column(tally => tally.Slowdowns[k]);
        double offset = added.Min() < 0 ? system.Classes[k].Service.Mean : 0;
        return system.Has(Traits.Speed)
            ? regression.Ratio([.. added.Zip(times.Counts, (sum, count) => sum + offset * count)], times.Counts)
                - offset
            : 0;
    }

    // Those whose fate was settled in each batch, so that its shares sum to 1 however many wait at its end.
    private double[] Ended(int k, BatchedHistogram times) =>
        [
            .. Column(tally => tally.Classes[k].Lost + tally.Misses[k].Left)
                .Zip(times.Counts, (lost, served) => lost + served),
        ];

    private SimulatedFigures AddMisses(int k, SimulatedFigures figures)
    {
        var times = figures.Times[0].Times;
        if (system.HasTimeLimit && figures.Loss.Value < 1)
        {
            figures = figures with
            {
                StartsLate = regression.Share(Column(tally => tally.Misses[k].StartedLate), times.Counts),
                EndsLate = regression.Share(Column(tally => tally.Misses[k].EndedLate), times.Counts),
            };
        }

        return system.Classes[k].Patience is null || !figures.CanWait || Ended(k, times).Sum() == 0
            ? figures
            : figures with
            {
                CanLeave = true,
                Abandon = regression.Share(Column(tally => tally.Misses[k].Left), Ended(k, times)),
                Leaving = figures.Rate * regression.Ratio(Column(tally => tally.Misses[k].WaitOfLeft), Ended(k, times)),
            };
    }

    // Noise may put more work on the servers than fits. It lies in the losses that are neither 0 nor 1, so those take
    // the correction.
    private void RaiseLossesToFit(ClassOutcome[] outcomes)
    {
        double[] served = [.. classes.Select((c, k) => c.Throughput.Value * system.Classes[k].Service.Mean)];
        double raise = (served.Sum() - system.PeakSpeed) / served.Select((work, k) => work * outcomes[k].Loss).Sum();
        for (int k = 0; raise > 0 && k < outcomes.Length; k++)
        {
            double factor = 1 + Math.Min(raise, 1) * (1 - outcomes[k].Loss);
            outcomes[k] = outcomes[k] with { Loss = outcomes[k].Loss * factor, Abandon = outcomes[k].Abandon * factor };
        }
    }

    private SimulatedFigures Pool()
    {
        var served = classes.Where(c => c.Loss.Value < 1).ToArray();
        var throughput = Total(served, c => c.Throughput);
        return new(
            system.TotalRate,
            Total(classes, c => c.Rate * c.Loss) / system.TotalRate,
            Total(served, c => c.Throughput * c.WaitProbability) / throughput,
            Total(served, c => c.Throughput * c.Wait) / throughput,
            Total(served, c => c.Throughput * c.Service) / throughput,
            [.. served.Select(c => (c.Throughput / throughput, c.Times[0].Times))],
            classes.Any(c => c.CanLose),
            classes.Any(c => c.CanWait)
        )
        {
            CanLeave = classes.Any(c => c.CanLeave),
            Abandon = Total(classes, c => c.Rate * c.Abandon) / system.TotalRate,
            Leaving = Total(classes, c => c.Leaving),
            StartsLate = served.Length > 0 ? Total(served, c => c.Throughput * c.StartsLate) / throughput : 0,
            EndsLate = served.Length > 0 ? Total(served, c => c.Throughput * c.EndsLate) / throughput : 0,
        };

        static Estimate Total(SimulatedFigures[] parts, Func<SimulatedFigures, Estimate> term) =>
            parts.Aggregate((Estimate)0, (sum, c) => sum + term(c));
    }
}
