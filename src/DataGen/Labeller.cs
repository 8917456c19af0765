using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>
/// Gives a system its figures: exactly where that is cheaper, else by simulation. Many short runs teach more than a few
/// long ones, so a run grows only in proportion to its error, which spends a budget best on the mean error.
/// </summary>
internal static class Labeller
{
    private const int HeldOutFactor = 6;
    private const int LongestFactor = 16;

    // The relative error at which the shortest run is long enough.
    private const double EnoughError = 0.01;

    // Most waiting falls on the last classes, so it is set against a part of those in service.
    private const double ServiceShare = 0.3;

    public static LabelledSystem Label(
        long number,
        Split split,
        QueueSystem system,
        long customers,
        ulong seed,
        CancellationToken cancellation
    )
    {
        long shortest = split == Split.Training ? customers : HeldOutFactor * customers;
        long longest = LongestFactor * shortest;
        double seconds = shortest / QueueSimulator.CustomersPerSecond;
        if (QueueSolver.TrySolveWithin(seconds, system, new() { Threads = 1 }, cancellation) is { } exact)
        {
            return new(number, split, system, Methods.Exact, 0, Labels(exact, new long[system.Classes.Count]));
        }

        var model = new QueueModel(system, longest);
        var experiment = new Experiment<QueueTally>(
            model,
            new() { Seed = seed, Threads = 1 },
            2 * shortest,
            fewestReplications: 1,
            cancellation
        );

        // The length follows from the pilot, and not from the run itself: one that stopped when it looked calm would be
        // too calm.
        var pilot = experiment.Settling;
        double error =
            pilot.Variability / Math.Sqrt(customers) / (pilot.Congestion + ServiceShare * system.Load * system.Servers);
        experiment.ExtendTo(
            (long)Math.Clamp(Math.Max(shortest * error / EnoughError, experiment.Needed / 2), shortest, longest)
        );
        var estimator = new QueueEstimator(model, experiment);
        var result = estimator.ToResult(MethodOptions.DefaultLossLimit);
        long[] served = [.. system.Classes.Select((_, k) => estimator.Served(k))];
        return new(number, split, system, result.Method, experiment.Customers, Labels(result, served));
    }

    private static Label[] Labels(QueueResult result, long[] served) =>
        [.. result.Classes.Zip(served, DataGen.Label.From), DataGen.Label.From(result.Overall, served.Sum())];
}
