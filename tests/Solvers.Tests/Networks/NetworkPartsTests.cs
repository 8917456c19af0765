namespace Surrogate.Solvers.Tests;

public class NetworkPartsTests
{
    [Theory]
    [InlineData(6, 2)]
    [InlineData(300, 4)]
    [InlineData(40, 40)]
    public void Visits_and_costs_satisfy_their_equations(int states, int hops)
    {
        var random = new Random(states);
        var routing = new Routing(
            Enumerable
                .Range(0, states)
                .Select(_ =>
                    Enumerable
                        .Range(0, states)
                        .OrderBy(_ => random.Next())
                        .Take(hops)
                        .Select(to => new Hop(to, 0.95 / hops))
                )
        );
        double[] given = [.. Enumerable.Range(0, states).Select(_ => random.NextDouble())];
        var equations = new VisitEquations(routing, routing.ReachedFrom(Enumerable.Range(0, states)));
        double[] visits = equations.Visits(given);
        double[] toGo = equations.ToGo(given);
        for (int i = 0; i < states; i++)
        {
            Close.Relative(
                given[i] + routing.Reversed[i].Sum(hop => hop.Probability * visits[hop.To]),
                visits[i],
                1e-12
            );
            Close.Relative(given[i] + routing[i].Sum(hop => hop.Probability * toGo[hop.To]), toGo[i], 1e-12);
        }
    }

    [Fact]
    public void A_closed_route_is_a_trap_and_has_visits_per_cycle()
    {
        var routing = new Routing([
            [new(1, 1)],
            [new(0, 0.2), new(2, 0.8)],
            [new(1, 1)],
            [],
        ]);
        Assert.Equal(0, routing.Trap([1]));
        Assert.Null(routing.Trap([3]));
        Assert.Equal([1, 5, 4, 0], routing.VisitsPerCycle(0).Select(visits => Math.Round(visits, 10)));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.25, 0)]
    [InlineData(0.5, 7)]
    [InlineData(1e-6, 0)]
    [InlineData(0, 0)]
    public void Percentiles_from_moments_are_exact_for_a_shifted_Erlang(double scv, double least)
    {
        var distribution = Distribution.FromMoments(3, scv);
        var cdf = GeneralisedGamma.Cdf(Moments.Of(distribution).Then(Moments.OfConstant(least)), least);
        foreach (double level in new[] { 0.5, 0.95, 0.99 })
        {
            Close.Relative(least + distribution.Quantile(level), Roots.Quantile(cdf, level, 1), 1e-6);
        }
    }

    [Fact]
    public void Percentiles_from_moments_are_exact_for_a_Weibull() =>
        Close.Relative(
            Math.Pow(Math.Log(100), 2),
            Roots.Quantile(GeneralisedGamma.Cdf(new(2, 24, 720)), 0.99, 1),
            1e-6
        );
}
