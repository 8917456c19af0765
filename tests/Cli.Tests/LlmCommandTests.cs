using System.Text.Json;

namespace Surrogate.Cli.Tests;

public class LlmCommandTests
{
    // A batch of one in which an answer takes 0.1 s: behind a random balancer, each replica is M/D/1.
    private const string Single = """
        {"kind": "llm", "engine": {"step": "10ms"}, "maxBatch": 1, "balancer": "random", "rate": "20/s",
         "promptTokens": 1, "outputTokens": 10}
        """;

    [Fact]
    public void Version_1_still_reads()
    {
        var result = Answer("", "predict", Repository.PathOf("tests/Formats.Tests/Fixtures/llm-v1.yaml"));

        // Each replica is M/G/1 at 2 a second, with services of 110 and 320 ms and an overhead of 15 ms.
        double wait = 0.002 * (110 * 110 + 320 * 320) / 2 / 2 / (1 - 0.43);
        Close.Relative(wait + 215 + 15, Overall(result, "meanResponse"), 0.02);
        Assert.True(End(result, "meanResponse", 1) > 1.1 * Overall(result, "meanResponse"));
        Assert.True(Overall(result, "p90FirstToken") < Overall(result, "p95FirstToken"));
    }

    [Theory]
    [InlineData("maxBatch=null", "fluid")]
    [InlineData("replicas=5", "simulation")]
    public void Predict_simulates_only_where_a_limit_binds(string change, string method) =>
        Assert.Equal(method, Answer(Single, "predict", "-", "--set", change).GetProperty("method").GetString());

    [Fact]
    public void A_bare_number_of_tokens_stays_a_constant_when_its_mean_is_set()
    {
        var result = Answer(Single, "solve", "-", "--set", "maxBatch=null", "--set", "outputTokens.mean=100");

        Close.Relative(1.005, Overall(result, "p99Response"), 0.01);
    }

    // The mean waits with 3, 4 and 5 replicas are 100, 50 and 33 ms.
    [Theory]
    [InlineData(4)]
    [InlineData(5, "--spare", "1")]
    [InlineData(6, "--zones", "3")]
    public void Size_finds_the_replicas_of_the_closed_form(int replicas, params string[] options)
    {
        var answer = Answer(
            Single,
            ["size", "-", "--target", "meanFirstToken<80ms", "--customers", "20000", .. options]
        );

        Assert.Equal(replicas, answer.GetProperty("replicas").GetInt32());
        Assert.Equal("maxBatch", answer.GetProperty("limitedBy").GetString());
    }

    [Fact]
    public void Size_finds_the_highest_rate_of_the_closed_form()
    {
        string[] options = ["--find", "load", "--target", "meanWait<50ms", "--customers", "30000"];

        Close.Relative(5, Answer(Single, ["size", "-", .. options]).GetProperty("rate").GetDouble(), 0.04);
    }

    [Fact]
    public void Size_gives_each_period_its_own_count()
    {
        const string Periods = "periods=[{length: 100s, load: 0.2}, {length: 100s}]";

        var answer = Answer(
            Single,
            "size",
            "-",
            "--target",
            "meanFirstToken<80ms",
            "--set",
            Periods,
            "--customers",
            "20000"
        );

        Assert.Equal(
            [1, 4],
            answer.GetProperty("periods").EnumerateArray().Select(p => p.GetProperty("replicas").GetInt32())
        );
    }

    [Fact]
    public void A_replay_keeps_each_prompt_with_its_answer()
    {
        // The first takes 3 steps and 102 tokens, 132 ms. The second waits 122 ms, and takes 1 step and 10 tokens.
        const string Log = "timestamp,completion_tokens,prompt_tokens\n1700000000.00,3,100\n1700000000.01,1,10\n";
        string[] fleet = ["--set", "kind=llm", "--set", "engine={step: 10ms, perToken: 1ms}", "--set", "maxBatch=1"];

        var result = Answer(Log, ["simulate", "--trace", "-", .. fleet]);

        Close.Relative((0.132 + 0.142) / 2, Overall(result, "meanResponse"), 1e-4);
        Close.Relative((0.110 + 0.142) / 2, Overall(result, "meanFirstToken"), 1e-4);
        Close.Relative(0.011, Overall(result, "meanTokenGap"), 1e-4);
    }

    [Theory]
    [InlineData("promptTokens=5ms", "promptTokens: '5ms' is not allowed; give a number of tokens")]
    [InlineData("outputTokens={p50: 1s, p99: 9s}", "outputTokens.p50")]
    [InlineData("maxCachedTokens=8", "does not hold a request of the mean size")]
    [InlineData("periods=[{length: 1s, servers: 2}]", "an engine has no servers")]
    [InlineData("engine=null", "--kind llm")]
    [InlineData("replicas=1", "2 times the most that maxBatch allows. Use at least 3 replicas")]
    public void A_fault_is_named(string change, string message) =>
        Assert.Contains(message, Run.Of(Single, "predict", "-", "--set", change).Errors, StringComparison.Ordinal);

    internal static JsonElement Answer(string input, params string[] args) =>
        Assert.Single(Run.Of(input, [.. args, "--json"]).Succeeded().Results);

    internal static double Overall(JsonElement result, string field) =>
        result.GetProperty("overall").GetProperty(field).GetDouble();

    internal static double End(JsonElement result, string field, int end) =>
        result.GetProperty("overall").GetProperty("intervals").GetProperty(field)[end].GetDouble();
}
