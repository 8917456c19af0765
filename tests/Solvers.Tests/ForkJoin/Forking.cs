using CsCheck;
using static Surrogate.Solvers.FieldNames;

namespace Surrogate.Solvers.Tests;

/// <summary>Fork-join networks for tests.</summary>
internal static class Forking
{
    public const string Source = ForkJoinSystem.Source;

    public static readonly string[] TimeFields =
    [
        MeanResponse,
        P50Response,
        P95Response,
        P99Response,
        OnTimeProbability,
    ];

    public static ForkJoinNode Node(string name, double mean, double scv = 1, int? servers = null) =>
        new(name, Distribution.FromMoments(mean, scv), servers);

    /// <summary>Jobs that go through one fork, and then again with probability <paramref name="again"/>.</summary>
    public static ForkJoinSystem Through(
        Fork fork,
        ForkJoinNode[] nodes,
        double rate = 0.01,
        double again = 0,
        double? limit = null
    ) => new(rate, nodes, [new(Source, fork.Name), new(fork.Name, fork.Name, again)], [fork]) { ResponseLimit = limit };

    public static ForkJoinResult Solve(ForkJoinSystem system, string? method = null) =>
        ForkJoinSolver.Solve(system, new() { Method = method, Threads = 1 });

    public static ForkJoinResult Simulate(ForkJoinSystem system, long jobs) =>
        ForkJoinSimulator.Simulate(system, new() { Customers = jobs, Threads = 1 });

    /// <summary>Up to three forks that may nest, share nodes and loop, at every level.</summary>
    public static Gen<ForkJoinSystem> Networks(double[] scvs, double spread, int widest) =>
        Gen.Int.Select(seed =>
        {
            var random = new Random(seed);
            ForkJoinNode[] nodes =
            [
                .. Enumerable
                    .Range(0, random.Next(2, 5))
                    .Select(n =>
                        Node($"n{n}", Math.Pow(spread, random.NextDouble() - 0.5), scvs[random.Next(scvs.Length)])
                    ),
            ];
            List<string> names = [.. nodes.Select(node => node.Name)];
            string Any() => names[random.Next(names.Count)];
            NetworkRoute[] Routes() =>
                [
                    .. names
                        .Where(_ => random.Next(3) == 0)
                        .Select(from => new NetworkRoute(from, Any(), 0.1 + 0.5 * random.NextDouble())),
                ];

            List<Fork> forks = [];
            for (int f = random.Next(1, 4); f > 0; f--)
            {
                string[] targets = [Any(), Any()];
                var routes = Routes();
                forks.Add(
                    new(
                        $"f{f}",
                        [.. targets.Distinct().Select(to => new ForkBranch(to, random.Next(1, widest + 1)))],
                        routes
                    )
                );
                names.Add($"f{f}");
            }

            return new ForkJoinSystem(0.3, nodes, [new(Source, "f1", 0.7), new(Source, Any(), 0.3), .. Routes()], forks)
            {
                ResponseLimit = 2,
            };
        });

    public static void Agree(ResponseMetrics truth, ResponseMetrics found, double tolerance)
    {
        Assert.All(
            TimeFields.Where(field => truth[field] is not null),
            field =>
                Close.Absolute(
                    truth[field]!.Value,
                    found[field],
                    tolerance * (field == OnTimeProbability ? 1 : truth[field]!.Value),
                    field
                )
        );
        Assert.All(
            truth.ResponseMoments?.Index() ?? [],
            one => Close.Relative(one.Item, found.ResponseMoments![one.Index], tolerance)
        );
    }
}
