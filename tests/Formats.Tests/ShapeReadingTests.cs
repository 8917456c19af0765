namespace Surrogate.Formats.Tests;

public class ShapeReadingTests
{
    [Theory]
    [InlineData("{shape: lognormal, mean: 2, scv: 3}", 2, 0.5, 1)]
    [InlineData("{shape: uniform, min: 1, max: 3}", 2, 0.25, 1.5)]
    [InlineData("{shape: uniform, mean: 2, scv: 0.0833333333}", 2, 0.25, 1.5)]
    [InlineData("{shape: constant, mean: 2}", 2, 0.9, 2)]
    [InlineData("{shape: weibull, mean: 2, scv: 1}", 2, 0.5, 1.3862944)]
    [InlineData("{p50: 0.1, p95: 0.3, p99: 2}", 0.15898694, 0.99, 2)]
    [InlineData("{median: 0.1, p95: 0.3, p99.0: 2}", 0.15898694, 0.95, 0.3)]
    [InlineData("{mean: 0.07, p50: 0.03, p90: 0.1, p99: 0.6}", 0.07, 0.9, 0.1)]
    [InlineData("{mean: 1.5898694, shape: {p50: 1, p95: 3, p99: 20}}", 1.5898694, 0.95, 3)]
    [InlineData(
        "{mix: [{share: 0.9, shape: constant, mean: 1}, {share: 0.1, shape: constant, mean: 11}]}",
        2,
        0.95,
        11
    )]
    public void Each_form_has_its_mean_and_percentile(string form, double mean, double level, double time)
    {
        var service = Reading.One($"{{servers: 9, rate: 1, service: {form}}}").System.Classes[0].Service;

        Close.Relative(mean, service.Mean, 1e-5);
        Close.Relative(time, service.Quantile(level), 1e-5);
    }

    [Theory]
    [InlineData("rate: 1, service: {shape: lognormal, mean: 1}", "service.scv")]
    [InlineData("rate: 1, service: {shape: lognorml, mean: 1, scv: 2}", "lognormal")]
    [InlineData("rate: 1, service: {shape: uniform, mean: 1, scv: 2}", "service.scv")]
    [InlineData("rate: 1, service: {shape: gamma, mean: 1, scv: 2, skewness: 9}", "skewness")]
    [InlineData("rate: 1, service: {p50: 2, p75: 1, p99: 9}", "p75")]
    [InlineData("rate: 1, service: {mix: [{share: 1, mean: 1}, {mean: 2}]}", "service.mix.1.share")]
    [InlineData("rate: 1, service: 1, arrivals: {shape: gamma, scv: 2, lag1: 0.1}", "arrivals.lag1")]
    [InlineData("classes: [{rate: 1, service: 1, priority: 1}, {rate: 1, service: 1}]", "classes.1.priority")]
    [InlineData("classes: [{rate: 1, service: 1, priority: 0}]", "classes.0.priority")]
    [InlineData("classes: [{rate: 1, service: 1, arrivals: {scv: -1}}]", "classes.0.arrivals.scv")]
    [InlineData("classes: [{service: 1, arrivals: {d0: [[-2]], d: [[[1]], [[1]]]}}]", "classes.0.arrivals.d")]
    public void A_fault_names_its_field(string fields, string named) =>
        Assert.Contains(named, Reading.Refusal($"{{servers: 9, {fields}}}"));

    [Fact]
    public void Moments_that_were_edited_beside_a_table_win_with_a_warning()
    {
        var loaded = Reading.One("{servers: 1, rate: 0.5, service: {mean: 1, scv: 1, shape: {p50: 1, p99: 2}}}");

        Assert.True(loaded.System.Classes[0].Service.IsExponential);
        Assert.Contains("service.scv", loaded.Solve(new(), default).ToText(200));
    }

    [Fact]
    public void A_class_with_its_own_stream_takes_no_matrix_of_the_shared_one()
    {
        var system = Reading
            .One(
                "{servers: 9, arrivals: {d0: [[-2]], d: [[[2]]]}, "
                    + "classes: [{rate: 3, service: 1, arrivals: {scv: 4}}, {service: 1}]}"
            )
            .System;

        Assert.Equal([3, 2], system.Rates);
    }
}
