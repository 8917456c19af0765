using System.Text.Json;

namespace Surrogate.Cli.Tests;

public class LogCommandTests
{
    // On one server the responses are 4, 5 and 5; with gold first, 4, 6 and 3.
    private const string Three = "time,duration,plan\n0,4,free\n1,2,free\n2,1,gold\n";

    private static readonly string Shop = Repository.PathOf("data/logs/shop.csv");

    [Fact]
    public void A_replay_takes_its_queue_from_set_or_from_a_file()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.PathOf("q.yaml"), "servers: 1\ntimeUnit: ms\nwaitLimit: 3500\nrate: 9\nservice: 9");
        var plain = One(Three, "simulate", "--trace", "-", "--set", "servers=1");
        var ranked = One(Three, "simulate", folder.PathOf("q.yaml"), "--trace", "-", "--priority", "gold");

        Assert.Equal(
            ("replay", "s"),
            (plain.GetProperty("method").GetString(), ranked.GetProperty("timeUnit").GetString())
        );
        Close.Relative(14.0 / 3, Overall(plain, "meanResponse"), 1e-12);
        Close.Relative(13.0 / 3, Overall(ranked, "meanResponse"), 1e-12);
        Close.Relative(2.0 / 3, Overall(ranked, "serviceLevel"), 1e-12);
    }

    [Fact]
    public void Size_gives_the_count_and_the_load_at_which_the_replay_first_holds()
    {
        double P95(int servers) =>
            Overall(One("", "simulate", "--trace", Shop, "--set", $"servers={servers}"), "p95Response");
        int found = One("", "size", "--trace", Shop, "--target", "p95Response<=1").GetProperty("servers").GetInt32();

        Assert.True(P95(found) <= 1 && P95(found - 1) > 1);

        // Services of 1 s every 4 s first wait on one server at four times the rate.
        var steady = One(
            "time,duration\n0,1\n4,1\n8,0.5\n",
            "size",
            "--trace",
            "-",
            "--find",
            "load",
            "--set",
            "servers=1",
            "--target",
            "meanWait<=0"
        );
        Close.Relative(4, steady.GetProperty("loadFactor").GetDouble(), 2e-3);
    }

    [Theory]
    [InlineData("servers: it is missing", "simulate", "--trace", "-")]
    [InlineData("cannot be set beside a log", "simulate", "--trace", "-", "--set", "rate=2")]
    [InlineData("--trace LOG", "simulate", "-", "--duration", "x")]
    [InlineData("FILE is missing", "simulate")]
    [InlineData("even if nobody waits", "size", "--trace", "-", "--target", "p95Response<=3")]
    [InlineData("waitLimit", "size", "--trace", "-", "--target", "serviceLevel>=0.8")]
    [InlineData("did you mean 'duration'?", "fit", "-", "--duration", "durration")]
    [InlineData("--duration-unit: 'fast' is not allowed", "fit", "-", "--duration-unit", "fast")]
    [InlineData("name a .png file", "fit", "-", "--plot", "log.csv")]
    [InlineData("--time-zone: 'Mars' is not allowed", "fit", "-", "--time-zone", "Mars")]
    public void A_mistake_is_named(string words, params string[] args)
    {
        var run = Run.Of(Three, args);

        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData]
    [InlineData("--json")]
    public void A_fitted_file_reads_back_with_its_names_as_text(params string[] flags)
    {
        const string Log = "time,duration,class\n0,1,\"a: {\"\"b\"\"\"\n10,1,null\n20,3,null\n30,1,007\n";
        var fit = Run.Of(Log, ["fit", "-", "--set", "servers=2", .. flags]).Succeeded();
        var solved = One(fit.Output, "simulate", "-", "--customers", "100000");

        Assert.Equal(
            ["a: {\"b\"", "null", "007"],
            solved.GetProperty("classes").EnumerateArray().Select(c => c.GetProperty("name").GetString())
        );
        Close.Relative(0.15, Overall(solved, "meanBusy"), 0.01);
    }

    [Fact]
    public void Fit_warns_only_where_it_is_far_from_the_replay()
    {
        // 29 requests are too few to fit bursts to, and these come in one.
        string burst =
            "time,duration\n" + string.Concat(Enumerable.Range(0, 28).Select(i => $"{i / 100.0},1\n")) + "100,1";

        Assert.Contains(
            "\nwarning: with 1 server",
            Run.Of(burst, "fit", "-", "--set", "servers=1").Succeeded().Errors,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(
            "warning",
            Run.Of("", "fit", Shop, "--set", "servers=4").Succeeded().Errors,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_log_may_be_several_files_a_pattern_or_what_a_shell_makes_of_one()
    {
        using var folder = new ScratchFolder();
        string[] lines = Three.Split('\n');
        string[] logs = [.. Enumerable.Range(1, 3).Select(i => folder.PathOf($"access.log.{i}"))];
        string queue = folder.PathOf("q.csv");
        File.WriteAllText(queue, "name,servers\none,1");
        File.WriteAllText(folder.PathOf("access.log"), "");
        foreach (var (i, path) in logs.Index())
        {
            File.WriteAllText(path, $"{lines[0]}\n{lines[3 - i]}");
        }

        string[][] ways =
        [
            [queue, "--trace", folder.PathOf("access.log*")],
            [queue, "--trace", folder.PathOf("**/*.log.?"), "--trace", logs[0]],
            ["--trace", .. logs, folder.PathOf("access.log"), queue],
            ["--trace", "-", logs[0], logs[1], "--set", "servers=1"],
        ];

        Assert.All(
            ways,
            args =>
                Close.Relative(
                    14.0 / 3,
                    Overall(One($"{lines[0]}\n{lines[1]}", ["simulate", .. args]), "meanResponse"),
                    1e-12
                )
        );
        Assert.Contains(
            "with 2 more files has 3 requests",
            Run.Of("", ["fit", .. logs]).Succeeded().Errors,
            StringComparison.Ordinal
        );
        Assert.Contains("no file matches", Run.Of("", "fit", folder.PathOf("*.gz")).Errors, StringComparison.Ordinal);
    }

    // The log is of a known queue, M/M/2+M with two arrivals a second, and services and patience of 1 s. As in
    // M/M/infinity the number present is Poisson with mean 2, so 4 / e^2 wait on average and 2 / e^2 of the calls
    // leave.
    [Fact]
    public void A_call_log_gives_its_patience_and_its_measured_waits_agree_with_the_computed_ones()
    {
        var random = new Random(1);
        double Exponential() => -Math.Log(1 - random.NextDouble());
        var calls = new List<string> { "time,wait,outcome,service" };
        double[] free = [0, 0];
        for (double now = 0; calls.Count <= 4000; now += Exponential() / 2)
        {
            double wait = Math.Max(0, free.Min() - now);
            double patience = Exponential();
            double service = wait > patience ? 0 : Exponential();
            calls.Add($"{now},{Math.Min(wait, patience)},{(wait > patience ? "HANG" : "AGENT")},{service}");
            free = wait > patience ? free : [free.Max(), now + wait + service];
        }

        string log = string.Join('\n', calls);
        string[] options = ["--set", "servers=2", "--abandoned", "outcome=HANG", "--wait", "wait"];
        var replay = One(log, ["simulate", "--trace", "-", .. options]);
        var fit = Run.Of(log, ["fit", "-", .. options]).Succeeded();
        var fitted = One(fit.Output, "simulate", "-", "--customers", "100000");
        var measured = replay.GetProperty("measured");

        Close.Relative(
            calls.Count(call => call.Contains("HANG")) / 4000.0,
            measured.GetProperty("abandonProbability").GetDouble(),
            1e-12
        );
        Assert.All(
            [replay, fitted],
            result => Close.Relative(2 / Math.Exp(2), Overall(result, "abandonProbability"), 0.1)
        );
        Assert.All(
            [replay, fitted],
            result => Close.Relative(measured.GetProperty("meanWait").GetDouble(), Overall(result, "meanWait"), 0.15)
        );
        Assert.Matches("Measured +Replay +Fitted system", fit.Errors);
    }

    private static JsonElement One(string input, params string[] args) =>
        Run.Of(input, [.. args, "--json"]).Succeeded().Results.Single();

    private static double Overall(JsonElement result, string field) =>
        result.GetProperty("overall").GetProperty(field).GetDouble();
}
