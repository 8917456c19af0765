using System.Text;

namespace Surrogate.Formats.Tests;

public class RangesFileTests
{
    [Fact]
    public void Version_1_still_reads()
    {
        var expected = new SystemRanges
        {
            Classes = new(2, 2),
            Servers = new(4, 16),
            Buffer = new(5, 50),
            UnlimitedShare = 0.1,
            Load = new(0.3, 0.9),
            ArrivalScv = new(1, 8),
            ArrivalSkewnessFactor = new(1, 2),
            Lag1 = new(0.05, 0.2),
            Decay = new(0.9, 0.9),
            ServiceScv = new(0.5, 4),
            ServiceSkewnessFactor = new(0.75, 3),
            ServiceSpread = 5,
            RateSpread = 3,
            Profile = ClassProfile.Geometric,
            Join = new(0.8, 1),
        };

        Assert.Equal(expected, RangesFile.Read(Repository.PathOf("tests/Formats.Tests/Fixtures/ranges-v1.yaml")));
    }

    [Fact]
    public void Version_2_still_reads()
    {
        var expected = SystemRanges.Shipped with
        {
            ServiceShapes = ShapeFamilies.Lognormal | ShapeFamilies.Percentiles,
            GapShapes = ShapeFamilies.Gamma,
            Patience = new(0.5, new(1, 20), new(0, 2), ShapeFamilies.Moments),
            EqualPriorityShare = 0,
            LeastWorkShare = 0.01,
            LeastStaffingMargin = 0.5,
        };

        Assert.Equal(expected, RangesFile.Read(Repository.PathOf("tests/Formats.Tests/Fixtures/ranges-v2.yaml")));
    }

    [Fact]
    public void The_default_file_of_each_version_states_its_defaults()
    {
        Assert.Equal(
            new SystemRanges(),
            RangesFile.Read(Repository.PathOf("tests/Formats.Tests/Fixtures/ranges-default-v1.yaml"))
        );
        Assert.Equal(SystemRanges.Shipped, RangesFile.Read(Repository.PathOf("data/ranges/default.yaml")));
        Assert.Equal(SystemRanges.Shipped, Read("version: 2"));
    }

    [Fact]
    public void A_key_left_out_keeps_its_default()
    {
        Assert.Equal(
            new SystemRanges { Servers = new(700, 900) },
            RangesFile.Read(Repository.PathOf("data/ranges/large-fleet.yaml"))
        );
        Assert.Equal(new SystemRanges { Lag1 = new(0, 0) }, Read("""{"arrivals": {"lag1": 0}}"""));
        Assert.Equal(new SystemRanges(), Read("# all defaults"));
    }

    [Theory]
    [InlineData("load: 0.5\nservers: [9, 3]", "line 2: servers: [9, 3] is backwards")]
    [InlineData("servers: [1, 2, 3]", "line 1: servers: the list has 3 entries")]
    [InlineData("servers: 700-900", "line 1: servers: '700-900' is not allowed; give [low, high]")]
    [InlineData("service: {skewness: 2}", "line 1: service.skewness: there is no such field")]
    [InlineData("profile: linaer", "line 1: profile: 'linaer' is not known; did you mean 'linear'?")]
    [InlineData(
        "service: {shapes: [lognormal, gama]}",
        "line 1: service.shapes.1: 'gama' is not known; did you mean 'gamma'?"
    )]
    [InlineData("arrivals: {shapes: uniform}", "line 1: arrivals.shapes: gaps can be only")]
    [InlineData("patience: {mean: [5, 1]}", "line 1: patience.mean: [5, 1] is backwards")]
    [InlineData("version: 3\nbrandNew: 1", "line 1: version: '3' is a newer format")]
    [InlineData("load: 0.5\n---\nload: 0.6", "line 3: a second set of ranges")]
    public void Bad_ranges_are_refused_where_they_stand(string text, string expected) =>
        Assert.StartsWith(
            $"ranges.yaml, {expected}",
            Assert.Throws<InputException>(() => Read(text)).Message,
            StringComparison.Ordinal
        );

    private static SystemRanges Read(string text) =>
        RangesFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "ranges.yaml");
}
