namespace Surrogate.Solvers.Tests;

public class ClosedFormTests
{
    private static readonly Distribution Unit = Distribution.Exponential(1);

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.8)]
    [InlineData(0.999999)]
    public void One_exponential_server_responds_exponentially_in_any_order_of_formulas(double load)
    {
        var twoPhases = Distribution.FromPhaseType(
            [0.3, 0.7],
            [
                [-3, 2],
                [1, -2],
            ]
        );
        foreach (var distribution in new[] { Unit, twoPhases })
        {
            var overall = QueueSolver.Solve(new(1, null, [new(null, load, distribution)])).Overall;
            Close.Relative(1 / (1 - load), overall.MeanResponse, 1e-8);
            Assert.All(
                QueueFields.Percentiles,
                p => Close.Relative(-Math.Log(1 - p.Level) / (1 - load), overall[p.Field], 2e-5)
            );
        }
    }

    // The expected values are from exact rational arithmetic.
    [Theory]
    [InlineData(5, 4, 0.19906687402799378)]
    [InlineData(100, 45, 6.426818529805688e-13)]
    public void Erlang_loss_holds_for_any_laws(int servers, double offered, double loss)
    {
        var constant = Distribution.FromMoments(2, 0);
        var result = QueueSolver.Solve(
            new(servers, 0, [new(null, offered / 4, constant), new(null, offered / 2, Unit)])
        );
        Close.Relative(loss, result.Classes[1].LossProbability, 1e-9);
        Assert.Equal(2, result.Classes[0].P99Response);
        Close.Relative(Math.Log(20), result.Classes[1].P95Response, 1e-9);
    }

    [Fact]
    public void A_hundred_thousand_servers_match_the_Poisson_law()
    {
        const int Servers = 100_000;
        const double Offered = 99_800;
        const double Drain = Servers - Offered;
        double atFull = Math.Exp(MathNet.Numerics.Distributions.Poisson.PMFLn(Offered, Servers));
        double loss = atFull / MathNet.Numerics.Distributions.Poisson.CDF(Offered, Servers);
        double waits = loss / (1 - Offered / Servers * (1 - loss));
        var whole = QueueSolver.Solve(new(Servers, null, [new(null, Offered, Unit)])).Overall;
        var split = QueueSolver
            .Solve(new(Servers, null, [new(null, Offered / 2, Unit), new(null, Offered / 2, Unit)]))
            .Overall;
        Close.Relative(waits / Drain, whole.MeanWait, 1e-7);
        Close.Relative(waits / Drain, split.MeanWait, 1e-7);
        Close.Relative(Math.Log(100 * (1 + waits / (Drain - 1))), whole.P99Response, 1e-7);
    }

    [Theory]
    [InlineData(0.5, 38)]
    [InlineData(1, 1000)]
    [InlineData(1.00001, 100)]
    [InlineData(1.5, 1000)]
    public void One_server_with_a_buffer_has_geometric_weights(double load, int buffer)
    {
        double[] weights = [.. Enumerable.Range(0, buffer + 2).Select(n => Math.Pow(load, n))];
        var overall = QueueSolver.Solve(new(1, buffer, [new(null, load, Unit)]), new() { Distribution = true }).Overall;
        Close.Relative(weights[^1] / weights.Sum(), overall.LossProbability, 1e-10);
        Close.Relative(weights.Select((w, n) => w * n).Sum() / weights.Sum(), overall.MeanInSystem, 1e-10);
        Close.Relative(weights[7] / weights.Sum(), overall.Distribution![7], 1e-9);
        double within = weights[..^1]
            .Select((w, n) => w * MathNet.Numerics.Distributions.Gamma.CDF(n + 1, 1, overall.P95Response!.Value))
            .Sum();
        Close.Absolute(0.95, within / weights[..^1].Sum(), 1e-6);
    }

    [Fact]
    public void The_longest_buffer_in_overload_gives_a_nearly_normal_response()
    {
        var overall = QueueSolver.Solve(new(1, Limits.Buffer, [new(null, 2, Unit)])).Overall;
        Close.Relative(0.5, overall.LossProbability, 1e-8);
        Close.Absolute(2.3263, (overall.P99Response - overall.MeanResponse) / Math.Sqrt(Limits.Buffer), 2e-3);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.7)]
    public void Constant_service_follows_Erlangs_waiting_formula(double load)
    {
        double WaitCdf(double t) =>
            (1 - load)
            * Enumerable
                .Range(0, (int)t + 1)
                .Sum(k =>
                    Math.Pow(load * (k - t), k)
                    / MathNet.Numerics.SpecialFunctions.Factorial(k)
                    * Math.Exp(load * (t - k))
                );

        var overall = QueueSolver.Solve(new(1, null, [new(null, load, Distribution.FromMoments(1, 0))])).Overall;
        Close.Relative(load / (2 - 2 * load), overall.MeanWait, 1e-12);
        Assert.All(
            QueueFields.Percentiles,
            p => Close.Absolute(Math.Max(p.Level, 1 - load), WaitCdf(overall[p.Field]!.Value - 1), 5e-6)
        );
    }

    [Fact]
    public void Only_a_formula_for_every_field_counts_as_a_closed_form()
    {
        QueueClass[] unlike = [new(null, 0.2, Unit), new(null, 0.2, Distribution.Exponential(2))];
        Assert.True(QueueSolver.HasClosedForm(new(1, null, unlike)));
        Assert.True(QueueSolver.HasClosedForm(new(9, 0, unlike)));
        Assert.False(QueueSolver.HasClosedForm(new(2, null, unlike)));
        Assert.False(QueueSolver.HasClosedForm(new(1, 5, unlike)));
        Assert.False(QueueSolver.HasClosedForm(new(1, null, unlike, Arrivals.FromMoments(2))));
    }
}
