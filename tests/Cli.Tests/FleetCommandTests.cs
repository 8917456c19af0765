using System.Text.Json;

namespace Surrogate.Cli.Tests;

public class FleetCommandTests
{
    private const string Random = """{"replicas": 24, "balancer": "random", "servers": 8, "rate": 97, "service": 1}""";
    private const string Plain = """{"servers": 8, "rate": 97, "service": 1}""";
    private const string Target = "--target=meanResponse<=1.1";

    private const string Network = """
        {"kind": "open-network", "nodes": [{"name": "cpu", "discipline": "ps"}],
         "classes": [{"arrivals": {"cpu": {"rate": 0.8}}, "service": {"cpu": {"mean": 1, "scv": 4}}}]}
        """;

    [Fact]
    public void An_outage_is_shown_beside_the_normal_day_and_one_shared_line()
    {
        var result = Json(Random, "size", Target, "--zones=3");
        var outage = result.GetProperty("outage");
        var target = result.GetProperty("targets")[0];

        Assert.Equal(
            (27, 18, 20),
            (Whole(result, "replicas"), Whole(outage, "replicas"), Whole(result, "sharedLineReplicas"))
        );
        Assert.Equal(Mean(Json(Random, "predict", "--set=replicas=18")), Mean(outage), 9);
        Assert.Equal(Mean(Json(Random, "predict", "--set=replicas=27")), Mean(result), 9);
        Assert.Equal(Mean(outage), target.GetProperty("value").GetDouble());
        Assert.Equal(Mean(result), target.GetProperty("normalDay").GetDouble());
        Assert.DoesNotContain(
            "Erlang C",
            Run.Of(Random, "size", "-", Target).Succeeded().Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("load", "loadFactor")]
    [InlineData("servers", "servers")]
    public void Other_goals_judge_what_an_outage_leaves(string goal, string field) =>
        Assert.Equal(
            Json(Random, "size", Target, $"--find={goal}", "--set=replicas=15").GetProperty(field).GetDouble(),
            Json(Random, "size", Target, $"--find={goal}", "--zones=3", "--spare=1").GetProperty(field).GetDouble()
        );

    // Three requests of 10 s come at once, four times. Each needs a replica to itself to finish within 10 s.
    [Fact]
    public void A_log_is_replayed_through_each_count_of_replicas()
    {
        string log = string.Concat(
            Enumerable.Range(0, 12).Select(i => $"{i / 3 * 100},10\n").Prepend("time_s,duration_s\n")
        );
        var run = Run.Of(
            log,
            "size",
            "--trace=-",
            "--set=servers=4",
            "--set=cores=1",
            "--spare=2",
            "--target=p99Response<=10s",
            "--json"
        );

        Assert.Equal(5, Whole(run.Succeeded().Results[0], "replicas"));
    }

    [Fact]
    public void A_table_keeps_servers_and_replicas_apart()
    {
        string[] lines = Run.Of($"{Plain}\n{Random}", "size", "-", Target).Succeeded().Output.Split('\n');

        int replicas = lines[0].IndexOf("replicas", StringComparison.Ordinal);
        Assert.StartsWith("-", lines[1][replicas..], StringComparison.Ordinal);
        Assert.StartsWith("18", lines[2][replicas..], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Random, "--zones=1", "a whole number from 2")]
    [InlineData(Random, "--shrinkage=0.3", "fleet of replicas")]
    [InlineData(Random, "--spare=24 --find=load", "none of 24 replicas is left")]
    [InlineData(Random, "--set=rate=1e6", "limit of 10000")]
    [InlineData(Random, "--set=servers=null", "servers")]
    [InlineData(Network, "--spare=1", "only a queue has replicas")]
    public void Size_refuses_and_says_why(string system, string flags, string words)
    {
        var run = Run.Of(system, ["size", "-", Target, .. flags.Split(' ')]);

        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Sweep_varies_the_balancer()
    {
        var points = Run.Of(Random, "sweep", "-", "--vary=balancer=random,shared", "--json").Succeeded().Results;

        Assert.Equal(Mean(Json(Random, "predict")), Mean(points[0]));
        Assert.Equal(Mean(Json(Plain, "predict", "--set=servers=192")), Mean(points[1]));
    }

    [Theory]
    [InlineData("\"cores\": 4", "speed=[2]", 1)]
    [InlineData("\"cores\": 4", "speed.contention=0.5", 2)]
    [InlineData("\"speed\": [2]", "cores=3", 23 / 22.0)]
    public void Cores_and_speed_replace_each_other(string given, string change, double mean)
    {
        string system = $$"""{"servers": "infinite", {{given}}, "rate": 1, "service": 1}""";

        Close.Relative(mean, Mean(Json(system, "solve", "--means-only", $"--set={change}")), 1e-4);
    }

    [Fact]
    public void An_open_networks_shared_node_is_solved_for_its_mean_simulated_for_the_rest_and_sized()
    {
        Assert.Equal(5, Mean(Json(Network, "solve")), 9);
        var predicted = Json(Network, "predict", "--set=nodes.cpu.servers=3");
        Assert.Equal("simulation", predicted.GetProperty("method").GetString());
        Assert.Contains("processor sharing", predicted.GetProperty("reason").GetString(), StringComparison.Ordinal);

        // Two shared servers give 1 / (1 - 0.4²), and a queue for them would give about 1.45.
        Assert.Equal(2, Whole(Json(Network, "size", "--target=meanResponse<=1.3"), "servers"));
    }

    private static JsonElement Json(string system, string command, params string[] flags) =>
        Run.Of(system, [command, "-", "--json", .. flags]).Succeeded().Results[0];

    private static int Whole(JsonElement result, string field) => result.GetProperty(field).GetInt32();

    private static double Mean(JsonElement result) =>
        result.GetProperty("overall").GetProperty("meanResponse").GetDouble();
}
