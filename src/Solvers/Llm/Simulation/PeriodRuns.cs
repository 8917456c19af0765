using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>Simulates a service with periods, as independent runs of whole passes through them.</summary>
internal sealed class PeriodRuns(LlmTallies places, SimulationOptions options, CancellationToken cancellation)
{
    private const int Runs = 16;
    private const double FirstRound = 1 << 18;
    private const double DefaultBudget = 1.5e7;

    public LlmResult Run()
    {
        LlmRun[] runs =
        [
            .. Enumerable.Range(0, Runs).Select(i => new LlmRun(places, ScalarRandom.Substream(options.Seed, i))),
        ];
        double? precision =
            options.Precision ?? (options.Customers is null ? SimulationOptions.DefaultPrecision : null);
        var timeline = places.Capacity.Traffic.Queue.Timeline;
        double perPass = Runs * Math.Max(timeline.Stages.Length, timeline.Requests);
        long most = (long)Math.Ceiling((options.Customers ?? DefaultBudget) / perPass);
        long passes = precision is null ? most : Math.Min(most, (long)Math.Ceiling(FirstRound / perPass));
        if (timeline.Repeats)
        {
            Extend(runs, Math.Max(1, passes / 2));
        }

        // Where the periods repeat, each round is the warm-up of the next.
        while (true)
        {
            double before = runs.Average(run => run.Present);
            var tallies = Extend(runs, passes);
            var estimator = new EventEstimator(places.Layout, tallies, passes * perPass) { Levels = places.Levels };
            var (result, reach) = places.Summarise(estimator);
            result.CustomersSimulated = (long)(passes * perPass);
            bool isGrowing = runs.Average(run => run.Present) > 1.5 * before + 10;
            if ((reach <= precision && !isGrowing) || passes >= most)
            {
                AddCaveats(result, isGrowing, reach > precision ? reach : null);
                return result;
            }

            double factor = Math.Clamp(1.2 * Math.Pow(reach / precision!.Value, 2), 3, 32);
            passes = Math.Min(most, (long)Math.Ceiling(passes * factor));
        }
    }

    private static void AddCaveats(LlmResult result, bool isGrowing, double? reach)
    {
        if (isGrowing)
        {
            result.Warn("Requests were still piling up when the run ended, so the true figures may be worse.");
        }

        if (reach is { } widest)
        {
            string reached = double.IsFinite(widest) ? $"±{Show(Math.Round(100 * widest, 2))}%" : "no known width";
            result.Warn(
                $"The budget of {Show(result.CustomersSimulated)} requests ran out with an interval of {reached}. "
                    + "Give more customers beside the precision to raise it."
            );
        }
    }

    private EventTally[] Extend(LlmRun[] runs, long passes)
    {
        var tallies = Array.ConvertAll(runs, _ => places.Layout.NewTally());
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
                        runs[i].Pass(tallies[i], cancellation);
                    }

                    options.Progress?.Report((double)Interlocked.Increment(ref done) / Runs);
                }
            );
        }
        catch (AggregateException errors) when (errors.InnerException is InputException error)
        {
            throw error;
        }

        return tallies;
    }
}
