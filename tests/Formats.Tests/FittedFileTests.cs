using static Surrogate.Formats.Tests.Reading;

namespace Surrogate.Formats.Tests;

public class FittedFileTests
{
    private const string Queue = "servers: 2\nrate: 1\nservice: 1\n";

    private static readonly string Fixture = File.ReadAllText(
        Repository.PathOf("tests/Formats.Tests/Fixtures/fitted-v1.yaml")
    );

    [Fact]
    public void Version_1_still_reads()
    {
        var system = One(Fixture).System;
        var pattern = Assert.IsType<PatternedArrivals>(system.Arrivals);
        var known = system.Uncertainty!;

        Assert.Equal([2, 58], pattern.Lengths);
        Assert.Equal([100, 116], pattern.Requests);
        Assert.Equal((0.5, 30), (pattern.Within.Gap.Scv, pattern.Moments!.Gap.Scv));
        Assert.Equal([0.1, 0.4], known.Loads);
        Assert.Equal([0.01, 0.05], known.Overall.Model[QueueField.MeanResponse]);
        Assert.Equal([0.2, 0.6], known.Classes["slow"].Log[QueueField.P99Response]);
    }

    [Fact]
    public void Edited_moments_replace_the_pattern() =>
        Assert.Equal(
            40,
            Assert.IsType<MomentArrivals>(One(Fixture, "f.yaml", "arrivals.scv=40").System.Arrivals).Gap.Scv
        );

    [Fact]
    public void What_is_written_reads_back_the_same_in_both_formats()
    {
        double[] steps = [.. Enumerable.Range(1, 100).Select(i => i * 1e-7)];
        var table = new PercentileTable([(1, 2e-6), (50, 0.1), (99.95, 3)], 1e-6, 4).ToDistribution().WithMean(0.25);
        var fixture = One(Fixture).System;
        var within = new MomentArrivals(3, 5, 0.1, 0.8);
        var system = fixture.With(
            classes: [new("a, b: \"c\" " + new string('x', 130), 1e-5, table)],
            arrivals: new PatternedArrivals(steps, [.. steps.Select(step => step * 1e7)], within) { Moments = within }
        );

        foreach (string text in (string[])[FittedFile.ToYaml(system), FittedFile.ToJson(system)])
        {
            var read = One(text).System;
            Assert.Equal(steps, ((PatternedArrivals)read.Arrivals).Lengths);
            Assert.Equal((system.Classes[0].Name, 1e-5), (read.Classes[0].Name, read.Classes[0].Rate));
            Close.Relative(table.Quantile(0.999), read.Classes[0].Service.Quantile(0.999), 1e-9);
            Assert.Equal([0.2, 0.6], read.Uncertainty!.Classes["slow"].Log[QueueField.P99Response]);
        }
    }

    [Theory]
    [InlineData("arrivals: {pattern: {lengths: [1, 2], requests: [5]}}", "pattern.requests: it has 1 numbers for 2")]
    [InlineData("arrivals: {pattern: {lengths: [0], requests: [5]}}", "pattern.lengths: they sum to 0")]
    [InlineData("arrivals: {pattern: {lengths: [1], requests: [0]}}", "pattern.requests: they sum to 0")]
    [InlineData("arrivals: {pattern: {lengths: [1, 1], requests: [9, -1]}}", "pattern.requests.1")]
    [InlineData("arrivals: {scv: 2, pattern: {lengths: [1], requests: [5]}}", "pattern.gaps")]
    [InlineData("uncertainty: {loads: [0.5, 0.2]}", "uncertainty.loads")]
    [InlineData("uncertainty: {loads: [0.5], log: {meanWait: [1, 2]}}", "uncertainty.log.meanWait")]
    [InlineData("uncertainty: {loads: [0.5], model: {meanWiat: [1]}}", "meanWait")]
    [InlineData("uncertainty: {loads: [0.5], classes: [{name: a}, {name: a}]}", "listed twice")]
    public void A_mistake_is_named(string field, string message) =>
        Assert.Contains(message, Refusal(Queue + field), StringComparison.Ordinal);
}
