namespace Surrogate.Solvers.Tests;

/// <summary>Real shapes and asked percentiles in the kinds of system other than the priority queue.</summary>
public class ShapesInEveryKindTests
{
    private static readonly double[] Asked = [10, 90, 99.9];
    private static readonly Distribution Poisson = Distribution.Exponential(2);
    private static readonly SimulationOptions Brief = new() { Customers = 200_000, Threads = 1 };

    // Each has a mean of 1.
    private static readonly Dictionary<string, Distribution> Shapes = new()
    {
        ["lognormal"] = Distribution.Lognormal(1, 2),
        ["gamma"] = Distribution.Gamma(1, 3),
        ["weibull"] = Distribution.Weibull(1, 0.4),
        ["uniform"] = Distribution.Uniform(0.5, 1.5),
        ["clipped table"] = Distribution
            .FromTable(
                new Dictionary<double, double>
                {
                    [50] = 1,
                    [90] = 3,
                    [99] = 15,
                },
                min: 0.5,
                max: 20
            )
            .WithMean(1),
        ["mix"] = Distribution.Mix([(0.95, Distribution.Exponential(0.6)), (0.05, Distribution.Constant(8.6))]),
    };

    public static TheoryData<string> Names => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_slowest_of_four_fragments_has_the_fourth_power_of_the_distribution(string name)
    {
        var system = new ForkJoinSystem(
            1,
            [new("a", Shapes[name])],
            [new(Forking.Source, "f")],
            [new("f", [new("a", 4)])]
        )
        {
            Percentiles = Asked,
        };
        var solved = Forking.Solve(system);
        var simulated = ForkJoinSimulator.Simulate(system, Brief).Overall;
        Assert.Equal(Methods.Exact, solved.Method);
        Assert.Empty(solved.Approximate);
        Near(solved.Overall.MeanResponse!.Value, simulated, FieldNames.MeanResponse);
        foreach (double percent in Asked)
        {
            double truth = Shapes[name].Quantile(Math.Pow(percent / 100, 0.25));
            Close.Relative(truth, solved.Overall.ResponsePercentile(percent), 1e-6);
            Near(truth, simulated, MetricKey.ResponsePercentile(percent).Name);
        }

        Assert.Throws<InputException>(() => Forking.Solve(system, ForkTimes.PhaseTypeName));
    }

    [Fact]
    public void Retries_of_a_gamma_time_add_up_to_a_mixture_of_gammas()
    {
        var system = Forking.Through(
            new("f", [new("a", 1)]),
            [new("a", Distribution.Gamma(1, 4))],
            again: 0.3,
            limit: 2
        );
        double truth = Enumerable
            .Range(1, 40)
            .Sum(tries => 0.7 * Math.Pow(0.3, tries - 1) * Distribution.Gamma(tries, 4.0 / tries).Cdf(2));
        Close.Absolute(truth, Forking.Solve(system).Overall.OnTimeProbability, 1e-6);
    }

    [Theory]
    [InlineData(0.5, 2.875)]
    [InlineData(0.8, 7)]
    public void A_fork_into_two_equal_servers_has_its_exact_mean(double load, double mean)
    {
        var system = new ForkJoinSystem(
            2 * load,
            [Forking.Node("a", 1, servers: 1), Forking.Node("b", 1, servers: 1), Forking.Node("delay", 3, scv: 0)],
            [new(Forking.Source, "delay"), new("delay", "f", 0.5)],
            [new("f", [new("a", 1), new("b", 1)])]
        );
        var solved = Forking.Solve(system);
        Close.Relative(mean, solved.Forks[0].MeanResponse, 1e-9);
        Close.Relative(3 + mean / 2, solved.Overall.MeanResponse, 1e-9);
        Near(mean, Forking.Simulate(system, 1_000_000).Forks[0], FieldNames.MeanResponse);
        Assert.Contains(FieldNames.P99Response, solved.Approximate);
        Assert.DoesNotContain(FieldNames.MeanResponse, solved.Approximate);
        Close.Relative(1.5 / (1 - load), Forking.Solve(system, Methods.LoadDependent).Forks[0].MeanResponse, 1e-9);
    }

    [Theory]
    [InlineData(1.1, 0)]
    [InlineData(1, 0.2)]
    public void Unequal_servers_or_a_loop_are_not_called_exact(double secondMean, double again)
    {
        ForkJoinNode[] nodes = [Forking.Node("a", 1, servers: 1), Forking.Node("b", secondMean, servers: 1)];
        var system = Forking.Through(new("f", [new("a", 1), new("b", 1)]), nodes, rate: 0.5, again);
        Assert.StartsWith("The load-dependent approximation", Assert.Single(Forking.Solve(system).Warnings));
    }

    [Theory]
    [MemberData(nameof(Names))]
    [InlineData("moments")]
    public void A_line_that_ends_in_any_single_server_has_the_moments_of_the_closed_form(string name)
    {
        var service = Shapes.GetValueOrDefault(name) ?? Distribution.FromMoments(1, 4);
        var network = Nets.Line(Poisson, 0, (new("a"), Nets.Law(1)), (new("b"), service), (new("c", null), service));

        // Takács' recursion for the wait, at a rate and a load of 0.5.
        double first = service.SecondMoment / 2;
        double second = first * service.SecondMoment + service.ThirdMoment / 3;
        double third = 1.5 * second * service.SecondMoment + first * service.ThirdMoment + service.FourthMoment / 4;
        var truth = Moments
            .Of(Distribution.Exponential(2))
            .Then(new(first, second, third))
            .Then(Moments.Of(service))
            .Then(Moments.Of(service));
        var solved = network.Solve();
        Assert.Equal(Methods.Exact, solved.Method);
        Assert.DoesNotContain(FieldNames.ResponseMoments, solved.Approximate);
        Assert.All(
            truth.ToArray().Zip(solved.Overall.ResponseMoments!),
            pair => Close.Relative(pair.First, pair.Second, 1e-9)
        );
        var simulated = network.Simulate().Overall;
        Near(truth.First, simulated, FieldNames.MeanResponse);
        Near(solved.Overall.P95Response!.Value, simulated, FieldNames.P95Response);
    }

    [Fact]
    public void A_queue_behind_one_with_any_service_is_not_called_independent_or_its_gaps_exact()
    {
        var solved = Nets.Line(Poisson, 0, (new("a"), Nets.Law(1, 4)), (new("b"), Nets.Law(1))).Solve();
        Assert.Contains(FieldNames.ResponseMoments, solved.Approximate);
        Assert.Contains(OpenNodeMetrics.DepartureScvField, solved.Approximate);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_node_that_needs_phases_is_not_exact_for_a_shape_and_says_so(string name)
    {
        var network = Nets.Line(Shapes[name], 0, (new("a", 2), Shapes[name]));
        var solved = network.Solve();
        Assert.Equal(Multiscale.Name, solved.Method);
        Assert.Contains("shape", solved.Doubt, StringComparison.Ordinal);
        Assert.Null(solved.Overall.IntervalOf(FieldNames.MeanResponse));
        var decomposed = network.Solve(Bakhareva.Name);
        Assert.Contains("stands in", Assert.Single(decomposed.Warnings), StringComparison.Ordinal);
        Close.Relative(network.Simulate().Overall.MeanResponse!.Value, decomposed.Overall.MeanResponse, 0.1);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void With_servers_to_spare_an_open_network_gives_back_the_percentiles_that_went_in(string name)
    {
        var line = Nets.Line(Poisson, 0, (new("a", null), Shapes[name]));
        var simulated = new OpenNetwork(line.Nodes, line.Classes) { Percentiles = Asked }
            .Simulate()
            .Overall;
        Assert.All(Asked, p => Near(Shapes[name].Quantile(p / 100), simulated, MetricKey.ResponsePercentile(p).Name));
    }

    [Fact]
    public void An_open_network_gives_any_percentile_and_doubts_those_beyond_its_measured_ones()
    {
        var line = Nets.Line(Poisson, 0, (new("a"), Nets.Law(1)), (new("b"), Nets.Law(1)));
        var erlang = Distribution.FromMoments(4, 0.5);
        foreach (double percent in Asked)
        {
            var solved = new OpenNetwork(line.Nodes, line.Classes) { Percentiles = [percent] }.Solve();
            Close.Relative(erlang.Quantile(percent / 100), solved.Overall.ResponsePercentile(percent), 1e-3);
            Assert.Equal(percent == 90, solved.Doubt is null);
            Assert.Equal(
                percent == 90,
                solved.Overall.IntervalOf(MetricKey.ResponsePercentile(percent).Name) is not null
            );
        }
    }

    [Fact]
    public void A_simulation_runs_until_an_asked_percentile_is_precise()
    {
        var line = Nets.Line(Poisson, 0, (new("a", null), Shapes["lognormal"]));
        var options = new SimulationOptions { Precision = 0.04, Threads = 1 };
        var open = OpenNetworkSimulator.Simulate(new(line.Nodes, line.Classes) { Percentiles = [99.9] }, options);
        var forked = ForkJoinSimulator.Simulate(
            new(1, [new("a", Shapes["lognormal"])], [new(Forking.Source, "a")]) { Percentiles = [99.9] },
            options
        );
        Assert.InRange(open.Overall.ReachOf("p999Response"), 0, 0.04);
        Assert.InRange(forked.Overall.ReachOf("p999Response"), 0, 0.04);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_closed_network_is_exact_for_a_shape_only_where_the_mean_is_all_that_counts(string name)
    {
        ClosedNetwork With(Discipline discipline, Distribution time) =>
            new(
                [ClosedSamples.Users, new("cpu") { Discipline = discipline }],
                [ClosedSamples.Ring("c", 4, null, ("users", time.WithMean(3)), ("cpu", time))]
            );

        var shared = With(Discipline.ProcessorSharing, Shapes[name]);
        double truth = With(Discipline.ProcessorSharing, Nets.Law(1)).Solve().Chains[0].Throughput!.Value;
        Assert.Equal(Methods.Exact, shared.Solve().Method);
        Close.Relative(truth, shared.Solve().Chains[0].Throughput, 1e-9);
        Near(truth, ClosedNetworkSimulator.Simulate(shared, Brief).Chains[0], FieldNames.Throughput);
        var inOrder = With(Discipline.FirstComeFirstServed, Shapes[name]).Solve();
        Assert.NotEqual(Methods.Exact, inOrder.Method);
        Assert.Contains("shape", inOrder.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_batch_queue_is_exact_for_a_shape_on_one_server_alone(string name)
    {
        var pairs = BatchSize.FromProbabilities([0, 1]);
        var system = new BatchQueueSystem(1, null, 0.25, pairs, Shapes[name]);
        double truth = 2 + (4 + 2 * Shapes[name].Scv) / 4;
        Close.Relative(truth, BatchQueueSolver.Solve(system).Overall.MeanJobResponse, 1e-9);
        Near(truth, BatchQueueSimulator.Simulate(system, Brief).Overall, "meanJobResponse");
        Assert.Throws<InputException>(() => BatchQueueSolver.Solve(new(2, null, 0.25, pairs, Shapes[name])));
    }

    // Twice the interval's reach, since many are checked at once.
    private static void Near(double truth, PartMetrics simulated, string field) =>
        Close.Relative(simulated[field]!.Value, truth, 2 * simulated.ReachOf(field) + 1e-6, field);
}
