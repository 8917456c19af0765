using System.Text.Json;

namespace Surrogate.Cli.Tests;

public class PredictCommandTests
{
    private static readonly string Shop = Repository.PathOf("data/examples/shop.yaml");
    private static readonly string ShippedModel = Repository.PathOf("models/queue.model");

    [Theory]
    [InlineData("patience=1")]
    [InlineData("waitLimit=1")]
    [InlineData("responseLimit=1")]
    public void The_model_covers_patience_and_limits(string field)
    {
        string[] set = ["--set", "service.scv=2", "--set", "servers=5", "--set", field];
        Assert.Equal("surrogate", Method(Run.Of(Run.Small, ["predict", "-", "--json", .. set])));
    }

    [Fact]
    public void The_first_example_is_answered_by_the_learned_model() =>
        Assert.Contains(
            "Estimated by the learned model",
            Run.Of("", "predict", Shop).Succeeded().Output,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_closed_form_comes_first_unless_the_fallback_is_off()
    {
        Assert.Equal("exact", Method(Run.Of(Run.Small, "predict", "-", "--json")));
        Assert.Equal("surrogate", Method(Run.Of(Run.Small, "predict", "-", "--json", "--no-fallback")));
    }

    [Fact]
    public void A_tight_tolerance_falls_back_and_says_why()
    {
        var run = Run.Of(
            "{servers: 2, buffer: 3, rate: 1, service: {mean: 1, scv: 2}}",
            "predict",
            "-",
            "--json",
            "--tolerance",
            "1e-5"
        );

        Assert.Equal("exact", Method(run));
        Assert.Contains("tolerance", run.Results[0].GetProperty("reason").GetString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Outside_the_ranges_no_fallback_is_an_error_that_names_the_field()
    {
        var run = Run.Of("", "predict", Shop, "--no-fallback", "--set", "servers=50000");

        Assert.Equal(2, run.Status);
        Assert.Matches("shop.yaml.*servers.*5000", run.Errors);
    }

    [Fact]
    public void Many_systems_come_out_in_order_and_obey_Littles_law_to_the_last_digits()
    {
        string[] names = [.. Enumerable.Range(0, 3000).Select(i => $"{i}")];
        string input = string.Join(
            '\n',
            names.Select(
                (name, i) =>
                    JsonSerializer.Serialize(
                        new
                        {
                            name,
                            servers = 4,
                            buffer = 20,
                            rate = 1 + i / 1000.0,
                            service = new { mean = 1, scv = 2 },
                        }
                    )
            )
        );
        var run = Run.Of(input, "predict", "-", "--json", "--no-fallback", "--threads", "4").Succeeded();

        Assert.Equal(names, run.Results.Select(result => result.GetProperty("name").GetString()));
        Assert.Equal(Run.Of(input, "predict", "-", "--json", "--no-fallback", "--threads", "1").Output, run.Output);
        Assert.All(
            run.Results.Select(result => result.GetProperty("overall")),
            overall =>
                Close.Relative(
                    overall.GetProperty("throughput").GetDouble() * overall.GetProperty("meanResponse").GetDouble(),
                    overall.GetProperty("meanInSystem").GetDouble(),
                    1e-14
                )
        );
    }

    [Fact]
    public void A_model_is_named_by_its_folder_or_its_file()
    {
        string expected = Run.Of("", "predict", Shop, "--json").Succeeded().Output;

        Assert.Equal(expected, Run.Of("", "predict", Shop, "--json", "--model", ShippedModel).Output);
        Assert.Equal(
            expected,
            Run.Of("", "predict", Shop, "--json", "--model", Path.GetDirectoryName(ShippedModel)!).Output
        );
    }

    [Fact]
    public void A_missing_or_damaged_model_is_refused_by_name()
    {
        using var folder = new ScratchFolder();
        var missing = Run.Of("", "predict", Shop, "--model", folder.Root);
        File.WriteAllBytes(folder.PathOf("queue.model"), File.ReadAllBytes(ShippedModel)[..^100]);
        var damaged = Run.Of("", "predict", Shop, "--model", folder.Root);

        Assert.Equal((2, 2), (missing.Status, damaged.Status));
        Assert.StartsWith($"error: {folder.Root}: there is no model here", missing.Errors, StringComparison.Ordinal);
        Assert.StartsWith(
            $"error: {folder.PathOf("queue.model")}: the model is damaged",
            damaged.Errors,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Predicting_loads_no_training_or_HTTP_library()
    {
        using var process = Run.Start("predict", "-", "--json", "--no-fallback");
        await process.StandardInput.WriteLineAsync(Run.Small);
        await process.StandardOutput.ReadLineAsync().WaitAsync(Run.Patience);
        string[] modules =
        [
            .. process.Modules.Cast<System.Diagnostics.ProcessModule>().Select(module => module.ModuleName),
        ];
        process.StandardInput.Close();

        Assert.NotEmpty(modules);
        Assert.All(
            modules,
            name =>
                Assert.DoesNotMatch(@"(?i)torch|Microsoft\.ML|Parquet|ScottPlot|Surrogate\.(Training|DataGen)", name)
        );
        Assert.All(modules, name => Assert.DoesNotMatch(@"System\.Net|AspNetCore", name));
    }

    // It hides its own faults, and would silently stop saving time.
    [Fact]
    public void The_rehearsal_runs_to_its_end()
    {
        Assert.Contains("learned model", StartupWarmUp.Predict(asJson: true).ToText(80), StringComparison.Ordinal);
        Assert.Equal(
            ("s", "s"),
            (StartupWarmUp.Read("a.yaml").Unit?.Symbol, StartupWarmUp.Read("a.json").Unit?.Symbol)
        );
    }

    private static string? Method(Run run) => Assert.Single(run.Succeeded().Results).GetProperty("method").GetString();
}
