namespace Surrogate.Server.Tests;

/// <summary>The API gives what the command gives.</summary>
public class AnswerTests
{
    private const string TwoClasses = """
        {"servers": 8, "buffer": 50, "arrivals": {"scv": 2}, "timeUnit": "s",
         "classes": [{"name": "a", "rate": 30, "service": {"mean": 0.05, "scv": 2}}, {"name": "b", "rate": 60, "service": 0.06}]}
        """;

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.PathOf("data/examples"), "*.yaml").Select(path => Path.GetFileName(path))];

    [Theory]
    [InlineData("predict")]
    [InlineData("predict", "--no-fallback", "--set=servers=6", "--set=a.rate=20", "--loss-limit=0.01")]
    [InlineData("predict", "--tolerance=0.001", "--set=buffer=2", "--set=servers=3")]
    [InlineData("solve", "--means-only", "--distribution", "--set=buffer=3")]
    [InlineData("simulate", "--customers=2e4", "--seed=7", "--threads=2")]
    [InlineData(
        "size",
        "--target=a.meanResponse<=80ms",
        "--target=lossProbability<5%",
        "--shrinkage=30%",
        "--set=buffer=2"
    )]
    [InlineData("sweep", "--vary=servers=7..9", "--no-fallback")]
    public async Task A_system_gets_the_commands_own_bytes(string command, params string[] flags)
    {
        await using var served = await Served.StartAsync();
        string printed = Run.Of(TwoClasses, [command, "-", "--json", .. flags]).Succeeded().Output;

        string asJson = command == "sweep" ? $"[{printed.TrimEnd().Replace('\n', ',')}]\n" : printed;
        Assert.Equal(asJson, (await served.PostAsync(PathOf(command, flags), TwoClasses)).Succeeded().Text);
        Assert.Equal(
            printed,
            (await served.PostAsync(PathOf(command, [.. flags, "--format=jsonl"]), TwoClasses)).Succeeded().Text
        );
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task Every_example_is_predicted_as_by_the_command(string name)
    {
        await using var served = await Served.StartAsync();
        string text = await File.ReadAllTextAsync(Repository.PathOf($"data/examples/{name}"));

        // These take predict millions of simulated requests, and a short run shows as well that both read them alike.
        string[] asked = name is "spike.yaml" or "backlog.yaml" or "pods.yaml"
            ? ["simulate", "--customers=2e4"]
            : ["predict"];

        Assert.Equal(
            Run.Of(text, [.. asked, "-", "--json"]).Succeeded().Output,
            (await served.PostAsync(PathOf(asked[0], asked[1..]), text)).Text
        );
    }

    [Theory]
    [InlineData("[" + Run.Small + "]", 1)]
    [InlineData("- {servers: 4, rate: 3, service: 1}", 1)]
    [InlineData("servers,rate,service\n4,3,1\n", 1)]
    [InlineData(Run.Small + "\n" + Run.Small, 2)]
    public async Task A_list_gives_an_array_however_it_is_written(string body, int count)
    {
        await using var served = await Served.StartAsync();
        var results = (await served.PostAsync("/v1/predict", body)).Succeeded().Json;

        Assert.Equal(count, results.GetArrayLength());
        Close.Relative(27.0 / 53, results[0].GetProperty("overall").GetProperty("waitProbability").GetDouble(), 1e-9);
    }

    [Fact]
    public async Task A_system_that_fails_keeps_its_place_in_a_long_array_sent_in_chunks()
    {
        await using var served = await Served.StartAsync();
        var systems = Enumerable
            .Range(0, 1500)
            .Select(i => new
            {
                name = $"n{i}",
                servers = i == 700 ? 0 : 4,
                rate = 3,
                service = 1,
            });
        var content = System.Net.Http.Json.JsonContent.Create(systems);
        var results = (await served.PostAsync("/v1/solve?meansOnly=true", content)).Succeeded().Json;

        Assert.Contains(
            "servers: 0 is not allowed",
            results[700].GetProperty("error").GetString(),
            StringComparison.Ordinal
        );
        Assert.Equal("n1499", results[1499].GetProperty("name").GetString());
    }

    [Fact]
    public async Task A_repeated_prediction_comes_from_memory_and_a_changed_one_does_not()
    {
        await using var served = await Served.StartAsync();
        string first = (await served.PostAsync("/v1/predict", TwoClasses)).Text;

        Assert.Equal(first, (await served.PostAsync("/v1/predict", TwoClasses)).Text);
        Assert.NotEqual(first, (await served.PostAsync("/v1/predict?set=servers=9", TwoClasses)).Succeeded().Text);
        Assert.NotEqual(
            first,
            (await served.PostAsync("/v1/predict", TwoClasses.Replace("60", "61", StringComparison.Ordinal))).Text
        );
        await served.UntilAsync("surrogate_predictions_repeated_total", 1);
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("parquet")]
    public async Task A_table_is_the_file_that_the_command_writes(string format)
    {
        await using var served = await Served.StartAsync();
        using var folder = new ScratchFolder();
        const string Sheet = "name,rate,service\n=1+1,3,1\nwrong,-1,1\n";
        Run.Of(Sheet, "size", "-", "--target", "meanWait<0.5", "--out", folder.PathOf($"out.{format}"));
        var reply = (await served.PostAsync($"/v1/size?target=meanWait<0.5&format={format}", Sheet)).Succeeded();

        var ours = Cells(reply.Bytes);
        var theirs = Cells(await File.ReadAllBytesAsync(folder.PathOf($"out.{format}")));
        Assert.Equal(theirs.Select(cell => cell.Replace("standard input", "request", StringComparison.Ordinal)), ours);
        Assert.Contains("wrong", ours);
    }

    [Fact]
    public async Task A_log_is_fitted_and_replayed_as_by_the_command()
    {
        await using var served = await Served.StartAsync();
        string log = string.Join('\n', File.ReadLines(Repository.PathOf("data/logs/shop.csv")).Take(150));
        var printed = Run.Of(log, "fit", "-", "--set", "servers=4", "--json").Succeeded();
        var fit = (await served.PostAsync("/v1/fit?set=servers=4", log)).Succeeded().Json;
        var replay = (await served.PostAsync("/v1/simulate?trace&set=servers=4", log)).Succeeded();

        Assert.Equal(printed.Output.TrimEnd(), fit.GetProperty("system").GetRawText());
        string said = printed.Errors.Replace("standard input", "the log", StringComparison.Ordinal);
        Assert.All(
            fit.GetProperty("notes").EnumerateArray(),
            note => Assert.Contains($"{note}", said, StringComparison.Ordinal)
        );
        Assert.Equal(Run.Of(log, "simulate", "--trace", "-", "--set", "servers=4", "--json").Output, replay.Text);
        Assert.Contains(
            "duration_ms",
            string.Concat(replay.Message.Headers.GetValues(Reply.NoteHeader)),
            StringComparison.Ordinal
        );
        var intervals = (await served.PostAsync("/v1/fit?every=5s&set=servers=4", log))
            .Succeeded()
            .Json.GetProperty("intervals");
        Assert.Equal(149, intervals.EnumerateArray().Sum(each => each.GetProperty("requests").GetInt32()));
    }

    [Theory]
    [InlineData(
        "/v1/predict",
        """{"servers": 4, "classes": [{"rate": -3, "service": 1}]}""",
        "classes.0.rate",
        "above 0"
    )]
    [InlineData("/v1/predict", """{"servrs": 4, "rate": 3, "service": 1}""", "servrs", "servers")]
    [InlineData("/v1/solve", """[{"servers": 0, "rate": 3, "service": 1}]""", "servers", "from 1")]
    [InlineData("/v1/predict", """{"servers": 4, "rate": """, null, "line 1")]
    [InlineData("/v1/predict", "", null, "no system")]
    [InlineData("/v1/predict?tolerance=wide", Run.Small, "tolerance", "'wide'")]
    [InlineData("/v1/predict?tolerence=1", Run.Small, "tolerence", "tolerance")]
    [InlineData("/v1/simulate?seed=1&seed=2", Run.Small, "seed", "once")]
    [InlineData("/v1/simulate?class=x", Run.Small, "class", "trace")]
    [InlineData("/v1/solve?format=pdf", Run.Small, "format", "xlsx")]
    [InlineData("/v1/size", Run.Small, "target", "missing")]
    [InlineData("/v1/size?target=meanWate<1", Run.Small, "target", "meanWait")]
    [InlineData("/v1/fit", "a,b\n", null, "no requests")]
    [InlineData("/v1/predict?model=models", Run.Small, "model", "cannot name a file")]
    [InlineData("/v1/solve?out=result.csv", Run.Small, "out", "cannot name a file")]
    [InlineData("/v1/sweep?vary=servers=4,5&plot=sweep.png", Run.Small, "plot", "cannot name a file")]
    [InlineData("/v1/simulate?trace=data/logs/shop.csv", Run.Small, "trace", "true, false or no value")]
    public async Task Bad_input_gets_400_and_names_its_field(string path, string body, string? field, string advice)
    {
        await using var served = await Served.StartAsync();
        Assert.Contains(advice, (await served.PostAsync(path, body)).Refused(400, field), StringComparison.Ordinal);
    }

    private static string PathOf(string command, string[] flags) =>
        $"/v1/{command}?"
        + string.Join(
            '&',
            flags.Select(flag => string.Join('=', flag[2..].Split('=', 2).Select(Uri.EscapeDataString)))
        );

    private static List<string> Cells(byte[] table)
    {
        using var rows = Formats.RowReader.Open(new MemoryStream(table), "table", new(), null);
        List<string> cells = [.. rows.Header];
        while (rows.Read())
        {
            cells.AddRange(Enumerable.Range(0, rows.Header.Count).Select(column => rows[column].ToString()));
        }

        return cells;
    }
}
