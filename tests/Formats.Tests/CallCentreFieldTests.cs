using static Surrogate.Formats.Tests.Reading;

namespace Surrogate.Formats.Tests;

public class CallCentreFieldTests
{
    [Theory]
    [InlineData("00:04:30")]
    [InlineData("4m30s")]
    [InlineData("4,5")]
    [InlineData("4,5 min")]
    public void A_duration_may_be_written_in_many_ways(string time)
    {
        var system = One(
            $"timeUnit: min\nservers: 1\ncalls: 3\ninterval: {time}\nservice: {time}\npatience: {time}\nwaitLimit: 0"
        ).System;
        var only = system.Classes[0];
        Assert.Equal((3 / 4.5, 4.5, 4.5, 0), (only.Rate, only.Service.Mean, only.Patience!.Mean, system.WaitLimit));
    }

    [Fact]
    public void Calls_from_the_command_line_replace_the_rate() =>
        Assert.Equal(5, One(Small, "system.json", "calls=10", "interval=2").System.Classes[0].Rate);

    [Theory]
    [InlineData("calls: 3, service: 1", "interval: it is missing")]
    [InlineData("calls: 3, rate: 1, interval: 1, service: 1", "cannot stand beside rate")]
    [InlineData("calls: 3, interval: 30min, service: 4", "has no unit")]
    [InlineData("rate: 1/h, service: '04:30'", "service: '04:30' could be")]
    [InlineData("rate: '1,200/h', service: 1s", "write 1200 or 1.2")]
    [InlineData("rate: 1, service: {p50: 1, p99: 5, scv: 2}", "service.scv: '2' cannot stand beside percentiles")]
    [InlineData("rate: 1, service: {p99: 5}", "service: too few figures")]
    [InlineData("rate: 1, service: 1, patience: 0", "patience: '0' is not allowed")]
    [InlineData("rate: 1, service: 1, waitLimit: -1", "waitLimit: '-1' is not allowed; it must be 0 or more")]
    public void An_error_names_its_field(string fields, string words) =>
        Assert.Contains(words, Refusal($"{{servers: 2, {fields}}}"), StringComparison.Ordinal);
}
