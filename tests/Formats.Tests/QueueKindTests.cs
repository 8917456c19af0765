using static Surrogate.Formats.Tests.Reading;

namespace Surrogate.Formats.Tests;

public class QueueKindTests
{
    [Fact]
    public void Version_1_still_reads()
    {
        var loaded = One(File.ReadAllText(Repository.PathOf("tests/Formats.Tests/Fixtures/system-v1.yaml")));
        var system = loaded.System;
        var arrivals = Assert.IsType<MomentArrivals>(system.Arrivals);
        var first = system.Classes[0];
        var second = system.Classes[1];

        Assert.Equal(("fixture", 3, 7, "min"), (system.Name, system.Servers, system.Buffer, loaded.Unit?.Symbol));
        Assert.Equal((4, 5, 0.1, 0.8), (arrivals.Gap.Scv, arrivals.Gap.Skewness, arrivals.Lag1, arrivals.Decay));
        Assert.Equal(
            ("first", 0.5, 1.5, 2, 4),
            (first.Name, first.Rate, first.Service.Mean, first.Service.Scv, first.Service.Skewness)
        );
        Assert.Equal([1, 0.5], first.Join);
        Assert.Equal(("second", 0.25, 0.9), (second.Name, second.Rate, Assert.Single(second.Join)));
        Close.Relative(3, second.Service.Mean, 1e-12);
    }

    [Fact]
    public void A_lone_class_has_the_defaults_and_leaves_the_name_to_the_system()
    {
        var loaded = One("{name: desk, servers: 4, rate: 3, service: {rate: 2}, buffer: }");
        var only = Assert.Single(loaded.System.Classes);

        Assert.Equal(("desk", null, null, null), (loaded.System.Name, only.Name, loaded.System.Buffer, loaded.Unit));
        Assert.Equal((0.5, true, true), (only.Service.Mean, only.Service.IsExponential, only.AlwaysJoins));
        Assert.True(loaded.System.Arrivals.IsPoisson);
    }

    [Fact]
    public void Arrival_matrices_set_the_rates()
    {
        var system = One(
            "{servers: 9, arrivals: {d0: [[-5]], d: [[[2]], [[3]]]}, classes: [{service: 1}, {service: 1}]}"
        ).System;

        Assert.Equal([2, 3], system.Rates);
    }

    [Theory]
    [InlineData("rate: 120/min, service: 50ms", 2, 0.05, "s")]
    [InlineData("rate: 120 per Minute, service: 1.5e3 µs", 2, 0.0015, "s")]
    [InlineData("rate: 90/30min, service: 4m", 0.05, 240, "s")]
    [InlineData("rate: 7rps, service: {rate: 4/s}", 7, 0.25, "s")]
    [InlineData("timeUnit: min, rate: 3, service: 30s", 3, 0.5, "min")]
    [InlineData("timeUnit: hours, rate: 48/d, service: 0.25", 2, 0.25, "h")]
    [InlineData("timeUnit: ms, rate: '0.5', service: 2s", 0.5, 2000, "ms")]
    public void Times_and_rates_come_in_the_unit_of_the_results(string fields, double rate, double service, string unit)
    {
        var loaded = One($"{{servers: 4, {fields}}}");

        Assert.Equal(
            (rate, service, unit),
            (loaded.System.Rates[0], loaded.System.Classes[0].Service.Mean, loaded.Unit?.Symbol)
        );
    }

    [Theory]
    [InlineData("007")]
    [InlineData("08:30")]
    [InlineData("no")]
    [InlineData("1.10")]
    public void A_name_stays_as_typed(string name) =>
        Assert.Equal(name, One($"name: {name}\nservers: 2\nrate: 1\nservice: 1").System.Name);

    [Theory]
    [InlineData("rate: 3, service: 4min", "rate: '3' has no unit, but service is '4min'", "timeUnit")]
    [InlineData("rate: 3/s, service: {alpha: [1], s: [[-1]]}", "service.s: a list has no unit", "timeUnit")]
    [InlineData("rate: 50ms, service: 1s", "rate: '50ms' is not allowed", "120/min")]
    [InlineData("rate: 1/s, service: 5/s", "service: '5/s' is not allowed", "50ms")]
    [InlineData("rate: 1/s, service: 5M", "service: '5M'", "min")]
    [InlineData("rate: 1/s, service: -5ms", "service: '-5ms'", "above 0")]
    [InlineData("rate: 1/0s, service: 5ms", "rate: '1/0s'", "a rate")]
    [InlineData("rate: '1,200', service: 1", "rate: '1,200'", "point for decimals")]
    [InlineData("rate: NaN, service: 1", "rate: 'NaN'", "a rate")]
    [InlineData("rate: 1, service: 1e999", "service: '1e999'", "a time")]
    [InlineData("rate: 1, service: 1, timeUnit: weeks", "timeUnit: 'weeks'", "min, h or d")]
    [InlineData("rate: 1, service: 1, bufer: 3", "bufer: there is no such field", "did you mean 'buffer'?")]
    [InlineData("rate: 1, service: {maen: 1}", "service.maen", "did you mean 'mean'?")]
    [InlineData("rate: 1, service: 1, arrivals: {mean: 2}", "arrivals.mean", "use scv, lag1")]
    [InlineData("rate: 1, service: 1, buffer: 2.5", "buffer: '2.5'", "leave it out for no limit")]
    [InlineData("rate: 1, service: 1, buffer: 99999999999", "buffer: '99999999999'", "0 to 10000000")]
    [InlineData("rate: 1, service: {mean: 1, rate: 1}", "service.rate", "beside mean")]
    [InlineData("rate: 1, service: {mean: 1, cv: -2}", "service.cv: '-2'", "from 0")]
    [InlineData("rate: 1, service: {mean: 1, alpha: [1], s: [[-1]]}", "service.mean", "either moments or")]
    [InlineData("rate: 1, service: 1, join: [1, 7]", "join.1: 7", "0 to 1")]
    [InlineData("rate: 1", "service: it is missing", "mean service time")]
    [InlineData("rate: 1, classes: [{rate: 1, service: 1}]", "rate: '1' cannot stand beside classes", "in each class")]
    [InlineData("classes: []", "classes: there are 0", "1 to 64")]
    [InlineData(
        "classes: [{rate: 1, service: {mean: 1, scv: 9, skewness: 1}}]",
        "classes.0.service.skewness: 1",
        "above 2.66667"
    )]
    [InlineData("rate: 1, service: 1, arrivals: {d0: [[-1]], d: [[[1]]]}", "rate: '1'", "matrices")]
    [InlineData("rate: 1, service: 1, kind: qeueu", "kind: 'qeueu'", "queue")]
    [InlineData("version: 2, brandNew: 1", "version: '2' is a newer format", "version 1")]
    public void Bad_fields_are_refused_with_the_value_and_what_is_right(string fields, string start, string advice)
    {
        string message = Refusal($"{{servers: 4, {fields}}}");

        Assert.StartsWith($"system.yaml, line 1: {start}", message, StringComparison.Ordinal);
        Assert.Contains(advice, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "a.yaml",
        "# note\n\nservers: 2\nclasses:\n  - rate: 1\n    service:\n      mean: 1\n      scv: -1\n",
        8
    )]
    [InlineData(
        "a.json",
        "\n{\n\n\"servers\": 2,\n\"classes\": [{\"rate\": 1,\n\"service\": {\"mean\": 1,\n\"scv\": -1}}]}",
        7
    )]
    public void An_error_names_the_line_of_its_field(string source, string text, int line) =>
        Assert.StartsWith(
            $"{source}, line {line}: classes.0.service.scv: -1",
            Refusal(text, source),
            StringComparison.Ordinal
        );
}
