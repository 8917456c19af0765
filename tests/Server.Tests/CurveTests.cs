using System.Text.Json;

namespace Surrogate.Server.Tests;

/// <summary>The points of the page's charts.</summary>
public class CurveTests
{
    /// <summary>Within the learned model's ranges, but so loaded and bursty that the model is unsure.</summary>
    public const string Doubtful =
        """{"servers": 1, "rate": 0.945, "service": 1, "arrivals": {"scv": 100, "lag1": 0.35, "decay": 0.97}}""";

    [Fact]
    public async Task The_queue_itself_comes_first_and_an_estimate_is_never_called_a_result()
    {
        await using var served = await Served.StartAsync();
        var here = (await served.PostAsync("/page/curve", Doubtful)).Succeeded().Json.GetProperty("points")[0];

        Assert.Equal(1, here.GetProperty("at").GetDouble());
        Assert.False(here.TryGetProperty("result", out _));
        string learned = Run.Of(Doubtful, "predict", "-", "--no-fallback", "--json").Output.TrimEnd();
        Assert.Equal(learned, here.GetProperty("estimate").GetRawText());
    }

    [Fact]
    public async Task A_point_keeps_the_shapes_streams_priorities_and_percentiles()
    {
        await using var served = await Served.StartAsync();
        const string Shaped = """
            {"servers": 5, "percentiles": [90], "arrivals": {"shape": "gamma", "scv": 2}, "classes": [
              {"rate": 1, "priority": 2, "service": {"shape": "lognormal", "mean": 1, "scv": 0.5}},
              {"rate": 0.5, "priority": 1, "arrivals": {"scv": 3}, "service": 1}]}
            """;
        string predicted = Run.Of(Shaped, "predict", "-", "--set", "servers=4", "--json").Output.TrimEnd();

        Assert.Contains("p90Wait", predicted, StringComparison.Ordinal);
        Assert.Equal(predicted, (await served.PostAsync("/page/point?at=4", Shaped)).Succeeded().Json.GetRawText());
        (await served.PostAsync("/page/curve?load", Shaped)).Succeeded();
    }

    [Fact]
    public async Task Erlang_C_and_each_point_over_the_load_obey_the_single_servers_formula()
    {
        await using var served = await Served.StartAsync();
        const string Single = """{"servers": 1, "rate": 0.33, "service": 2}""";
        var points = (await served.PostAsync("/page/curve?load", Single)).Succeeded().Json.GetProperty("points");
        static double Response(JsonElement result) =>
            result.GetProperty("overall").GetProperty("meanResponse").GetDouble();

        Assert.InRange(points.GetArrayLength(), 10, 26);
        Assert.All(
            points.EnumerateArray(),
            point =>
                Close.Relative(
                    2 / (1 - point.GetProperty("at").GetDouble()),
                    Response(point.GetProperty("erlangC")),
                    1e-9
                )
        );
        Close.Relative(
            20,
            Response((await served.PostAsync("/page/point?load&at=0.9", Single)).Succeeded().Json),
            1e-9
        );
    }

    [Theory]
    [InlineData("""{"servers": 1000000, "rate": 999000, "service": 1}""")]
    [InlineData("""{"servers": 3, "rate": 1e-20, "service": 1e-3}""")]
    [InlineData("""{"servers": 1, "buffer": 5, "rate": 900000, "service": 1}""")]
    [InlineData("""{"servers": 2, "rate": 5, "service": 1}""")]
    public async Task Any_queue_has_both_curves(string system)
    {
        await using var served = await Served.StartAsync();
        foreach (string path in new[] { "/page/curve", "/page/curve?load" })
        {
            Assert.InRange(
                (await served.PostAsync(path, system)).Succeeded().Json.GetProperty("points").GetArrayLength(),
                2,
                26
            );
        }
    }
}
