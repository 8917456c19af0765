using MathNet.Numerics;
using static Surrogate.Solvers.Tests.ClosedSamples;

namespace Surrogate.Solvers.Tests;

public class ClosedSolverTests
{
    [Theory]
    [InlineData(200, 16, 10, 1.6)]
    [InlineData(3000, 1, 3000, 1)]
    [InlineData(3000, 1000, 2e-20, 1e-20)]
    [InlineData(20_000, 64, 3e25, 1e23)]
    public void A_pool_of_servers_keeps_nine_digits_against_its_birth_and_death_chain(
        int users,
        int servers,
        double think,
        double service
    )
    {
        // Weights from the likeliest state outwards, so that none overflows.
        double Up(int n) => (users - n) * service / (think * Math.Min(n + 1, servers));
        double[] weights = new double[users + 1];
        int mode = Enumerable.Range(0, users + 1).First(n => Up(n) < 1);
        weights[mode] = 1;
        for (int n = mode; n < users; n++)
        {
            weights[n + 1] = weights[n] * Up(n);
        }

        for (int n = mode; n > 0; n--)
        {
            weights[n - 1] = weights[n] / Up(n - 1);
        }

        double mean = weights.Select((weight, n) => weight * n).Sum() / weights.Sum();
        var network = new ClosedNetwork(
            [Users, new("pool", servers)],
            [Ring("user", users, ("users", think), ("pool", service))]
        );
        foreach (string method in new[] { "convolution", "mva", "chain" })
        {
            var result = network.Solve(method);
            Close.Relative(mean, result.Nodes[1].MeanInSystem, 1e-10, method);
            Close.Relative((users - mean) / think, result.Overall.Throughput, 1e-10, method);
            Close.Relative(1 / weights.Sum(), result.Nodes[1].Distribution![mode], 1e-10, method);
        }
    }

    [Fact]
    public void A_hundred_equal_nodes_share_100_000_customers_evenly()
    {
        ClosedNode[] nodes = [.. Enumerable.Range(0, 100).Select(l => new ClosedNode($"n{l}"))];
        var result = new ClosedNetwork(
            nodes,
            [Ring("job", 100_000, [.. nodes.Select(node => (node.Name, 2.0))])]
        ).Solve(meansOnly: true);

        Assert.Equal("mva", result.Algorithm);
        Close.Relative(100_000 / (2 * 100_099.0), result.Overall.Throughput, 1e-11);
        Close.Relative(1000, result.Nodes[99].MeanInSystem, 1e-11);
    }

    [Fact]
    public void Delays_alone_give_a_binomial_law()
    {
        var network = new ClosedNetwork(
            [Users, new("wire", null), new("idle")],
            [Ring("a", 2000, ("users", 3), ("wire", 1))]
        );
        var result = network.Solve();

        Close.Relative(
            MathNet.Numerics.Distributions.Binomial.PMF(0.25, 2000, 500),
            result.Nodes[1].Distribution![500],
            1e-9
        );
        Assert.Equal(
            (1, 0, 0),
            (result.Nodes[2].Distribution![0], result.Nodes[2].BusyProbability, result.Nodes[2].Classes[0].MeanResponse)
        );
        Close.Relative(500, network.Solve("asymptotic").Overall.Throughput, 1e-9);
    }

    // The top class is alone in its own eyes, so the product form of that class alone is the truth for it.
    [Theory]
    [InlineData(3, 4)]
    [InlineData(9, 12)]
    public void The_highest_priority_does_not_see_the_others(int high, int low)
    {
        ClosedNode[] nodes = [Users, new("cpu"), new("disk") { Discipline = Discipline.FirstComeFirstServed }];
        ClosedClass Class(string name, int count, int priority) =>
            Ring(
                name,
                count,
                priority,
                ("users", Distribution.Exponential(count)),
                ("cpu", Distribution.Exponential(0.4 * priority)),
                ("disk", Distribution.Exponential(0.3))
            );
        var both = new ClosedNetwork(nodes, [Class("low", low, 2), Class("high", high, 1)]);
        var alone = new ClosedNetwork(nodes, [Class("high", high, 1)]);
        var exact = both.Solve();
        var estimate = both.Solve("approximate-mva");

        Assert.Equal(("chain", "approximate-mva"), (exact.Algorithm, estimate.Method));
        Close.Relative(alone.Solve().Chains[0].MeanResponse!.Value, exact.Chains[1].MeanResponse, 1e-9);
        Close.Relative(exact.Chains[1].Throughput!.Value, estimate.Chains[1].Throughput, 0.02);
        Close.Relative(exact.Chains[0].Throughput!.Value, estimate.Chains[0].Throughput, 0.2);
        Assert.Contains("simulate", Assert.Single(estimate.Warnings), StringComparison.Ordinal);
    }

    // A class that is ten million times slower sees only the share of each server that the quick one leaves.
    [Fact]
    public void The_chain_converges_when_classes_lie_on_time_scales_far_apart()
    {
        ClosedNode[] nodes = [Users, new("cpu"), new("disk"), new("net")];
        (string, Distribution)[] Laws(params double[] means) =>
            [.. nodes.Select((n, l) => (n.Name, Distribution.Exponential(means[l])))];
        var quick = Ring("quick", 7, 1, Laws(1e-3, 1e-4, 2e-4, 1e-4));
        double[] free = [.. new ClosedNetwork(nodes, [quick]).Solve().Nodes.Select(node => 1 - node.Utilization ?? 1)];
        var slowed = new ClosedNetwork(
            nodes,
            [Ring("slow", 8, 2, Laws(1e4, 600 / free[1], 500 / free[2], 900 / free[3]))]
        ).Solve();
        var both = new ClosedNetwork(nodes, [quick, Ring("slow", 8, 2, Laws(1e4, 600, 500, 900))]).Solve();

        Assert.Equal("chain", both.Algorithm);
        Close.Relative(slowed.Overall.MeanResponse!.Value, both.Chains[1].MeanResponse, 1e-5);
    }

    // Takács's formula for machines that share one repairer.
    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    public void A_first_come_line_feels_the_law_of_its_service(double scv)
    {
        double product = 1;
        double sum = 1;
        for (int k = 1; k < 6; k++)
        {
            product *= (scv == 0 ? Math.Exp(k / 5.0) : Math.Pow(1 + scv * k / 5, 1 / scv)) - 1;
            sum += SpecialFunctions.Binomial(5, k) * product;
        }

        double busy = 1 - 1 / (1 + 6 / 5.0 * sum);
        var network = new ClosedNetwork(
            [Users, new("shop") { Discipline = Discipline.FirstComeFirstServed }],
            [Ring("a", 6, null, ("users", Distribution.Exponential(5)), ("shop", Distribution.FromMoments(1, scv)))]
        );
        var solved = network.Solve();

        Close.Relative(
            busy,
            ClosedNetworkSimulator
                .Simulate(network, new() { Customers = 300_000, Threads = 1 })
                .Nodes[1]
                .BusyProbability,
            0.005
        );
        Assert.Equal(scv == 0 ? "approximate-mva" : "exact", solved.Method);
        Close.Relative(busy, solved.Overall.Throughput, scv == 0 ? 0.05 : 1e-9);
    }

    [Fact]
    public void A_starved_class_has_no_response_and_a_warning()
    {
        var one = Distribution.Exponential(1);
        var result = new ClosedNetwork(
            [Users, new("cpu")],
            [Ring("hog", 1, 1, ("cpu", one)), Ring("rest", 3, 2, ("users", one), ("cpu", one))]
        ).Solve();

        Assert.Equal(
            (0, null, 3),
            (result.Chains[1].Throughput, result.Chains[1].MeanResponse, result.Nodes[1].Classes[1].MeanInSystem)
        );
        Assert.Contains("No service ends for class 'rest'", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0.5, "asymptotic")]
    [InlineData(1.5, "approximate-mva")]
    public void A_network_too_large_for_exact_methods_gets_a_named_approximation(double load, string method)
    {
        // Six equal chains are one chain, which can be solved exactly.
        ClosedNode[] nodes = [Users, new("pool", 4), new("db")];
        ClosedClass Class(int r, int count) => Ring($"c{r}", count, ("users", 6000 / load), ("pool", 4), ("db", 0.5));
        var network = new ClosedNetwork(nodes, [.. Enumerable.Range(0, 6).Select(r => Class(r, 1000))]);
        var result = network.Solve();
        var merged = new ClosedNetwork(nodes, [Class(0, 6000)]).Solve();

        Assert.Equal(method, result.Method);
        Assert.Contains("takes too long", result.Reason, StringComparison.Ordinal);
        Close.Relative(merged.Overall.MeanResponse!.Value, result.Overall.MeanResponse, load < 1 ? 1e-6 : 0.01);
        foreach (string exact in new[] { "exact", "convolution", "mva", "decomposition", "chain" })
        {
            Assert.Contains(
                "too large",
                Assert.Throws<InputException>(() => network.Solve(exact)).Message,
                StringComparison.Ordinal
            );
        }
    }

    [Fact]
    public void A_simulation_is_the_same_on_any_number_of_threads()
    {
        double? Run(int threads) =>
            ClosedNetworkSimulator
                .Simulate(Random(2, productForm: false), new() { Customers = 200_000, Threads = threads })
                .Overall.MeanResponse;
        Assert.Equal(Run(1), Run(3));
    }

    [Fact]
    public void A_long_solve_can_be_cancelled()
    {
        using var stop = new StopAt(0);
        var network = new ClosedNetwork([Users, new("cpu")], [Ring("a", 200_000, ("users", 1), ("cpu", 1))]);
        Assert.Throws<OperationCanceledException>(() =>
            ClosedNetworkSolver.Solve(network, new() { Method = "coalesce", Progress = stop }, stop.Token)
        );
    }

    [Fact]
    public void A_total_is_shared_so_that_no_chain_ever_loses_a_customer()
    {
        ClosedClass[] classes = [Ring("a", 1, ("users", 1)), Ring("b", 30, ("users", 1)), Ring("c", 9, ("users", 1))];
        int[][] shares =
        [
            .. Enumerable
                .Range(3, 200)
                .Select(total => new ClosedNetwork([Users], classes, [], total).Model.Population),
        ];

        Assert.Equal(
            [
                [1, 1, 1],
                [1, 30, 9],
                [5, 150, 45],
            ],
            new[] { shares[0], shares[37], shares[197] }
        );
        Assert.All(
            shares.Zip(shares.Skip(1)),
            pair => Assert.Equal(1, pair.First.Zip(pair.Second, (a, b) => Math.Abs(b - a)).Sum())
        );
    }
}
