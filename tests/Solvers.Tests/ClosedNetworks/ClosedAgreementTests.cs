using static Surrogate.Solvers.Tests.ClosedSamples;

namespace Surrogate.Solvers.Tests;

public class ClosedAgreementTests
{
    [Fact]
    public void The_exact_methods_agree_with_the_Markov_chain_on_random_networks()
    {
        for (int seed = 0; seed < 120; seed++)
        {
            bool loadDependent = seed % 4 > 0;
            var network = Random(seed, loadDependent);
            var truth = network.Solve("chain");
            string[] methods = ["convolution", "mva", "decomposition", "coalesce"];
            foreach (string method in methods.SkipLast(loadDependent ? 1 : 0))
            {
                var result = network.Solve(method);
                Agree(truth, result, 1e-9, $"{method}, seed {seed}");
                Agree(truth, network.Solve(method, meansOnly: true), 1e-9, $"means by {method}, seed {seed}");
                Assert.Equal(("exact", method), (result.Method, result.Algorithm));
                Assert.Equal(truth.Overall.Population + 1, result.Nodes[^1].Distribution?.Count);
            }
        }
    }

    // At these sizes a region is added in layers, and a decomposition joins whole tables.
    [Fact]
    public void The_exact_methods_agree_at_larger_populations()
    {
        foreach (
            var network in Enumerable
                .Range(0, 60)
                .Select(seed => Random(seed, scale: 25))
                .Where(each => each.Model.Vectors < 2000)
        )
        {
            var truth = network.Solve("decomposition");
            Agree(truth, network.Solve("convolution"), 1e-10, "convolution");
            Agree(truth, network.Solve("mva", meansOnly: true), 1e-10, "mva");
        }
    }

    [Fact]
    public void The_asymptotic_bounds_hold_and_are_tight_under_a_moderate_load()
    {
        int bounded = 0;
        int tight = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            var network = Random(seed, loadDependent: seed % 4 > 0, scale: seed % 2 == 0 ? 3 : 30);
            if (
                network.Model is { Vectors: < 4000, Chains.Length: < 3 }
                && ClosedNetworkSolver.TryBound(network.Model, double.PositiveInfinity, new(), default) is { } result
            )
            {
                Assert.All(
                    Pairs(network.Solve(), result),
                    pair =>
                        Assert.InRange(
                            pair.Truth,
                            (pair.Interval?.Low ?? pair.Value) * (1 - 1e-12),
                            (pair.Interval?.High ?? pair.Value) * (1 + 1e-12)
                        )
                );
                bounded = bounded + 1;
                tight = tight + (result.Overall.ReachOf(FieldNames.MeanResponse) < 1e-4 ? 1 : 0);
            }
        }

        Assert.True(bounded >= 40 && tight >= 10, $"{bounded} had bounds, and {tight} tight ones");
    }

    [Fact]
    public void Every_chain_lies_within_its_throughput_and_response_bounds()
    {
        for (int seed = 0; seed < 120; seed++)
        {
            Assert.All(
                Random(seed, productForm: seed % 4 > 0, scale: seed % 4 == 1 ? 8 : 1).Solve(meansOnly: true).Chains,
                chain =>
                {
                    var (throughput, response) = chain.Bounds!.Value;
                    Assert.InRange(chain.Throughput!.Value, throughput.Low * (1 - 1e-9), throughput.High * (1 + 1e-9));
                    Assert.InRange(chain.MeanResponse!.Value, response.Low * (1 - 1e-9), response.High * (1 + 1e-9));
                }
            );
        }
    }

    [Fact]
    public void One_pass_gives_what_each_population_gives_alone()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var network = Random(seed, loadDependent: seed % 2 == 0, scale: 4);
            ClosedModel[] points =
            [
                .. Enumerable
                    .Range(1, 4)
                    .Select(n => new ClosedModel(
                        network,
                        [.. network.Model.Population.Select((count, r) => count * (r == 1 ? 5 - n : n) / 4)]
                    )),
            ];
            var together = ClosedNetworkSolver.TrySolveTogether(10, points, new SolveOptions(), default)!;
            var byMva = MeanValueAnalysis.Solve(
                new(network.Model, points, false),
                new(0, 100, new SolveOptions(), default)
            );
            foreach (var (i, point) in points.Index())
            {
                var alone = ClosedNetworkSolver.TrySolveWithin(10, point, new(), default)!;
                Agree(alone, together[i], 1e-10, $"seed {seed}");
                Agree(alone, byMva[i].ToResult("exact"), 1e-10, $"mva, seed {seed}");
            }
        }
    }

    [Fact]
    public void The_simulator_agrees_with_the_Markov_chain_without_product_form()
    {
        int held = 0;
        int all = 0;
        for (int seed = 0; seed < 30; seed++)
        {
            var network = Random(seed, loadDependent: seed % 2 == 0, productForm: false);
            if (ClosedChain.Cost(network.Model).States < 20_000)
            {
                var truth = network.Solve("chain");
                var simulated = ClosedNetworkSimulator.Simulate(network, new() { Customers = 100_000, Threads = 1 });
                var varying = Pairs(truth, simulated)
                    .Where(pair => pair.Interval is { } range && range.Low < range.High)
                    .ToList();
                Assert.All(
                    varying,
                    pair =>
                        Close.Absolute(
                            pair.Truth,
                            pair.Value,
                            1.5 * (pair.Interval!.Value.High - pair.Interval.Value.Low) + 1e-9,
                            pair.What
                        )
                );
                Close.Relative(truth.Overall.Throughput!.Value, simulated.Overall.Throughput, 0.03, $"seed {seed}");
                held = held + varying.Count(pair => pair.Interval!.Value.Contains(pair.Truth));
                all = all + varying.Count;
            }
        }

        Assert.True(all > 500);
        Assert.InRange((double)held / all, 0.9, 0.99);
    }

    [Fact]
    public void Approximate_mva_is_near_on_product_forms_and_exact_for_one_customer()
    {
        double[] errors =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(seed => Random(seed, scale: 2))
                .Select(network =>
                    Math.Abs(
                        network.Solve("approximate-mva").Overall.Throughput / network.Solve().Overall.Throughput - 1
                            ?? 1
                    )
                )
                .Order(),
        ];
        var lone = new ClosedNetwork(
            [Users, new("cpu") { Speed = [2, 3], Region = "rack" }],
            [Ring("a", 1, ("users", 3), ("cpu", 1))],
            [new("rack", [0.5, 0.1])]
        );

        Assert.True(errors[30] < 0.04 && errors[^1] < 0.25, $"the median is {errors[30]}, and the worst {errors[^1]}");
        Close.Relative(0.25, lone.Solve("approximate-mva").Overall.Throughput, 1e-9);
    }
}
