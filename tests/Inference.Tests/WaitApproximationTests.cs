using MathNet.Numerics;
using Surrogate.Inference.FeatureSets.V2;

namespace Surrogate.Inference.Tests;

/// <summary>The parts of feature set 2 that are computed and not learned, against closed forms.</summary>
public class WaitApproximationTests
{
    private static readonly Distribution Unit = Distribution.Exponential(1);

    public static TheoryData<string> ServiceNames => [.. Services.Keys];

    private static Dictionary<string, Distribution> Services =>
        new()
        {
            ["exponential"] = Unit,
            ["constant"] = Distribution.Constant(1),
            ["two Erlangs"] = Distribution.FromMoments(1, 0.3, 3),
            ["gamma"] = Distribution.Gamma(1, 6),
            ["lognormal"] = Distribution.Lognormal(1, 20),
            ["Weibull"] = Distribution.Weibull(1, 3),
            ["uniform"] = Distribution.Uniform(0.5, 1.5),
            ["capped table"] = Distribution.FromTable(
                new Dictionary<double, double>
                {
                    [50] = 1,
                    [90] = 2,
                    [99] = 9,
                },
                max: 12
            ),
            ["mix"] = Distribution.Mix([(0.97, Distribution.Lognormal(0.1, 0.5)), (0.03, Distribution.Constant(30))]),
        };

    // With no learner, a delayed request's wait is exponential, so a fine sum over it gives the truth.
    [Theory]
    [MemberData(nameof(ServiceNames))]
    public void A_response_is_the_sum_of_the_wait_and_the_real_service(string name)
    {
        const int Steps = 20_000;
        var service = Services[name].WithMean(1);
        foreach (var (servers, load) in new[] { (1, 0.9), (4, 0.7), (100, 0.97) })
        {
            var estimate = new QueueEstimate(new(servers, null, [new(null, load * servers, service)]), null);
            using var times = new QueueTimes(estimate);
            double delayed = estimate.Outcomes[0].WaitProbability;
            double[] waits =
            [
                .. Enumerable.Range(0, Steps).Select(i => -Math.Log((i + 0.5) / Steps) * estimate.Delay(0)),
            ];
            foreach (double level in new[] { 0.1, 0.5, 0.95, 0.99 })
            {
                double said = times.ResponsePercentile(0, level).Value;
                double slack = 0.002 * (1 - level);
                Assert.InRange(level, Cdf(said * 0.993) - slack, Cdf(said * 1.007) + slack);
            }

            double Cdf(double time) =>
                double.Lerp(service.Cdf(time), waits.Average(wait => service.Cdf(time - wait)), delayed);
        }
    }

    [Theory]
    [MemberData(nameof(ServiceNames))]
    public void Where_nobody_waits_the_percentiles_are_those_of_the_service(string name)
    {
        var service = Services[name].WithMean(0.3);
        using var times = new QueueTimes(new(new(400, null, [new(null, 100, service)]), null));
        foreach (double level in new[] { 0.1, 0.5, 0.9, 0.95, 0.99, 0.999 })
        {
            Close.Relative(service.Quantile(level), times.ResponsePercentile(0, level).Value, 1e-3);
        }
    }

    [Fact]
    public void A_gamma_of_any_order_is_tabulated_rightly()
    {
        for (double order = 0.003; order < 40; order *= 1.37)
        {
            float[] logs = ScoreLattice.OfGamma(order);
            for (int i = 15; i < 42; i++)
            {
                // So short a time has no double, and the tail's first term is exact.
                double below =
                    logs[i] < -30
                        ? Math.Exp(order * (logs[i] + Math.Log(order)) - SpecialFunctions.GammaLn(order + 1))
                        : SpecialFunctions.GammaLowerRegularized(order, order * Math.Exp(logs[i]));
                Close.Absolute(ScoreLattice.ScoreAt(i), Gaussian.Score(below), 1e-3);
            }
        }
    }

    [Theory]
    [InlineData(5, 0.8, 2)]
    [InlineData(50, 1, 0.5)]
    [InlineData(2000, 1.2, 30)]
    public void The_approximation_is_near_Erlang_A(int servers, double load, double patience)
    {
        var system = new QueueSystem(
            servers,
            null,
            [new(null, load * servers, Unit) { Patience = Distribution.Exponential(patience) }]
        );
        var exact = QueueSolver.Solve(system, new() { MeansOnly = true }).Overall;
        var outcome = new QueueEstimate(system, null).Outcomes[0];
        Close.Relative(exact.AbandonProbability!.Value, outcome.Abandon, 0.05);
        Close.Relative(exact.MeanWait!.Value, outcome.MeanWait, 0.05);
    }

    // Some of these shares add up to a hair over 1.
    [Fact]
    public void Nobody_leaves_where_every_part_of_a_mixed_patience_is_far_off()
    {
        var random = new Random(1);
        for (int draw = 0; draw < 100; draw++)
        {
            double[] weights = [random.NextDouble(), random.NextDouble(), random.NextDouble()];
            var patience = Distribution.Mix([
                .. weights.Select((w, i) => (w / weights.Sum(), Distribution.Constant(500 + i))),
            ]);
            var outcome = new QueueEstimate(new(10, null, [new(null, 8, Unit) { Patience = patience }]), null).Outcomes[
                0
            ];
            Assert.InRange(outcome.Abandon, 0, 1e-6);
            Close.Relative(0.2046, outcome.MeanWait, 0.05);
        }
    }

    // By shares of the work, the short class would hardly wait. But it gives its servers away whenever its line is
    // empty.
    [Fact]
    public void Short_requests_above_long_ones_wait_for_the_long_ones_to_end()
    {
        var system = new QueueSystem(
            40,
            null,
            [new(null, 34, Distribution.Exponential(0.13)), new(null, 2.4, Distribution.Exponential(13))]
        );
        var simulated = QueueSimulator.Simulate(system, new() { Customers = 2_000_000 }).Classes[0];
        Close.Relative(simulated.MeanWait!.Value, new QueueEstimate(system, null).Outcomes[0].MeanWait, 0.25);
    }

    [Fact]
    public void The_approximation_is_near_the_exact_wait_of_one_server()
    {
        QueueSystem[] systems =
        [
            new(1, null, [new(null, 0.7, Distribution.Lognormal(1, 8))]),
            new(1, null, [new(null, 0.7, Unit)], Arrivals.FromMoments(4)),
            new(1, null, [new(null, 0.3, Distribution.Constant(1)), new(null, 0.1, Distribution.Gamma(4, 3))]),
        ];
        foreach (var system in systems)
        {
            var exact = QueueSolver.Solve(system, new() { MeansOnly = true }).Classes;
            Assert.All(
                exact.Zip(new QueueEstimate(system, null).Outcomes),
                pair => Close.Relative(pair.First.MeanWait!.Value, pair.Second.MeanWait, 0.03)
            );
        }
    }
}
