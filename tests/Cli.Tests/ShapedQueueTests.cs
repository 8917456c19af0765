using System.Text.Json;

namespace Surrogate.Cli.Tests;

/// <summary>Sizing and sweeps of queues that the learned model declines.</summary>
public class ShapedQueueTests
{
    // Each field here changes the figures, so a search that dropped one would not agree with a plain simulation.
    private const string Shaped = """
        servers: 3
        percentiles: [75]
        arrivals: {shape: gamma, scv: 2}
        classes:
          - {name: a, rate: 1, priority: 2, service: {shape: lognormal, mean: 1, scv: 0.5}}
          - {name: b, rate: 0.6, priority: 1, arrivals: {scv: 4}, service: {shape: uniform, min: 0.5, max: 1.5}}
          - {name: c, rate: 0.5, priority: 2, service: {p10: 0.2, p50: 0.7, p90: 1.5, max: 3}}
        """;

    [Fact]
    public void The_sized_system_is_the_one_in_the_file()
    {
        var sized = One("size", "--target", "a.p90Wait<=1.5");
        int servers = sized.GetProperty("servers").GetInt32();
        JsonElement At(int count) => Simulate($"servers={count}");

        Assert.True(sized.GetProperty("confirmed").GetBoolean());
        Assert.True(Figure(At(servers - 1), 0, "p90Wait") > 1.5);
        AssertAgree(At(servers), sized);
    }

    [Fact]
    public void More_load_speeds_up_every_stream()
    {
        var loaded = One("size", "--find", "load", "--target", "a.p90Wait<=2", "--customers", "2e5");
        double factor = loaded.GetProperty("loadFactor").GetDouble();
        AssertAgree(Simulate($"a.rate={factor}", $"b.rate={0.6 * factor}", $"c.rate={0.5 * factor}"), loaded);
    }

    [Fact]
    public void A_sweep_varies_the_fields_and_asks_for_what_it_shows() =>
        AssertAgree(
            Simulate("b.priority=3", "a.service.shape=gamma"),
            One("sweep", "--vary", "b.priority=3", "--set", "a.service.shape=gamma", "--show", "a.p90Wait")
        );

    [Fact]
    public void Bounded_services_and_even_arrivals_can_meet_a_target_of_no_wait()
    {
        const string Even = "{rate: 10, arrivals: {shape: constant}, service: {shape: uniform, min: 0.1, max: 0.25}}";
        var result = Run.Of(Even, "size", "-", "--target", "meanWait<=0", "--customers", "1e4", "--json").Succeeded();
        Assert.Equal(3, result.Results[0].GetProperty("servers").GetInt32());
    }

    private static JsonElement One(string command, params string[] args) =>
        Assert.Single(Run.Of(Shaped, [command, "-", .. args, "--json"]).Succeeded().Results);

    private static JsonElement Simulate(params string[] changes) =>
        One(
            "simulate",
            ["--customers", "1e6", "--percentiles", "75,90", .. changes.SelectMany(change => new[] { "--set", change })]
        );

    private static double Figure(JsonElement result, int k, string field) =>
        result.GetProperty("classes")[k].GetProperty(field).GetDouble();

    private static void AssertAgree(JsonElement expected, JsonElement actual)
    {
        for (int k = 0; k < 3; k++)
        {
            foreach (string field in (string[])["meanWait", "p90Wait", "p75Response"])
            {
                Close.Relative(Figure(expected, k, field), Figure(actual, k, field), 0.08);
            }
        }
    }
}
