using System.Text.Json;

namespace Surrogate.Cli.Tests;

public class FittedSystemTests
{
    private static readonly string Shop = Repository.PathOf("data/logs/shop.csv");
    private static readonly string Fixture = Repository.PathOf("tests/Formats.Tests/Fixtures/fitted-v1.yaml");

    [Fact]
    public void A_fitted_files_intervals_hold_the_replay_of_each_class()
    {
        string fitted = Run.Of("", "fit", Shop, "--class", "endpoint", "--set", "servers=4").Succeeded().Output;
        var predicted = One(fitted, "predict", "-", "--percentiles", "90");
        var replayed = One("", "simulate", "--trace", Shop, "--set", "servers=4", "--percentiles", "90");

        foreach (
            var (ours, theirs) in predicted
                .GetProperty("classes")
                .EnumerateArray()
                .Zip(replayed.GetProperty("classes").EnumerateArray())
        )
        {
            foreach (
                string field in (string[])
                    ["meanResponse", "p99Response", "p90Response", "p90Wait", "meanWait", "meanBusy"]
            )
            {
                double[] whole = Ends(ours.GetProperty("intervals"), field);
                Assert.InRange(theirs.GetProperty(field).GetDouble(), whole[0], whole[1]);
                foreach (var part in ours.GetProperty("uncertainty").EnumerateObject())
                {
                    Assert.All(Ends(part.Value, field), end => Assert.InRange(end, whole[0], whole[1]));
                }
            }
        }
    }

    [Fact]
    public void Only_predict_and_size_add_the_uncertainty_and_the_others_say_so()
    {
        Assert.Contains("the log's part", Run.Of("", "predict", Fixture).Succeeded().Output, StringComparison.Ordinal);
        Assert.False(
            One("", "predict", Fixture, "--set", "uncertainty=null")
                .GetProperty("overall")
                .TryGetProperty("uncertainty", out _)
        );
        Assert.All(
            ["solve", "simulate"],
            command =>
                Assert.Contains(
                    "as exact",
                    One("", command, Fixture, "--set", "servers=4", "--set", "buffer=5")
                        .GetProperty("warnings")
                        .ToString(),
                    StringComparison.Ordinal
                )
        );

        var sized = One("", "size", Fixture, "--target", "meanResponse<=2s");
        double[] range = Ends(sized, "serversRange");
        Assert.InRange(sized.GetProperty("servers").GetDouble(), range[0] + 1, range[1] - 1);
    }

    [Fact]
    public void Confidence_raises_the_count_within_the_range()
    {
        string[] size = ["size", "--trace", Shop, "--target", "meanWait<=5ms"];
        var plain = One("", size);
        var sure = One("", [.. size, "--confidence", "95%"]);
        int own = plain.GetProperty("servers").GetInt32();

        Assert.Equal(Ends(plain, "serversRange"), Ends(sure, "serversRange"));
        Assert.Equal(
            (own, 0.95),
            (sure.GetProperty("logServers").GetInt32(), sure.GetProperty("confidence").GetDouble())
        );
        Assert.InRange(sure.GetProperty("servers").GetDouble(), own + 1, Ends(sure, "serversRange")[1]);
    }

    [Theory]
    [InlineData("from 0.5 to 0.999", true, "--confidence", "95")]
    [InlineData("not to a load", true, "--confidence", "0.9", "--find", "load")]
    [InlineData("--trace LOG", false, "--confidence", "0.9")]
    public void Confidence_is_refused_where_it_means_nothing(string message, bool ofLog, params string[] args)
    {
        string[] source = ofLog ? ["--trace", Shop] : [Fixture];

        Assert.Contains(
            message,
            Run.Of("", ["size", .. source, "--target", "meanWait<1", .. args]).Errors,
            StringComparison.Ordinal
        );
    }

    private static JsonElement One(string input, params string[] args) =>
        Run.Of(input, [.. args, "--json"]).Succeeded().Results[0];

    private static double[] Ends(JsonElement owner, string field) =>
        [.. owner.GetProperty(field).EnumerateArray().Select(end => end.GetDouble())];
}
