using static Surrogate.Formats.Tests.Reading;

namespace Surrogate.Formats.Tests;

public class OverrideTests
{
    private const string Named = """
        servers: 9
        buffer: 5
        classes:
          - { name: api.v2, rate: 1, service: &usual { rate: 4 } }
          - { name: buffer, rate: 2, service: *usual }
          - { name: web, rate: 3, service: 0.5 }
        """;

    [Theory]
    [InlineData("classes.2.rate=7", 2)]
    [InlineData("classes.web.rate=7", 2)]
    [InlineData("web.rate = 7", 2)]
    [InlineData("\"api.v2\".rate=7", 0)]
    [InlineData("classes.'api.v2'.rate=7", 0)]
    [InlineData("classes.buffer.rate=7", 1)]
    [InlineData("\"buffer\".rate=7", 1)]
    public void A_class_is_found_by_index_or_name(string text, int index)
    {
        double[] expected = [1, 2, 3];
        expected[index] = 7;

        Assert.Equal(expected, Set(Named, text).Rates);
    }

    [Fact]
    public void A_field_wins_over_a_class_of_its_name() => Assert.Equal(11, Set(Named, "buffer=11").Buffer);

    [Fact]
    public void Null_removes_a_field() => Assert.Null(Set(Named, "buffer=null").Buffer);

    [Fact]
    public void A_bare_mean_is_kept_when_its_law_gains_a_field()
    {
        var service = Set(Named, "web.service.scv=3").Classes[2].Service;

        Assert.Equal((0.5, 3), (service.Mean, service.Scv));
    }

    [Fact]
    public void A_mean_replaces_the_rate_that_stood_for_it_in_that_class_alone() =>
        Assert.Equal([2, 0.25, 0.5], Set(Named, "classes.0.service.mean=2").Classes.Select(c => c.Service.Mean));

    [Fact]
    public void Values_may_be_lists_and_mappings_and_later_ones_win()
    {
        var system = Set(Small, "join=[1, 0.5]", "arrivals.scv=2", "arrivals={scv: 3}", "name=a=b");

        Assert.Equal([1, 0.5], system.Classes[0].Join);
        Assert.Equal((3, "a=b"), (((MomentArrivals)system.Arrivals).Gap.Scv, system.Name));
    }

    [Theory]
    [InlineData(Small, "classes.0.rate=2")]
    [InlineData("{servers: 4, classes: [{rate: 3, service: 1}]}", "rate=2")]
    public void A_lone_class_answers_to_both_paths(string system, string text) =>
        Assert.Equal([2], Set(system, text).Rates);

    [Theory]
    [InlineData("servers", "PATH=VALUE")]
    [InlineData("buffer=", "PATH=VALUE")]
    [InlineData("a..b=1", "PATH=VALUE")]
    [InlineData("\"open.rate=1", "PATH=VALUE")]
    [InlineData("join=[1,", "--set 'join=[1,': this is not valid YAML")]
    [InlineData("sevrers=3", "did you mean 'servers'?")]
    [InlineData("wbe.rate=3", "did you mean 'web'?")]
    [InlineData("classes.7.rate=3", "the list has 3")]
    [InlineData("servers=0", "--set servers: '0'")]
    [InlineData("web.rat=1", "--set web.rat: there is no such field; did you mean 'rate'?")]
    [InlineData("rate=1", "in each class")]
    public void A_bad_override_is_refused(string text, string expected) =>
        Assert.Contains(expected, Refusal(Named, "system.yaml", text), StringComparison.Ordinal);

    private static QueueSystem Set(string system, params string[] overrides) =>
        One(system, "system.yaml", overrides).System;
}
