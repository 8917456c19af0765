using System.Text.Json;
using Surrogate.Application;

namespace Surrogate.Cli.Tests;

public class SweepCommandTests
{
    private const string Timed = """{"servers": 1, "rate": "30/min", "service": "1s"}""";

    [Theory]
    [InlineData("servers=4..7", "4 5 6 7")]
    [InlineData("servers=10..4:3", "10 7 4")]
    [InlineData("servers=1..3@5", "1 2 3")]
    [InlineData("buffer=0,10..30:10,null", "0 10 20 30 null")]
    [InlineData("rate=0.1..0.4:0.1", "0.1 0.2 0.3 0.4")]
    [InlineData("rate=1..2@3", "1 1.5 2")]
    [InlineData("rate=130..1300", "130 200 300 400 500 600 700 800 900 1000 1100 1200 1300")]
    [InlineData("service=10..30ms:10", "10ms 20ms 30ms")]
    [InlineData("service=500ms..1s:0.25s", "500ms 750ms 1000ms")]
    [InlineData("rate=60/min..2/s@2", "60/min 120/min")]
    [InlineData("join=[1,0.5],0.9", "[1,0.5] 0.9")]
    public void Values_are_spelled_out(string text, string values) =>
        Assert.Equal(values, string.Join(' ', SweepAxis.Parse(text).Values.Select(value => value.Text)));

    [Fact]
    public void Each_point_is_its_prediction_with_the_values_in_the_results_unit()
    {
        var results = Sweep(Timed, "--vary", "service=500ms,1s", "--vary", "rate=15..45/min:30", "--json")
            .Succeeded()
            .Results;

        Assert.Equal(
            [(0.5, 0.25), (0.5, 0.75), (1, 0.25), (1, 0.75)],
            results.Select(each => (Varied(each, "service"), Varied(each, "rate")))
        );
        Assert.All(
            results,
            each =>
                Close.Relative(
                    1 / (1 / Varied(each, "service") - Varied(each, "rate")),
                    each.GetProperty("overall").GetProperty("meanResponse").GetDouble(),
                    1e-12
                )
        );

        static double Varied(JsonElement result, string path) =>
            result.GetProperty("varied").GetProperty(path).GetDouble();
    }

    [Fact]
    public void Points_with_no_answer_are_marked_and_do_not_stop_it()
    {
        string table = Sweep(Run.Small, "--vary", "servers=0,3,4", "--show", "meanWait").Succeeded().Output;
        var results = Sweep(Run.Small, "--vary", "servers=0,3,4", "--json").Succeeded().Results;

        Assert.Matches(@"\n0 +invalid +-\n3 +unstable +-\n4 +0\.509 +exact\n", table);
        Assert.Equal([false, true], results[..2].Select(each => each.GetProperty("unstable").GetBoolean()));
    }

    [Fact]
    public void A_path_with_quotes_stays_one_field_of_the_json()
    {
        const string System = """{"servers": 2, "classes": [{"name": "a.b", "rate": 1, "service": 1}]}""";

        var result = Sweep(System, "--vary", "\"a.b\".rate=1.5", "--show", "\"a.b\".meanWait", "--json")
            .Succeeded()
            .Results[0];

        Assert.Equal(1.5, result.GetProperty("varied").GetProperty("\"a.b\".rate").GetDouble());
    }

    [Theory]
    [InlineData("it is missing")]
    [InlineData("--vary names 'servrs'", "--vary", "servrs=1..3")]
    [InlineData("is no range", "--vary", "servers=4..")]
    [InlineData("step must be above 0", "--vary", "servers=4..8:0")]
    [InlineData("same kind", "--vary", "service=1s..3/s")]
    [InlineData("limit of 10000", "--vary", "servers=1..1e18")]
    [InlineData("limit of 10000", "--vary", "servers=1..200", "--vary", "buffer=1..200")]
    [InlineData("varied twice", "--vary", "servers=4", "--vary", "servers=5")]
    [InlineData("did you mean 'meanWait'?", "--vary", "servers=4", "--show", "meanWiat")]
    [InlineData("a folder that exists", "--vary", "servers=4", "--plot", "no/such/folder/a.png")]
    public void Bad_options_are_explained(string words, params string[] args)
    {
        var run = Sweep(Run.Small, args);

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--vary", "servers=2..9", "--show", "meanWait", "--show", "lossProbability")]
    [InlineData("--vary", "servers=2..9", "--vary", "buffer=0,5,null")]
    [InlineData("--vary", "servers=1,2")]
    [InlineData("--vary", "servers=1,2", "--vary", "rate=5")]
    [InlineData("--vary", "buffer=null")]
    public void A_plot_and_a_table_are_written_and_nothing_else(params string[] args)
    {
        using var folder = new ScratchFolder();
        string picture = folder.PathOf("a.png");
        string table = folder.PathOf("a.csv");

        int points = Sweep(Run.Small, [.. args, "--plot", picture, "--out", table, "--json"])
            .Succeeded()
            .Results.Length;

        Assert.Equal([table, picture], Directory.GetFiles(folder.Root).Order());
        Assert.Equal("PNG"u8, File.ReadAllBytes(picture).AsSpan(1, 3));
        Assert.Equal(points + 1, File.ReadLines(table).Count());
    }

    private static Run Sweep(string system, params string[] args) => Run.Of(system, ["sweep", "-", .. args]);
}
