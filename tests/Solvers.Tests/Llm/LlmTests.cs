namespace Surrogate.Solvers.Tests;

public class LlmTests
{
    private static readonly SimulationOptions Short = new() { Customers = 60_000 };

    private static readonly LlmEngine Usual = new(0.007)
    {
        PerToken = 2e-5,
        PerCachedToken = 5e-8,
        Overhead = 0.005,
    };

    // With 10 ms a step and nothing else, an answer of m tokens takes m / 100 seconds.
    private static readonly LlmEngine StepsOnly = new(0.01);

    [Theory]
    [InlineData(null, null, null)]
    [InlineData(4, null, null)]
    [InlineData(null, 1500, null)]
    [InlineData(null, null, 100)]
    [InlineData(null, null, 6)]
    [InlineData(6, 2500, 64)]
    public void Skipping_steps_gives_what_taking_each_step_does(int? batch, int? cache, int? stepTokens)
    {
        var random = new Random(3);
        double now = 0;
        var requests = new (double At, int Prompt, int Output)[300];
        for (int i = 0; i < requests.Length; i++)
        {
            requests[i] = (now += random.NextDouble() / 6, random.Next(1, 600), random.Next(1, 120));
        }

        var system = new LlmSystem(Usual with { PerTokenPair = 3e-9, OverheadSteps = 1.5 })
        {
            MaxBatch = batch,
            MaxCachedTokens = cache,
            MaxStepTokens = stepTokens,
        };
        var seen = new Recorder();
        var fleet = new ReplicaFleet(system, 1, new(1), seen);
        foreach (var (i, (at, prompt, output)) in requests.Index())
        {
            fleet.Wait(at - (i > 0 ? requests[i - 1].At : 0));
            fleet.Arrive(
                new()
                {
                    Prompt = prompt,
                    Output = output,
                    Cell = i,
                }
            );
        }

        fleet.Drain();
        foreach (var (i, (first, response)) in PlainEngine.Run(system, requests).Index())
        {
            Close.Relative(first, seen[i].FirstToken, 1e-8, $"first token {i}");
            Close.Relative(response, seen[i].Response, 1e-8, $"response {i}");
        }
    }

    [Fact]
    public void A_batch_of_one_is_M_G_1()
    {
        double Service(int n, int m) => m * 0.007 + 2e-5 * (n + m - 1) + 5e-8 * (m * n + m * (m - 1) / 2.0);
        double[] services = [Service(2000, 20), Service(300, 150)];
        var mix = new LlmClass(null, 1.5, Lengths(2000, 20, 0.75), Lengths(300, 150, 0.25));
        double mean = 0.75 * services[0] + 0.25 * services[1];
        double wait =
            1.5 * (0.75 * services[0] * services[0] + 0.25 * services[1] * services[1]) / 2 / (1 - 1.5 * mean);

        var result = LlmSimulator.Simulate(new(Usual, mix) { MaxBatch = 1 }, Short);

        Holds(wait, result.Overall, "meanWait");
        Holds(wait + mean + 0.005, result.Overall, "meanResponse");
        Holds(1.5 * mean, result.Overall, "meanBatch");
        Holds(1.5 * mean, result.Overall, "batchLimitProbability");
        Close.Relative(1 / mean, result.MaxRate, 1e-9);
        Assert.Equal("maxBatch", result.BindingLimit);
    }

    [Fact]
    public void Priorities_in_a_batch_of_one_follow_Cobham()
    {
        LlmClass[] classes =
        [
            new("low", 1, Lengths(1, 40)) { Priority = 2 },
            new("high", 2, Lengths(1, 10)) { Priority = 1 },
        ];
        const double Residual = (0.4 * 0.4 + 2 * 0.1 * 0.1) / 2;

        var result = LlmSimulator.Simulate(new(StepsOnly, classes) { MaxBatch = 1 }, Short);

        Holds(Residual / 0.8, result.Classes["high"], "meanWait");
        Holds(Residual / 0.8 / 0.4, result.Classes["low"], "meanWait");
    }

    [Fact]
    public void A_shared_line_with_no_buffer_loses_as_Erlang_B()
    {
        var system = new LlmSystem(StepsOnly, new LlmClass(null, 4, Lengths(1, 50)))
        {
            Replicas = 3,
            Balancer = Balancer.Shared,
            MaxCachedTokens = 60,
            Buffer = 0,
        };

        var result = LlmSimulator.Simulate(system, Short);

        Holds(8 / 6.0 / (1 + 2 + 2 + 8 / 6.0), result.Overall, "lossProbability");
        Assert.Equal("maxCachedTokens", result.BindingLimit);
    }

    [Fact]
    public void A_cache_that_requests_do_not_fill_sets_the_capacity_by_what_fits()
    {
        // Two of 400 tokens fit in 1,100, and each stays a second.
        LlmSystem At(double rate) =>
            new(StepsOnly, new LlmClass(null, rate, Lengths(300, 100))) { MaxCachedTokens = 1100 };

        Close.Relative(2, LlmCapacity.Of(At(1)).MaxRate, 1e-3);
        var error = Assert.Throws<InputException>(() => LlmSimulator.Simulate(At(2.2)));
        Assert.Contains("maxCachedTokens allows. Use at least 2 replicas", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Long_periods_have_the_figures_of_their_steady_states()
    {
        var system = new LlmSystem(StepsOnly, new LlmClass(null, 2, Lengths(1, 10)))
        {
            MaxBatch = 1,
            Balancer = Balancer.Random,
            Periods = [new(500), new(500) { Load = 5, Replicas = 2 }],
            Repeat = true,
        };

        var periods = LlmSimulator.Simulate(system, new() { Customers = 150_000 }).Periods;

        Holds(0.1 * 0.2 / 2 / 0.8, periods[0].Overall, "meanWait");
        Holds(0.1 * 0.5 / 2 / 0.5, periods[1].Overall, "meanWait");
        Holds(100, periods[1].Overall, "tokenThroughput");
    }

    [Fact]
    public void The_formulas_intervals_hold_the_simulated_figures()
    {
        var random = new Random(5);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        List<bool> held = [];
        for (int i = 0; i < 6; i++)
        {
            var lengths = new TokenLengths(
                Distribution.Lognormal(Between(100, 4000), Between(0.1, 1)),
                Distribution.Gamma(Between(50, 1000), Between(0.1, 1))
            );
            double rate = (0.1 + 0.09 * i) / (Usual.PromptWork(lengths) + Usual.DecodingWork(lengths));
            var system = new LlmSystem(Usual, new LlmClass(null, rate, lengths))
            {
                Arrivals = Arrivals.FromMoments(i % 2),
            };
            var formula = LlmSolver.Solve(system).Overall;
            var simulated = LlmSimulator.Simulate(system, Short).Overall;
            Close.Relative(simulated.MeanResponse!.Value, formula.MeanResponse, 0.04);
            held.AddRange(
                from entry in formula.Entries
                where entry.Interval is not null
                select entry.Interval!.Value.Contains(simulated[entry.Field]!.Value)
            );
        }

        Assert.InRange(held.Average(holds => holds ? 1 : 0), 0.95, 1);
    }

    [Fact]
    public void The_formula_declines_where_a_limit_may_bind()
    {
        var system = new LlmSystem(Usual, new LlmClass(null, 10, Lengths(1000, 250))) { MaxBatch = 40 };

        var error = Assert.Throws<InputException>(() => LlmSolver.Solve(system));

        Assert.Contains("maxBatch may bind", error.Message, StringComparison.Ordinal);
    }

    private static TokenLengths Lengths(int prompt, int output, double share = 1) =>
        new(Distribution.Constant(prompt), Distribution.Constant(output), share);

    // Twice the interval's reach, so that a test of many figures does not fail by chance.
    private static void Holds(double expected, LlmMetrics metrics, string field)
    {
        Assert.InRange(metrics.ReachOf(field), 0, 0.1);
        Close.Relative(expected, metrics[field], 2 * metrics.ReachOf(field) + 1e-9, field);
    }

    private sealed class Recorder : Dictionary<int, (double FirstToken, double Gap, double Response)>, IRequestObserver
    {
        public void Finished(in LlmRequest request, double now) => Add(request.Cell, request.Times(now));

        public void Lost(in LlmRequest request, bool isTooLarge) => Assert.Fail("A request was lost.");
    }
}
