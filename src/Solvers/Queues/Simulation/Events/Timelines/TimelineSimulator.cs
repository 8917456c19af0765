using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Simulates a queue with periods, a backlog or retries, as independent runs of whole passes through its timeline.
/// Where that repeats, each round is the warm-up of the next.
/// </summary>
internal sealed class TimelineSimulator
{
    public const Traits Supported = GeneralLoop.Supported | Traits.Time;

    /// <summary>The work of one request, where one in the tuned loop takes 1.</summary>
    public const double Cost = 6;

    private const int Runs = 16;
    private const double DefaultBudget = 2e8;

    // At the default precision. Waits are a small part of most responses, and need a longer run than those.
    private const double FirstRound = 4e6;

    private readonly QueueSystem system;
    private readonly Timeline timeline;
    private readonly SimulationOptions options;
    private readonly CancellationToken cancellation;
    private readonly TimeBuckets buckets;
    private readonly TimelineRun[] runs;

    private TimelineSimulator(QueueSystem system, SimulationOptions options, CancellationToken cancellation)
    {
        this.system = system.FindUnsupported(Supported) is var (field, problem)
            ? throw new InputException(field, $"it {problem}, which the simulator does not model")
            : system;
        this.options = options;
        this.cancellation = cancellation;
        timeline = system.Timeline;
        buckets = Layout(system);
        double patience = timeline.EndsWhenDrained ? 100 * timeline.Requests + 1e6 : double.MaxValue;
        runs =
        [
            .. Enumerable
                .Range(0, Runs)
                .Select(i => new TimelineRun(system, buckets, ScalarRandom.Substream(options.Seed, i), cancellation)
                {
                    MostAttempts = patience,
                }),
        ];
    }

    /// <summary>The result, with a warning where a retry storm is possible.</summary>
    public static QueueResult Simulate(QueueSystem system, SimulationOptions options, CancellationToken cancellation)
    {
        var result = Figures(system, options, cancellation);
        if (system.Has(Traits.Retries) && RetryStorm.Warning(system, options.Seed, cancellation) is { } warning)
        {
            result.Warn(warning);
        }

        return result;
    }

    /// <summary>The requests of a run at the default precision, unless that calls for more.</summary>
    public static double LeastCustomers(QueueSystem system) => Math.Max(FirstRound, Runs * system.Timeline.Requests);

    /// <summary>The result alone, for a search.</summary>
    public static QueueResult Figures(QueueSystem system, SimulationOptions options, CancellationToken cancellation) =>
        new TimelineSimulator(system, options, cancellation).Run();

    /// <summary>One layout for every class's waits and responses, so that their histograms can be summed.</summary>
    public static TimeBuckets Layout(QueueSystem system)
    {
        var services = system.Timeline.Stages.SelectMany(stage => stage.Services).Distinct().ToArray();
        double shortest = services.Min(service =>
            Math.Max(Math.Min(service.Quantile(0.01), service.Mean), 1e-4 * service.Mean)
        );
        double span = system.Timeline.EndsWhenDrained ? 0 : system.Timeline.Length;
        return new(
            0,
            shortest / 64,
            16 * span + services.Max(service => service.Mean) * (1e5 + 100 * system.Timeline.Requests)
        );
    }

    private QueueResult Run()
    {
        double? precision =
            options.Precision ?? (options.Customers is null ? SimulationOptions.DefaultPrecision : null);
        double perPass = Runs * Math.Max(1, timeline.Requests);
        long most = (long)Math.Ceiling((options.Customers ?? DefaultBudget) / perPass);
        double first = Math.Clamp(
            FirstRound * Math.Pow(SimulationOptions.DefaultPrecision / precision ?? 1, 2),
            1e5,
            FirstRound
        );
        long passes = precision is null ? most : Math.Min(most, (long)Math.Ceiling(first / perPass));
        var tallies = NewTallies();
        if (timeline.Repeats)
        {
            Extend(tallies, Math.Max(1, passes / 4), reports: false);
        }

        while (true)
        {
            int[] before = Array.ConvertAll(runs, run => run.Present);
            tallies = timeline.Repeats ? NewTallies() : tallies;
            Extend(tallies, passes - tallies[0].Passes, reports: true);
            var result = new TimelineFigures(system, tallies, buckets, options.LossLimit).ToResult();
            result.CustomersSimulated = (long)(passes * perPass);
            bool isSettled = !timeline.Repeats || !Drifts(before);
            double reach = Reach(result);
            if ((isSettled && reach <= precision) || passes >= most)
            {
                AddCaveats(result, isSettled, reach > precision ? reach : null);
                return result;
            }

            double factor = 1.2 * Math.Pow(reach / precision!.Value, 2);
            passes = Math.Min(
                most,
                (long)Math.Ceiling(passes * Math.Clamp(factor, timeline.Repeats ? 3 : 1.5, timeline.Repeats ? 8 : 32))
            );
        }
    }

    private TimelineTally[] NewTallies() =>
        Array.ConvertAll(
            runs,
            _ => new TimelineTally(
                timeline.Stages.Length,
                system.Classes.Count,
                buckets.Count,
                system.Percentiles.Count > 0 ? buckets.Count : 0
            )
        );

    private void Extend(TimelineTally[] tallies, long passes, bool reports)
    {
        int done = 0;
        try
        {
            Parallel.For(
                0,
                Runs,
                new() { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation },
                i =>
                {
                    for (long pass = 0; pass < passes; pass++)
                    {
                        Pass(runs[i], tallies[i]);
                    }

                    (reports ? options.Progress : null)?.Report((double)Interlocked.Increment(ref done) / Runs);
                }
            );
        }
        catch (AggregateException errors) when (errors.InnerException is InputException error)
        {
            throw error;
        }
    }

    private void Pass(TimelineRun run, TimelineTally tally)
    {
        if (!run.Pass(tally))
        {
            throw new InputException(
                "",
                "the queue is unstable: in the simulation its backlog did not drain. Use more servers"
            )
            {
                IsInstability = true,
            };
        }

        if (timeline.Repeats && system.Has(Traits.Retries))
        {
            RetryStorm.RequireNoRunaway(system, run.Present);
        }
    }

    // Whether the runs' queues have grown over the last round by more than chance would make them.
    private bool Drifts(int[] before)
    {
        double[] growth = [.. runs.Zip(before, (run, then) => (double)run.Present - then)];
        double mean = growth.Average();
        return mean > 1 + 5 * Math.Sqrt(growth.Sum(each => (each - mean) * (each - mean)) / (Runs * (Runs - 1)));
    }

    // A period with few requests is held to less, in proportion to the root of their number.
    private double Reach(QueueResult result)
    {
        double Requests(Stage stage) => stage.Rate * stage.Length;
        var periods = result.Periods.Where(period => period.Overall.MeanResponse is not null);
        return result
            .Classes.Where(own => own.MeanResponse is not null)
            .Select(own => QueueSimulator.Reach(own, system))
            .Concat(
                periods.Select(period =>
                    period.Overall.ResponseReach
                    * Math.Sqrt(Math.Min(1, Requests(period.Stage) / timeline.Stages.Average(Requests)))
                )
            )
            .Append(result.Drain?.ReachOf(DrainMetrics.TimeField) ?? 0)
            .Where(reach => !double.IsNaN(reach))
            .Max();
    }

    private void AddCaveats(QueueResult result, bool isSettled, double? reach)
    {
        if (!isSettled)
        {
            result.Warn(
                "The queue was still growing when the run ended, so the true figures may be worse than "
                    + "their intervals. Simulate more customers."
            );
        }

        if (reach is { } widest)
        {
            result.Warn(
                $"The budget of {Show(result.CustomersSimulated)} customers ran out with an interval of "
                    + $"±{Show(Math.Round(100 * widest, 2))}%. Give more customers beside the precision to raise it."
            );
        }

        // The time put aside is counted as if it came before the service.
        result.Approximate =
            system.Has(Traits.Preemption) && (!timeline.Repeats || timeline.Stages.Length > 1)
                ? [QueueField.MeanInQueue.Name(), QueueField.MeanBusy.Name()]
                : [];
    }
}
