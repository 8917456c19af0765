namespace Surrogate.Cli.Tests;

public sealed class PipelineCommandTests : IDisposable
{
    private const string Fleet =
        """{"servers": 12000, "buffer": 100, "arrivals": {"scv": 2}, "rate": 11900, "service": {"mean": 1, "scv": 2}}""";

    private const string QuickToLabel = """
        version: 2
        buffer: [0, 3]
        unlimitedShare: 0
        patience: {share: 0}
        arrivals: {shapes: [moments], scv: 1, skewnessFactor: 1, lag1: 0}
        service: {shapes: [moments], scv: 1, skewnessFactor: 1}
        serviceSpread: 4
        """;

    private readonly ScratchFolder scratch = new();

    public PipelineCommandTests() =>
        File.WriteAllText(
            Ranges,
            "classes: [1, 2]\nservers: [11000, 13000]\nservice: {scv: [0.5, 3], skewnessFactor: 1}\n"
                + "arrivals: {scv: [1, 3]}\n"
        );

    private string Ranges => scratch.PathOf("ranges.yaml");

    public void Dispose() => scratch.Dispose();

    [TrainingFact]
    public void Retraining_gives_a_model_where_the_shipped_one_falls_back()
    {
        string model = scratch.PathOf("model");
        string report = scratch.PathOf("report");
        var trained = Run.Of(
                "",
                "retrain",
                Ranges,
                "--systems",
                "200",
                "--customers",
                "10000",
                "--out",
                model,
                "--json"
            )
            .Succeeded()
            .Results.Single();
        Assert.Equal(
            ["analytic approximation", "decision tree", "random forest", "gradient boosting", "neural network"],
            trained.GetProperty("learners").EnumerateArray().Select(learner => learner.GetProperty("name").GetString())
        );
        Assert.Contains(
            "servers: [11000, 13000]",
            File.ReadAllText(Path.Combine(model, "card.md")),
            StringComparison.Ordinal
        );

        var solved = Run.Of(Fleet, "predict", "-", "--json").Succeeded().Results[0];
        var learned = Run.Of(Fleet, "predict", "-", "--json", "--model", model, "--no-fallback").Succeeded().Results[0];
        Assert.Contains("servers is 12000", solved.GetProperty("reason").GetString(), StringComparison.Ordinal);
        Close.Relative(
            solved.GetProperty("overall").GetProperty("meanResponse").GetDouble(),
            learned.GetProperty("overall").GetProperty("meanResponse").GetDouble(),
            0.1
        );

        var evaluated = Run.Of("", "evaluate", Path.Combine(model, "data"), "--model", model, "--out", report, "--json")
            .Succeeded()
            .Results[0];
        Assert.Equal(trained.GetProperty("figures").GetRawText(), evaluated.GetProperty("figures").GetRawText());
        Assert.Equal(
            5,
            Directory
                .GetFiles(report, "*.png")
                .Count(png => File.ReadAllBytes(png) is [0x89, (byte)'P', ..] and { Length: > 2000 })
        );
    }

    [TrainingFact]
    public void A_model_that_is_worse_than_the_shipped_one_is_said_to_be()
    {
        File.WriteAllText(Ranges, $"classes: 2\nservers: [2, 4]\nload: [0.5, 0.8]\n{QuickToLabel}");
        string[] options = ["--systems", "100", "--customers", "1e5", "--learners", "tree"];
        var run = Run.Of("", ["retrain", Ranges, .. options, "--out", scratch.PathOf("model")]).Succeeded();
        Assert.Matches("% with this model and .*% with the shipped one", run.Output);
        Assert.Matches("warning: .* worse than the shipped one .* about [0-9,]+ systems", run.Errors);
    }

    [Fact]
    public void A_killed_generate_goes_on_to_the_same_files()
    {
        File.WriteAllText(Ranges, $"classes: 1\nservers: [1, 2]\n{QuickToLabel}");
        string[] Generate(string folder) =>
            ["generate", Ranges, "--systems", "1050", "--customers", "1e5", "--out", scratch.PathOf(folder)];

        using (var process = Run.Start(Generate("killed")))
        {
            Assert.True(
                SpinWait.SpinUntil(() => File.Exists(scratch.PathOf("killed/part-000000.parquet")), Run.Patience)
            );
            process.Kill();
            process.WaitForExit();
        }

        Run.Of("", Generate("killed")).Succeeded();
        Run.Of("", Generate("whole")).Succeeded();
        Assert.Equal(Contents("whole"), Contents("killed"));

        byte[][] Contents(string folder) =>
            [.. Directory.GetFiles(scratch.PathOf(folder)).Order().Select(File.ReadAllBytes)];
    }

    [TrainingTheory]
    [InlineData("retrain {ranges} --systems 10", "from 50")]
    [InlineData("retrain {ranges} --learners network,forrest", "forest")]
    [InlineData("retrain {ranges} --from {folder}", "no model here")]
    [InlineData("generate {ranges} --out {ranges}", "it is a file")]
    [InlineData("train {folder}", "holds no dataset")]
    [InlineData("evaluate {ranges}", "damaged")]
    public void Bad_input_is_refused_before_any_work(string line, string words)
    {
        var run = Run.Of(
            "",
            [
                .. line.Split(' ')
                    .Select(word =>
                        word switch
                        {
                            "{ranges}" => Ranges,
                            "{folder}" => scratch.Root,
                            _ => word,
                        }
                    ),
            ]
        );
        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }
}
