namespace Surrogate.Cli.Tests;

public class BatchQueueCommandTests
{
    private const string Jobs = """{"kind": "batch-queue", "servers": 20, "rate": 0.1, "batch": 8, "service": 1}""";

    [Fact]
    public void Version_1_still_reads()
    {
        var run = Run.Of(
            "",
            ["solve", Repository.PathOf("tests/Formats.Tests/Fixtures/batch-queue-v1.yaml"), "--json"]
        );
        var result = Assert.Single(run.Succeeded().Results);

        // A job's work has the second moment 5 + 2 × 3, at a load of 0.6.
        Assert.Equal(
            ("fixture", "min"),
            (result.GetProperty("name").GetString(), result.GetProperty("timeUnit").GetString())
        );
        Close.Relative(
            0.3 * 11 / (2 * 0.4),
            result.GetProperty("overall").GetProperty("meanJobWait").GetDouble(),
            1e-12
        );
    }

    [Theory]
    [InlineData("service.scv=1", "exact")]
    [InlineData("service.scv=2", "simulation")]
    public void Predict_simulates_only_without_an_exact_answer(string change, string method)
    {
        var result = Assert.Single(Run.Of(Jobs, ["predict", "-", "--set", change, "--json"]).Succeeded().Results);

        Assert.Equal(
            (method, method != "exact"),
            (result.GetProperty("method").GetString(), result.TryGetProperty("reason", out _))
        );
    }

    [Fact]
    public void Size_gives_the_first_count_whose_response_meets_the_target()
    {
        var sized = Assert.Single(
            Run.Of(Jobs, ["size", "-", "--target", "meanJobResponse<=3.2", "--json"]).Succeeded().Results
        );
        var swept = Run.Of(Jobs, ["sweep", "-", "--vary", "servers=1..12", "--json"]).Succeeded().Results.ToList();
        int first =
            1
            + swept.FindIndex(point => point.GetProperty("overall").GetProperty("meanJobResponse").GetDouble() <= 3.2);

        Assert.InRange(first, 3, 11);
        Assert.Equal(first, sized.GetProperty("servers").GetInt32());
    }

    [Theory]
    [InlineData("batch=[0.5, 0.4]", "batch: the probabilities sum to 0.9")]
    [InlineData("batch=[1.5, -0.5]", "batch.0: 1.5 is out of range")]
    [InlineData("batch={min: 5, max: 2}", "not allowed; give a whole number from 5")]
    [InlineData("buffer=0", "not allowed; give a whole number from 1")]
    [InlineData("rate=3", "its load is 1.2 per server")]
    public void Bad_input_names_its_cause(string change, string words)
    {
        var run = Run.Of(Jobs, ["predict", "-", "--set", change]);

        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }
}
