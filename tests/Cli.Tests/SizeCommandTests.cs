namespace Surrogate.Cli.Tests;

public class SizeCommandTests
{
    private const string Desk = """{"rate": "820/h", "service": "240s", "waitLimit": "20s"}""";
    private const string Day =
        "name,rate,service,waitLimit\n07:30,0,,20s\n08:00,80/h,240s,20s\n08:30,190/h,240s,20s\n09:00,0/h,0s,20s\n";

    // One server at load 0.5 gives the top class a wait of 2/3 s, and two give it 2/35 s.
    private const string Pair =
        """{"timeUnit": "s", "classes": [{"name": "api.v2", "rate": 0.25, "service": 1}, {"name": "a<b", "rate": 0.25, "service": 1}]}""";

    [Theory]
    [InlineData(Desk, "serviceLevel>=0.8", 61)]
    [InlineData(Desk, " overall.serviceLevel \u2265 80 % ", 61)]
    [InlineData(Desk, "utilization<=85%", 65)]
    [InlineData("""{"servers": 2, "rate": 100, "service": 1, "buffer": 0}""", "lossProbability<0.001", 128)]
    [InlineData("""{"rate": 48, "service": 1, "patience": 2}""", "abandonProbability<0.01", 55)]
    [InlineData("""{"rate": 1, "service": 1, "responseLimit": 4}""", "onTimeProbability>0.9", 2)]
    [InlineData("""{"rate": 1, "service": 1}""", "utilization<=0.5", 2)]
    [InlineData("""{"rate": 1, "service": 1}""", "utilization<0.5", 3)]
    [InlineData(Pair, "\"api.v2\".meanWait<=667ms", 1)]
    [InlineData(Pair, "classes.0.meanWait=<666ms", 2)]
    [InlineData(Pair, "'a<b'.meanWait<1", 2)]
    [InlineData("""{"rate": "0,5/s", "service": "3s"}""", "utilization<=0.9", 2)]
    [InlineData("""{"calls": 0, "interval": "30min"}""", "utilization<=0.9", 0)]
    [InlineData(Pair, "throughput>=30/min", 1)]
    public void A_target_gives_the_fewest_servers(string system, string target, int servers) =>
        Assert.Equal(
            servers,
            Size(system, "--target", target, "--json").Succeeded().Results[0].GetProperty("servers").GetInt32()
        );

    [Theory]
    [InlineData(Desk, "p95Response", "Keep the quotes")]
    [InlineData(Desk, "meanWait=3s", "one of <=")]
    [InlineData(Desk, "1s<meanWait<3s", "one figure")]
    [InlineData(Desk, "p95response<=3s", "did you mean 'p95Response'?")]
    [InlineData(Desk, "serviceLevel>=80", "80%")]
    [InlineData(Desk, "meanWait<=20", "has no unit")]
    [InlineData(Desk, "meanWait<=-3s", "0 or more")]
    [InlineData(Desk, "meanWait<=3/s", "a time")]
    [InlineData(Desk, "meanResponse<=3min", "service alone takes 4.00 min")]
    [InlineData(Desk, "serviceLevel>=100%", "by chance")]
    [InlineData(Desk, "onTimeProbability>=0.9", "responseLimit: it is missing")]
    [InlineData(Run.Small, "meanWait<=20ms", "has no unit")]
    [InlineData(Pair, "api.v2.meanWait<=1", "double quotes")]
    [InlineData(Pair, "\"api.v3\".meanWait<=1", "did you mean 'api.v2'?")]
    [InlineData(Pair, "classes.0.utilization<=0.5", "no class")]
    [InlineData("""{"rate": 1e9, "service": 1}""", "meanWait<=1", "limit of 1000000")]
    public void A_bad_target_is_explained(string system, string target, string words)
    {
        var run = Size(system, "--target", target);

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void The_result_has_the_neighbours_the_staff_and_the_whole_system()
    {
        // M/M/c with 3 offered: the wait is 27/53 at 4 servers, and 3 are unstable.
        var result = Size(Run.Small, "--target", "meanWait<=1", "--shrinkage", "60%", "--json").Succeeded().Results[0];
        var target = result.GetProperty("targets")[0];

        Assert.Equal((4, 10, 4), (Whole("servers"), Whole("staff"), Whole("erlangCServers")));
        Close.Relative(27 / 53.0, result.GetProperty("overall").GetProperty("meanWait").GetDouble(), 1e-12);
        Close.Relative(27 / 53.0, target.GetProperty("value").GetDouble(), 1e-12);
        Close.Relative(81 / 686.0, target.GetProperty("oneMore").GetDouble(), 1e-12);
        Assert.Equal("null", target.GetProperty("oneFewer").GetRawText());
        Assert.True(result.GetProperty("overall").TryGetProperty("p99Response", out _));

        int Whole(string field) => result.GetProperty(field).GetInt32();
    }

    [Fact]
    public void The_load_factor_reaches_the_limit()
    {
        var run = Size(
            """{"servers": 1, "rate": 2, "service": 1}""",
            "--find",
            "load",
            "--target",
            "meanResponse<=4",
            "--json"
        );

        Close.Relative(0.375, run.Succeeded().Results[0].GetProperty("loadFactor").GetDouble(), 1e-8);
    }

    [Fact]
    public void A_table_gives_a_row_of_staffing_for_each_row_and_zero_for_no_calls()
    {
        using var folder = new ScratchFolder();
        string day = folder.PathOf("day.csv");
        string written = folder.PathOf("staff.csv");
        File.WriteAllText(day, Day);
        string[] args = ["size", day, "--target", "serviceLevel>=0.8", "--shrinkage", "0.3"];

        var shown = Run.Of("", args).Succeeded().Output.Split("\n\n")[0].Split('\n').Skip(1);
        Run.Of("", [.. args, "--out", written]).Succeeded();

        string[] expected = ["07:30,0,0", "08:00,8,12", "08:30,17,25", "09:00,0,0"];
        Assert.Equal(
            expected,
            shown.Select(line => string.Join(',', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[..3]))
        );
        Assert.Equal(
            ["name,servers,staff", .. expected],
            File.ReadLines(written).Select(line => string.Join(',', line.Split(',')[..3]))
        );
    }

    [Fact]
    public void A_class_with_no_arrivals_is_left_out_with_its_target()
    {
        const string System = """{"classes": [{"rate": 0, "service": 9}, {"rate": 3, "service": 1}]}""";

        var result = Size(System, "--target", "classes.0.meanWait<=0.01", "--target", "classes.1.meanWait<=1", "--json")
            .Succeeded()
            .Results[0];

        Assert.Equal(4, result.GetProperty("servers").GetInt32());
        Assert.Contains(
            "Class 0 has no arrivals",
            result.GetProperty("warnings")[0].GetString(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_system_that_fails_keeps_its_row()
    {
        var run = Size($"{Run.Small}\n{{\"rate\": 3}}\n{Run.Small}\n", "--target", "meanWait<=1");

        Assert.Equal(2, run.Status);
        Assert.Matches(@"system 1 +4 .*\nsystem 2 +failed .*\nsystem 3 +4 ", run.Output);
    }

    private static Run Size(string system, params string[] args) => Run.Of(system, ["size", "-", .. args]);
}
