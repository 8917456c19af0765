using System.Numerics;
using CsCheck;
using MathNet.Numerics.Integration;
using static Surrogate.Solvers.Distribution;

namespace Surrogate.Solvers.Tests;

public class ShapeTests
{
    private static readonly Dictionary<string, Distribution> Shapes = new()
    {
        ["lognormal"] = Lognormal(2, 1.5),
        ["narrow lognormal"] = Lognormal(2, 1e-4),
        ["wide gamma"] = Gamma(2, 4),
        ["narrow gamma"] = Gamma(2, 0.13),
        ["middling gamma"] = Gamma(2, 0.7),
        ["wide weibull"] = Weibull(2, 3),
        ["narrow weibull"] = Weibull(2, 0.1),
        ["uniform"] = Uniform(0.5, 3),
        ["clipped table"] = FromTable(Table((25, 0.6), (50, 1), (75, 1.1), (99, 9)), min: 0.3, max: 20),
        ["bent table"] = FromTable(Table((50, 1), (90, 3), (99, 8)), mean: 1.7),
        ["flat table"] = FromTable(Table((10, 1), (50, 1), (90, 4))),
        ["mix"] = Mix([(0.9, Lognormal(0.5, 0.2)), (0.08, Gamma(10, 0.3)), (0.02, Constant(50))]),
        ["mix of phases"] = Mix([(0.7, Exponential(1)), (0.3, FromMoments(4, 0.5))]),
    };

    public static TheoryData<string> Names => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Moments_are_the_integrals_of_the_distribution_function(string name)
    {
        var shape = Shapes[name];
        double[] moments = [shape.Mean, shape.SecondMoment, shape.ThirdMoment, shape.FourthMoment];
        for (int power = 1; power <= 4; power++)
        {
            double integral = Integrate(shape, time => power * Math.Pow(time, power - 1) * (1 - shape.Cdf(time)));

            // A heavy tail holds some of the fourth moment where 1 - Cdf has no digits left.
            Close.Relative(integral, moments[power - 1], power < 4 ? 2e-5 : 5e-3, $"moment {power}");
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_transform_is_the_integral_of_the_distribution_function(string name)
    {
        var shape = Shapes[name];
        foreach (var s in (Complex[])[new(1e-7, 0), new(0.05, 0.1), new(1, 2)])
        {
            Complex Term(double time) => s * Complex.Exp(-s * time) * (1 - shape.Cdf(time));
            Complex truth = new(Integrate(shape, t => Term(t).Real), Integrate(shape, t => Term(t).Imaginary));
            Close.Absolute(0, (TimeTransform.Complement(shape)(s) / truth - 1).Magnitude, 3e-6, $"the error at {s}");
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Draws_have_the_quantiles_and_the_mean(string name)
    {
        const int Count = 400 * TimeSampler.Block;
        var shape = Shapes[name];
        var sampler = TimeSampler.For(shape, new(3));
        double[] times = new double[Count];
        for (int i = 0; i < Count; i += TimeSampler.Block)
        {
            sampler.Fill(times.AsSpan(i, TimeSampler.Block));
        }

        Close.Relative(shape.Mean, times.Average(), 4 * Math.Sqrt(shape.Scv / Count));
        foreach (double level in (double[])[0.01, 0.2, 0.5, 0.8, 0.97, 0.999])
        {
            double time = shape.Quantile(level);
            double noise = 4 * Math.Sqrt(level * (1 - level) / Count);
            Assert.True(times.Count(t => t <= time * (1 + 1e-6)) >= (level - noise) * Count, $"too few within {level}");
            Assert.True(times.Count(t => t < time * (1 - 1e-6)) <= (level + noise) * Count, $"too many below {level}");
        }

        double residual = Enumerable.Range(0, 40_000).Average(_ => sampler.Residual());
        Close.Relative(shape.SecondMoment / (2 * shape.Mean), residual, 0.04, "the mean residual");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_new_mean_stretches_every_time(string name)
    {
        var shape = Shapes[name];
        var stretched = shape.WithMean(7 * shape.Mean);
        Close.Relative(7 * shape.Quantile(0.9), stretched.Quantile(0.9), 1e-9);
        Close.Relative(343 * shape.ThirdMoment, stretched.ThirdMoment, 1e-9);
    }

    [Fact]
    public void Any_rising_percentiles_and_any_possible_mean_come_out_as_they_went_in()
    {
        double[] percents = [1, 25, 50, 75, 90, 95, 99, 99.9];
        var cases = Gen.Select(
            Gen.Int[2, 6].SelectMany(count => Gen.Shuffle(percents, count)),
            Seeded.LogUniform(1.001, 3).Array[8],
            Seeded.Uniform(0.02, 0.98)
        );
        foreach (var (chosen, steps, position) in cases.Draw(200))
        {
            double time = 1e-3;
            var table = chosen.Order().Select((percent, i) => (percent, time *= steps[i])).ToDictionary();
            double max = 20 * time;
            double[] edges = [0, .. table.Keys, 100];
            double[] widths = [.. edges.Zip(edges.Skip(1), (low, high) => (high - low) / 100)];
            double lowest = widths.Zip(table.Values.Prepend(0), (width, t) => width * t).Sum();
            double highest = widths.Zip(table.Values.Append(max), (width, t) => width * t).Sum();
            double mean = double.Lerp(lowest, highest, position);
            var bent = FromTable(table, mean, max: max);
            Close.Relative(mean, ((PiecewiseLognormal)bent).Curve.Moment(1), 1e-9);
            foreach (var shape in (Distribution[])[FromTable(table, max: max), bent])
            {
                Assert.All(table, figure => Close.Relative(figure.Value, shape.Quantile(figure.Key / 100), 1e-9));
            }

            Assert.Throws<InputException>(() => FromTable(table, 0.99 * lowest, max: max));
            Assert.Throws<InputException>(() => FromTable(table, 1.01 * highest, max: max));
        }
    }

    [Fact]
    public void Two_percentiles_make_a_lognormal_and_so_does_one_with_the_mean()
    {
        var truth = Lognormal(3, 2);
        Close.Relative(2, FromTable(Table((50, truth.Quantile(0.5)), (99, truth.Quantile(0.99)))).Scv, 1e-9);
        Close.Relative(2, FromTable(Table((99, truth.Quantile(0.99))), mean: 3).Scv, 1e-9);
    }

    [Fact]
    public void A_fit_by_moments_gives_way_where_its_mean_is_not_believable() =>
        Close.Relative(0.15898694, FromPercentiles(p50: 0.1, p95: 0.3, p99: 2).Mean, 1e-7);

    [Fact]
    public void A_shape_that_is_phase_type_is_known_as_one()
    {
        Assert.Equal(4, Gamma(1, 0.25).PhaseCount);
        Assert.True(Weibull(1, 1).IsExponential);
        var mix = Shapes["mix of phases"];
        Close.Relative(mix.Cdf(2), mix.ToPhaseType().Cdf(2), 1e-9);
    }

    [Fact]
    public void Figures_too_far_apart_ask_for_a_longest_time() =>
        Assert.Equal("max", Assert.Throws<InputException>(() => FromTable(Table((50, 1), (51, 100)))).Field);

    private static Dictionary<double, double> Table(params (double Percent, double Time)[] figures) =>
        figures.ToDictionary();

    // By Gauss's rule between the corners, and between times that grow by a constant ratio.
    private static double Integrate(Distribution shape, Func<double, double> term)
    {
        double[] edges =
        [
            .. Enumerable
                .Range(-1200, 1900)
                .Select(n => shape.Mean * Math.Pow(1.015, n))
                .Concat(shape.Corners)
                .Append(0)
                .Order(),
        ];
        return edges.Zip(edges.Skip(1), (low, high) => GaussLegendreRule.Integrate(term, low, high, 6)).Sum();
    }
}
