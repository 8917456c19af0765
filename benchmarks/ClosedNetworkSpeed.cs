using System.Globalization;

namespace Surrogate.Benchmarks;

internal static class ClosedNetworkSpeed
{
    private static readonly SolveOptions Means = new() { MeansOnly = true, Threads = 1 };

    public static void Run()
    {
        BesideOctave();
        var large = Ring(100, 1, 100_000, (l, _) => 1 + l / 100.0);
        double seconds = Bench.Seconds(() => ClosedNetworkSolver.Solve(large, Means));
        Console.WriteLine($"100,000 customers on 100 nodes: the means in {seconds:f3} s");
        ApproximationErrors("product form", prioritised: false);
        ApproximationErrors("priorities", prioritised: true);
    }

    // Each side is timed within its own process, and ours includes building the network.
    private static void BesideOctave()
    {
        static double Service(int node, int chain) => 1 + (7 * node + 3 * chain) % 5 + node / 4.0;
        const string Script = """
            pkg load queueing; [l, r] = meshgrid(0:9, 0:2); S = 1 + mod(7 * l + 3 * r, 5) + l / 4; best = Inf;
            for i = 1:3 tic; [U, R, Q, X] = qncmmva([20 20 20], S, ones(3, 10)); best = min(best, toc); end
            printf("%.17g\n", best, Q);
            """;
        double[] octave =
        [
            .. Bench
                .Execute("octave", ["--no-gui", "--quiet", "--no-history", "--eval", Script])
                .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture)),
        ];
        foreach (
            var (what, options) in new[]
            {
                ("the means", Means),
                ("with every distribution", Means with { MeansOnly = false }),
            }
        )
        {
            ClosedNetworkResult Solve() => ClosedNetworkSolver.Solve(Ring(10, 3, 20, Service), options);
            double ours = Bench.Seconds(() => Solve(), tries: 20);
            double apart = Solve()
                .Nodes.SelectMany(node => node.Classes)
                .Zip(octave[1..], (own, theirs) => Math.Abs(own.MeanInSystem!.Value / theirs - 1))
                .Max();
            Console.WriteLine(
                $"3 chains of 20 on 10 nodes, {what}: qncmmva {octave[0]:f2} s, ours {1000 * ours:f2} ms, "
                    + $"ratio {octave[0] / ours:f0}; the means differ by {apart:g2}"
            );
        }
    }

    private static void ApproximationErrors(string what, bool prioritised)
    {
        var random = new Random(1);
        List<double>[] errors =
        [
            [],
            [],
        ];
        for (int i = 0; i < 150; i++)
        {
            double Service(int node, int _) => (node == 0 ? 10 : 1) * (0.1 + random.NextDouble());
            var network = Ring(3, 2, random.Next(1, 9), Service, prioritised, thinks: true);
            var exact = ClosedNetworkSolver.Solve(network, Means);
            var estimate = ClosedNetworkSolver.Solve(network, Means with { Method = "approximate-mva" });
            for (int r = 0; r < errors.Length; r++)
            {
                errors[r].Add(Math.Abs(estimate.Chains[r].Throughput!.Value / exact.Chains[r].Throughput!.Value - 1));
            }
        }

        var shown = errors.Select(
            (each, r) => $"class {r + 1} median {each.Order().ElementAt(each.Count / 2):p1}, worst {each.Max():p0}"
        );
        Console.WriteLine($"approximate MVA's error in throughput, {what}: {string.Join("; ", shown)}");
    }

    private static ClosedNetwork Ring(
        int nodes,
        int chains,
        int population,
        Func<int, int, double> service,
        bool prioritised = false,
        bool thinks = false
    ) =>
        new(
            [.. Enumerable.Range(0, nodes).Select(l => new ClosedNode($"n{l}", thinks && l == 0 ? null : 1))],
            [
                .. Enumerable
                    .Range(0, chains)
                    .Select(r => new ClosedClass(
                        $"c{r}",
                        population,
                        Enumerable
                            .Range(0, nodes)
                            .ToDictionary(l => $"n{l}", l => Distribution.Exponential(service(l, r))),
                        Enumerable.Range(0, nodes).Select(l => new NetworkRoute($"n{l}", $"n{(l + 1) % nodes}"))
                    )
                    {
                        Priority = prioritised ? r + 1 : null,
                    }),
            ]
        );
}
