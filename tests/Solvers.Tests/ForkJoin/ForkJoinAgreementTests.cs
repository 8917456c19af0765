using static Surrogate.Solvers.FieldNames;
using static Surrogate.Solvers.Tests.Forking;

namespace Surrogate.Solvers.Tests;

public class ForkJoinAgreementTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(1e6)]
    public void Integration_matches_the_placement_network(double spread)
    {
        var small = Networks([1, 1, 0.5, 8], spread, widest: 3)
            .Draw(2000)
            .Where(system => PlacementNetwork.Order(system.Whole, ForkLoad.Of(system).VisitTimes()) < 150)
            .Take(25)
            .ToList();

        Assert.Equal(25, small.Count);
        Assert.All(
            small,
            system =>
            {
                ForkJoinResult built = Solve(system, "phase-type");
                ForkJoinResult integrated = Solve(system, "integration");
                Assert.All(
                    Enumerable.Range(0, system.Forks.Count + 1),
                    scope => Agree(built.OfScope(scope), integrated.OfScope(scope), 1e-7)
                );
                Assert.All(
                    built.Nodes.Zip(integrated.Nodes),
                    pair =>
                        Assert.All(
                            pair.First.Distribution!.Zip(pair.Second.Distribution!),
                            shares => Close.Absolute(shares.First, shares.Second, 1e-6 * shares.First + 1e-12)
                        )
                );
            }
        );
    }

    [Fact]
    public void Simulation_matches_the_exact_answers() =>
        Assert.All(
            Networks([0, 0.02, 1, 4], 10, widest: 4).Draw(12),
            system =>
            {
                ForkJoinResult exact = ForkJoinSolver.Solve(system, new(), withDistributions: false, default);
                ForkJoinResult simulated = Simulate(system, 40_000);
                PartMetrics[] Parts(ForkJoinResult result) => [result.Overall, .. result.Forks, .. result.Nodes];

                Assert.Equal("exact", exact.Method);
                Assert.InRange(simulated.Overall.ReachOf(MeanResponse), 0, 0.03);
                Assert.All(
                    Parts(exact).Zip(Parts(simulated)),
                    pair =>
                        Assert.All(
                            TimeFields
                                .Concat([ArrivalRate, MeanInSystem])
                                .Where(field => pair.First[field] is not null),
                            field =>
                                Within(
                                    pair.First[field]!.Value,
                                    pair.Second,
                                    field,
                                    slack: field[0] == 'p' ? 0.01 : 1e-9
                                )
                        )
                );
            }
        );

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.31830988618)]
    public void A_lattice_stays_within_the_error_that_it_states(double constant)
    {
        var fork = new Fork(
            "f",
            [new("a", 20), new("b", 3)],
            [new("a", "b", 0.4), new("b", "c", 0.5), new("c", "a", 0.5), new("c", "c", 0.2)]
        );
        var system = Through(fork, [Node("a", constant, 0), Node("b", 0.5, 0), Node("c", 0.2, 3)], limit: 3);
        var work = new Work(1, 100, new SolveOptions(), default);
        var distributions = new IntegratedTimes(system.Whole, ForkLoad.Of(system).VisitTimes(), mayRound: false, work);
        var lattice = ScopeLattice.Solve(
            system.Whole,
            system.Whole.InnerFirst[0],
            element => distributions[element],
            _ => null,
            work
        );
        TimeFigures truth = distributions[3].Figures(system);
        TimeFigures found = lattice.Figures(system);

        Assert.InRange(
            TimeFigures.Distance(truth.Moments, found.Moments),
            0,
            Math.Min(1e-4, 2 * lattice.MomentError + 1e-8)
        );
        Assert.InRange(
            TimeFigures.Distance(truth.Percentiles!, found.Percentiles!),
            0,
            Math.Min(1e-3, found.PercentileError + 1e-9)
        );
        Close.Absolute(truth.OnTime!.Value, found.OnTime, found.OnTimeError + 1e-9);
    }

    [Fact]
    public void Two_single_servers_match_Flatto_and_Hahn_but_not_by_the_plain_approximation()
    {
        var system = Through(
            new("f", [new("a"), new("b")]),
            [Node("a", 1, servers: 1), Node("b", 1, servers: 1)],
            rate: 0.6
        );
        var approximate = Solve(system, Methods.LoadDependent);

        Within((12 - 0.6) / (8 * 0.4), Simulate(system, 500_000).Overall, MeanResponse);
        Close.Relative(1.5 / 0.4, approximate.Overall.MeanResponse, 1e-12);
        Assert.Equal(("load-dependent", null), (approximate.Method, approximate.Nodes[0].Distribution));
    }

    [Fact]
    public void Fragments_at_shared_servers_are_a_batch_queue()
    {
        var batch = BatchQueueSolver.Solve(
            new(servers: 3, buffer: null, rate: 0.4, BatchSize.Uniform(5, 5), Distribution.Exponential(1))
        );
        var simulated = Simulate(Through(new("f", [new("a", 5)]), [Node("a", 1, servers: 3)], rate: 0.4), 300_000);

        Within(batch.Overall["meanJobResponse"]!.Value, simulated.Overall, MeanResponse);
        Within(batch.Overall["meanSubtasksInSystem"]!.Value, simulated.Nodes[0], MeanInSystem);
    }

    [Theory]
    [InlineData(1, 0, "exact")]
    [InlineData(4, 0, "exact")]
    [InlineData(2, 0.3, "load-dependent")]
    public void An_exponential_queue_of_whole_jobs_has_exact_means(int servers, double again, string method)
    {
        ForkJoinNode[] nodes = [Node("a", 1, 0), Node("b", 0.5, 3), Node("q", 0.5 * servers, servers: servers)];
        var system = new ForkJoinSystem(
            1,
            nodes,
            [new(Source, "f"), new("f", "q"), new("q", "f", again)],
            [new("f", [new("a"), new("b", 4)])]
        );
        ForkJoinResult solved = Solve(system);
        ForkJoinResult simulated = Simulate(system, 300_000);
        string[] fields = again > 0 ? [MeanResponse] : [MeanResponse, P50Response, P99Response];

        Assert.Equal(method, solved.Method);
        Assert.All(fields, field => Within(solved.Overall[field]!.Value, simulated.Overall, field));
        Close.Relative(
            solved.Nodes[2].MeanInSystem!.Value,
            solved.Nodes[2].Distribution!.Select((share, n) => share * n).Sum(),
            1e-9
        );
    }

    [Fact]
    public void Threads_change_no_simulated_figure()
    {
        var system = Through(new("f", [new("a", 3)], [new("a", "a", 0.2)]), [Node("a", 1, 2, servers: 2)], rate: 0.3);
        double? On(int threads) =>
            ForkJoinSimulator.Simulate(system, new() { Customers = 20_000, Threads = threads }).Overall.P95Response;

        Assert.Equal(On(1), On(3));
    }

    private static void Within(double truth, PartMetrics simulated, string field, double slack = 0)
    {
        var (low, high) = simulated.IntervalOf(field)!.Value;
        Close.Absolute(truth, simulated[field], 1.25 * (high - low) + slack * truth, $"{simulated.Name} {field}");
    }
}
