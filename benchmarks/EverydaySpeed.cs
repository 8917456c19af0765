using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Benchmarks;

/// <summary>How long <c>predict</c> and <c>size</c> take in the library, on systems with shapes and patience.</summary>
internal static class EverydaySpeed
{
    private const int Repeats = 40;
    private const int OwnSystems = 240;

    // A sizing that takes this long is being simulated.
    private static readonly TimeSpan GiveUp = TimeSpan.FromSeconds(0.3);

    private static readonly PredictOptions Learned = new() { Fallback = false };

    public static void Run(Bench bench)
    {
        var recipe = new DatasetRecipe(SystemRanges.Shipped, Seed: 1702);
        QueueSystem[] systems =
        [
            .. (
                bench.Cases("surrogate-everyday.jsonl")?.Select(line => Bench.Parse(line["system"]!))
                ?? Enumerable.Range(0, OwnSystems).Select(number => recipe.Draw(number))
            ).Where(system => Predictor.Default.Model.FindMiss(system) is null),
        ];
        QueueSystem[] many = [.. Enumerable.Repeat(systems, Repeats).SelectMany(each => each)];
        double each =
            Bench.Seconds(() => Array.ForEach(many, system => Predictor.Default.Predict(system, Learned)))
            / many.Length;
        double simulated = systems
            .Where((_, i) => i % 4 == 0)
            .Average(system =>
                Bench.Seconds(() => QueueSimulator.Simulate(system, new() { Customers = 1_000_000, Threads = 1 }), 1)
            );
        Console.WriteLine(
            $"one thread: {1e6 * each:f1} µs; our simulator takes {1e3 * simulated:f0} ms for a million customers, "
                + $"ratio {simulated / each:f0}"
        );
        var sizings = systems
            .Where((_, i) => i % 3 == 0)
            .SelectMany(system =>
                TargetsOf(system).Select(target => (((ITarget)target).Field, Sizing: Size(system, target)))
            );
        foreach (
            var group in sizings
                .GroupBy(each => (each.Field, each.Sizing.Decided), each => each.Sizing.Seconds)
                .OrderBy(group => group.Key)
        )
        {
            double[] seconds = [.. group.Order()];
            Console.WriteLine(
                $"size for {group.Key.Field}, {group.Key.Decided}: {seconds.Length} systems, "
                    + $"median {1e3 * seconds[seconds.Length / 2]:f1} ms, "
                    + $"slowest {1e3 * seconds[^1]:f0} ms, {seconds.Count(time => time > 0.05)} over 50 ms"
            );
        }
    }

    private static IEnumerable<Target> TargetsOf(QueueSystem system)
    {
        yield return Target.AtMost(QueueField.MeanWait, 0.1 * system.MeanService);
        var idle = Predictor.Default.Predict(system.WithRatesTimes(0.2 / system.Load), Learned).Overall;
        yield return Target.AtMost(QueueField.P95Response, 1.2 * idle.P95Response!.Value);
        if (system.WaitLimit is not null)
        {
            yield return Target.AtLeast(QueueField.ServiceLevel, 0.8);
        }
    }

    // A solver must confirm the count where the model declines it or a neighbour, or is too near the limit there.
    private static (string Decided, double Seconds) Size(QueueSystem system, Target target)
    {
        int? count = null;
        double seconds = Bench.Seconds(
            () =>
            {
                using var limit = new CancellationTokenSource(GiveUp);
                try
                {
                    count = Planner.FewestServers(system, [target], new() { Threads = 1 }, limit.Token).Found.Count;
                }
                catch (OperationCanceledException)
                {
                    count = null;
                }
            },
            tries: 2
        );
        var near = Enumerable
            .Range(1, 20_000)
            .Select(servers => system.AskingFor([target]).WithServers(servers))
            .SkipWhile(each => each.Load > 1.5);
        Trial? Ask(QueueSystem each) =>
            !each.IsStable ? new(null, [target])
            : Predictor.Default.AskModelAlone(each, MethodOptions.DefaultLossLimit) is { } said ? new(said, [target])
            : null;

        int found = count ?? near.First(each => Ask(each) is { Meets: true }).Servers;
        Trial?[] trials =
        [
            .. Enumerable
                .Range(found - 1, 3)
                .Where(n => n > 0)
                .Select(n => Ask(system.AskingFor([target]).WithServers(n))),
        ];
        string decided =
            trials.Contains(null) ? "outside the model's ranges"
            : trials.Any(trial => trial!.Verdict == Verdict.Unsure) ? "a close call"
            : "decided by the model";
        return (decided, seconds);
    }
}
