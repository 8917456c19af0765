using Surrogate.Solvers;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.DataGen;

/// <summary>How much work a label gets.</summary>
/// <param name="Customers">The shortest run.</param>
/// <param name="SeeksRareLosses">
/// Whether a buffer that is seldom full earns a longer run, or a slower exact solver.
/// </param>
internal readonly record struct LabelEffort(long Customers, bool SeeksRareLosses = false);

/// <summary>
/// Gives a system its figures: exactly where that is cheaper, else by simulation. Many short runs teach more than a few
/// long ones, so a run grows only in proportion to its error, which spends a budget best on the mean error.
/// </summary>
internal static class Labeller
{
    private const int HeldOutFactor = 6;
    private const int LongestFactor = 16;

    // A system that changes slowly gets at least this many of its memories, or its start would show in the label.
    private const int FewestMemories = 4;
    private const int SlowestFactor = 64;

    // An exact label has no noise, even in a rare loss, so it is worth the time of several shortest runs.
    private const int ExactWorth = 4;

    // The relative error at which the shortest run is long enough.
    private const double EnoughError = 0.015;

    // Most waiting falls on the last classes, so it is set against a part of those in service.
    private const double ServiceShare = 0.3;

    private const double RarestLoss = 2e-5;
    private const double ClumpsOfLosses = 40;
    private const int RareLossFactor = 24;

    /// <remarks>
    /// The response's percentiles follow from the histogram of waits, and take about as long as a short run. So they
    /// can be left out where no one reads them.
    /// </remarks>
    public static LabelledSystem Label(
        long number,
        Split split,
        QueueSystem system,
        LabelEffort effort,
        ulong seed,
        bool withPercentiles,
        CancellationToken cancellation
    )
    {
        long customers = effort.Customers;
        long shortest = split == Split.Training ? customers : HeldOutFactor * customers;
        var asked = system.With(percentiles: [DataGen.Label.FarPercentile.Percent!.Value]);
        if (Exact(ExactWorth * shortest) is { } exact)
        {
            return exact;
        }

        long longest = LongestFactor * shortest;
        var model = new QueueModel(asked, SlowestFactor * shortest);
        long slow = (long)Math.Min(FewestMemories * model.Memory, SlowestFactor * customers);
        var experiment = new Experiment<QueueTally>(
            model,
            new() { Seed = seed, Threads = 1 },
            Math.Max(shortest, slow),
            fewestReplications: 1,
            cancellation
        );

        // The length follows from the pilot, and not from the run itself: one that stopped when it looked calm would be
        // too calm.
        var pilot = experiment.Settling;
        double error =
            pilot.Variability / Math.Sqrt(customers) / (pilot.Congestion + ServiceShare * system.Load * system.Servers);
        double wanted = Math.Max(shortest * error / EnoughError, experiment.Needed / 4);
        long forLosses = effort.SeeksRareLosses
            ? Math.Min(RareLossFactor * shortest, ToSeeLosses(system, experiment))
            : 0;
        if (forLosses > ExactWorth * shortest && Exact(2 * forLosses) is { } sharper)
        {
            return sharper;
        }

        experiment.ExtendTo(Math.Max(Math.Max(slow, forLosses), (long)Math.Clamp(wanted, shortest, longest)));
        var estimator = new QueueEstimator(model, experiment);
        int[] classes = [.. Enumerable.Range(0, system.Classes.Count)];
        var result = withPercentiles ? estimator.ToResult(MethodOptions.DefaultLossLimit) : MeansOf(system, estimator);
        var labels = Labels(
            result,
            [.. classes.Select(estimator.Served)],
            k => DelayHistogram.FromSimulation(estimator.Times(k))
        );
        return new(number, split, system, Methods.Simulation, experiment.Customers, labels);

        LabelledSystem? Exact(long worth) =>
            TrySolve(asked, worth / QueueSimulator.CustomersPerSecond, withPercentiles, cancellation) is { } solved
                ? new(number, split, system, Methods.Exact, 0, solved)
                : null;
    }

    // Where the pilot saw no loss, the queue's length is taken to be geometric. Losses come in clumps about as long as
    // the mean queue. It is 0 for a loss too rare for any run.
    private static long ToSeeLosses(QueueSystem system, Experiment<QueueTally> experiment)
    {
        var pilot = experiment.Pilot;
        if (system.Buffer is not { } buffer || pilot.FoundBusy == 0)
        {
            return 0;
        }

        double arrivals = pilot.Classes.Sum(counts => counts.Arrivals);
        double busy = pilot.FoundBusy / arrivals;
        double queue = Math.Max(1.01, experiment.Settling.Congestion / busy);
        double full = pilot.FoundFull > 0 ? pilot.FoundFull / arrivals : busy / queue * Math.Pow(1 - 1 / queue, buffer);
        return full > RarestLoss ? (long)(ClumpsOfLosses * queue / full) : 0;
    }

    private static QueueResult MeansOf(QueueSystem system, QueueEstimator estimator)
    {
        var outcomes = system.Classes.Select((_, k) => estimator.Outcome(k)).ToArray();
        var result = ClassOutcomes.ToResult(
            system,
            Methods.Simulation,
            [.. outcomes.Select(o => o.Value)],
            MethodOptions.DefaultLossLimit
        );
        foreach (var (metrics, (_, error)) in result.Classes.Zip(outcomes))
        {
            Bound(MeanWait, error.MeanWait);
            Bound(MeanResponse, error.MeanWait);
            Bound(WaitProbability, error.WaitProbability);
            Bound(LossProbability, error.Loss);
            Bound(AbandonProbability, error.Abandon);

            void Bound(QueueField field, double standardError) =>
                metrics.Bound(
                    field,
                    (metrics[field] ?? 0) - 2 * standardError,
                    (metrics[field] ?? 0) + 2 * standardError
                );
        }

        return result;
    }

    private static Label[]? TrySolve(
        QueueSystem system,
        double seconds,
        bool withPercentiles,
        CancellationToken cancellation
    )
    {
        var options = new SolveOptions { Threads = 1 };
        var form = StandardForm.Of(system);
        if (SolvePlan.Complete(form.System, options) is not { } plan || plan.Cost.Seconds > seconds)
        {
            return null;
        }

        try
        {
            var work = new Work(plan.Cost.Seconds, 10 * seconds, options, cancellation);
            var solution = form.Restore(plan.Method.Solve(form.System, false, work));
            var outcomes = solution.Outcomes;
            bool isFinite = outcomes.All(o => o.Loss == 1 || double.IsFinite(o.Loss + o.WaitProbability + o.MeanWait));
            if (!isFinite || solution.Waits(double.PositiveInfinity) is not { } waits)
            {
                return null;
            }

            var result = ClassOutcomes.ToResult(system, Methods.Exact, outcomes, MethodOptions.DefaultLossLimit);
            if (withPercentiles)
            {
                ResponsePercentiles.Set(result, system, outcomes, waits, work);
            }

            return Labels(result, new long[outcomes.Length], k => Delays(waits[k], outcomes[k], work));
        }
        catch (ConvergenceException)
        {
            return null;
        }
    }

    private static float[] Delays(Transform? wait, ClassOutcome outcome, Work work)
    {
        double mean = outcome.MeanWait / outcome.WaitProbability;
        return wait is not null && outcome.WaitProbability > 1e-9
            ? DelayHistogram.FromCdf(new LaplaceInverse(wait, mean, work).Cdf, mean)
            : [];
    }

    private static Label[] Labels(QueueResult result, long[] served, Func<int, float[]> delays) =>
        [
            .. result.Classes.Select(
                (metrics, k) => DataGen.Label.From(metrics, served[k]) with { Delays = delays(k) }
            ),
            DataGen.Label.From(result.Overall, served.Sum()),
        ];
}
