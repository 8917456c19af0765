using System.Text.Json;
using static Surrogate.Cli.Tests.LlmCommandTests;

namespace Surrogate.Cli.Tests;

/// <summary>The benchmarks here are synthetic: simulated runs of an engine whose coefficients are known.</summary>
public class LlmFitTests
{
    private static readonly string[] Names = ["step", "perToken", "perCachedToken", "overhead"];
    private static readonly double[] Truth = [0.01, 3e-5, 6e-8, 0.008];
    private static readonly string[] Fit = ["fit", "-", "--kind", "llm"];

    private static readonly Lazy<Measured[]> Runs = new(() =>
        [
            .. from mix in ((int Prompt, int Output, double Rate)[])[(200, 100, 50), (3000, 100, 4), (1000, 1000, 4)]
            from share in (double[])[0.3, 1]
            select Simulate(mix.Rate * share, mix.Prompt, mix.Output),
        ]
    );

    [Theory]
    [InlineData(0.02)]
    [InlineData(300)]
    public void An_engine_of_any_speed_is_recovered(double slower)
    {
        string table = Table(
            "rate,promptTokens,outputTokens,mean TTFT (ms),meanTokenGap",
            run => $"{run.Rate / slower},{run.Prompt},{run.Output},{1e3 * run.First * slower},{run.Gap * slower}"
        );

        AssertRecovered(Answer(table, Fit), slower);
    }

    [Fact]
    public void The_results_of_vllm_bench_serve_are_read()
    {
        string Result(Measured run, string rate) =>
            $$"""
                {"num_prompts": 500, "request_rate": {{rate}}, "burstiness": 1.0, "max_concurrency": null, "completed": 500,
                 "total_input_tokens": {{500 * run.Prompt}}, "total_output_tokens": {{500
                    * run.Output}}, "std_ttft_ms": NaN,
                 "mean_ttft_ms": {{1e3 * run.First}}, "mean_tpot_ms": {{1e3 * run.Gap}}, "p99_itl_ms": 900.0}
                """;
        string file =
            string.Concat(Runs.Value.Select(run => Result(run, $"{run.Rate}"))) + Result(Runs.Value[0], "\"inf\"");

        var fitted = Run.Of(file, [.. Fit, "--json"]).Succeeded();

        AssertRecovered(fitted.Results[0], 1);
        Assert.Contains(
            "run 7 is left out: its requests were all sent at once",
            fitted.Errors,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("config")]
    [InlineData("args")]
    public void The_reports_of_GuideLLM_are_read(string parent)
    {
        static string Of(string name, double mean) =>
            $"\"{name}\": {{\"successful\": {{\"mean\": {mean}, \"variance\": 0}}}}";
        var runs = Runs.Value.Select(run =>
            $$"""
                {"{{parent}}": {"strategy": {"type_": "poisson", "rate": {{run.Rate}} } }, "metrics": {
                 {{Of("prompt_token_count", run.Prompt)}}, {{Of("output_token_count", run.Output)}},
                 {{Of("time_to_first_token_ms", 1e3 * run.First)}}, {{Of("inter_token_latency_ms", 1e3 * run.Gap)}},
                 {{Of("time_per_output_token_ms", 999)}}, {{Of("request_latency", run.Response)}} } }
                """
        );

        AssertRecovered(Answer($"{{\"benchmarks\": [{string.Join(',', runs)}]}}", Fit), 1);
    }

    [Fact]
    public void Later_answers_carry_the_error_and_warn_beyond_the_runs()
    {
        // Each mix is off by its own factor, which no engine explains.
        string table = Table(
            "rate,promptTokens,outputTokens,meanFirstToken,meanResponse",
            run => $"{run.Rate},{run.Prompt},{run.Output},{run.First},{run.Response * (run.Prompt == 1000 ? 1.2 : 1)}"
        );
        string system = Answer(table, Fit).GetRawText();

        var within = Answer(system, "predict", "-");
        var beyond = Answer(system, "predict", "-", "--set", "promptTokens.mean=9000", "--set", "rate=0.1");

        Assert.True(End(within, "meanResponse", 1) > 1.15 * Overall(within, "meanResponse"));
        Assert.False(within.TryGetProperty("warnings", out _));
        Assert.Contains(
            "prompts average 9000 tokens, and the runs had 200 to 3000",
            beyond.GetRawText(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Runs_of_one_mix_cannot_tell_the_coefficients_apart()
    {
        var runs = Runs.Value[4..].Select(run => $"{run.Rate},{run.Prompt},{run.Output},{run.Gap}\n");

        string errors = Run.Of($"rate,promptTokens,outputTokens,meanTokenGap\n{string.Concat(runs)}", Fit)
            .Succeeded()
            .Errors;

        Assert.Contains("cannot tell perToken from perCachedToken", errors, StringComparison.Ordinal);
        Assert.Contains("next to nothing of overhead", errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("rate,promptTokens,meanResponse\n1,2,3", "no column gives outputTokens")]
    [InlineData(
        "rate,promptTokens,outputTokens,meanResponse\n1,20,30,1\n2,20,30,slow",
        "line 3: meanResponse: 'slow' is no time"
    )]
    [InlineData(
        "rate,promptTokens,outputTokens,meanFirstToken,meanResponse\n1,20,30,45,1.5",
        "Times are in seconds unless"
    )]
    [InlineData("rate,promptTokens,outputTokens,meanResponse\n1,1.024,30,1", "'1.024' may be in thousands")]
    [InlineData("{\"total_input_tokens\": 5, \"completed\": 1", "not valid JSON")]
    [InlineData("{\"total_input_tokens\": 5, \"completed\": 1}", "run 1: request_rate: it is missing")]
    [InlineData("time,duration\n1700000000,1\n1700000001,2", "--prompt-tokens")]
    [InlineData("time;prompt_tokens;output_tokens\n1700000000.5;3.456;1\n1700000001.5;900;2", "--decimal comma")]
    public void A_fault_is_named(string file, string message) =>
        Assert.Contains(message, Run.Of(file, Fit).Errors, StringComparison.Ordinal);

    [Fact]
    public void A_logs_fit_keeps_the_link_between_prompts_and_answers()
    {
        var rows = Enumerable.Range(0, 120).Select(i => $"{1700000000 + i},{(i % 2 == 0 ? "100,500" : "4000,20")}\n");

        var system = Answer($"timestamp,input_tokens,output_tokens\n{string.Concat(rows)}", Fit);

        double Mean(JsonElement part, string field) => part.GetProperty(field).GetProperty("mean").GetDouble();
        Assert.Equal(
            [(100, 500), (4000, 20)],
            system
                .GetProperty("tokenMix")
                .EnumerateArray()
                .Select(part => (Mean(part, "promptTokens"), Mean(part, "outputTokens")))
        );
    }

    private static string Table(string header, Func<Measured, string> row) =>
        string.Join('\n', Runs.Value.Select(row).Prepend(header));

    private static void AssertRecovered(JsonElement system, double slower)
    {
        foreach (var (name, value) in Names.Zip(Truth))
        {
            double fitted = system.GetProperty("engine").GetProperty(name).GetDouble();
            Close.Relative(value * slower, fitted, name == "overhead" ? 0.2 : 0.04, name);
        }
    }

    private static Measured Simulate(double rate, int prompt, int output)
    {
        string engine = string.Join(", ", Names.Zip(Truth, (name, value) => $"\"{name}\": {value}"));
        string system =
            $$"""{"kind": "llm", "engine": { {{engine}} }, "rate": {{rate}}, "promptTokens": {{prompt}}, """;
        var result = Answer($"{system}\"outputTokens\": {output}}}", "simulate", "-", "--customers", "30000");
        double Of(string field) => Overall(result, field);
        return new(rate, prompt, output, Of("meanFirstToken"), Of("meanTokenGap"), Of("meanResponse"));
    }

    private sealed record Measured(double Rate, int Prompt, int Output, double First, double Gap, double Response);
}
