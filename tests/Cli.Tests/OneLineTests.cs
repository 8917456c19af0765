using System.Text.RegularExpressions;

namespace Surrogate.Cli.Tests;

/// <summary>Questions that need no file, and answers in plain words.</summary>
public class OneLineTests
{
    // The usual example of Erlang C: 10 erlangs need 14 agents to answer 80% within 20 s.
    private const string Centre = "--calls 100 --interval 30min --service 3min";

    [Theory]
    [InlineData("--servers 4 --rate 3/s --service 1s --buffer 2", "{servers: 4, rate: 3/s, service: 1s, buffer: 2}")]
    [InlineData(
        "--servers 1 --rate 5/s --service p50=40ms,p99=600ms",
        "{servers: 1, rate: 5/s, service: {p50: 40ms, p99: 600ms}}"
    )]
    [InlineData(
        $"--servers 9 {Centre} --patience 1min",
        "{servers: 9, calls: 100, interval: 30min, service: 3min, patience: 1min}"
    )]
    [InlineData(
        "--set service.scv=2 --servers 1 --replicas 3 --rate 2 --service 1 --set balancer=random",
        "{servers: 1, replicas: 3, rate: 2, service: {mean: 1, scv: 2}, balancer: random}"
    )]
    public void Options_give_the_answer_of_the_file_that_they_stand_for(string options, string file) =>
        Assert.Equal(Run.Of(file, "solve", "-", "--json").Succeeded().Output, Ask($"solve {options} --json").Output);

    [Theory]
    [InlineData("p99<6s", "p99Response<6s")]
    [InlineData("p99.9<=9s", "p999Response<=9s")]
    [InlineData("classes.0.p90<3s", "classes.0.p90Response<3s")]
    [InlineData("mean<1.1s", "meanResponse<1.1s")]
    [InlineData("wait<20ms", "meanWait<20ms")]
    [InlineData("loss<1%", "lossProbability<1%")]
    [InlineData("99.5/0.5", "serviceLevel>=99.5% --set waitLimit=500ms")]
    [InlineData("classes.0.90%/100ms", "serviceLevel>=90% --set waitLimit=0.1s")]
    public void A_short_target_means_its_long_form(string brief, string whole)
    {
        static (int, double) Size(string target)
        {
            var result = Ask($"size --rate 9/s --service 1s --buffer 5 --json --target {target}").Results[0];
            return (
                result.GetProperty("servers").GetInt32(),
                result.GetProperty("targets")[0].GetProperty("value").GetDouble()
            );
        }

        Assert.Equal(Size(whole), Size(brief));
    }

    [Theory]
    [InlineData(
        $"size {Centre} --target 80/20",
        "You need 14 agents: 88.8% of calls are answered within 20 s. With 13 it is 79.6%."
    )]
    [InlineData(
        "size --rate 1/s --service 1s --target wait<1min",
        "You need 2 servers: the average wait is 333 ms. With 1 the queue grows without end."
    )]
    [InlineData(
        "predict --servers 1 --rate 1/s --service 500ms",
        "Requests take 1.00 s on average, and 99% finish within 4.61 s."
    )]
    [InlineData(
        "size --rate 1/s --service 1s --buffer 0 --target loss<10% --target utilization<90%",
        "You need 3 servers: 6.25% of requests are lost, and the servers are busy 31.2% of the time. With one"
    )]
    public void An_answer_begins_with_a_sentence(string line, string sentence) =>
        Assert.StartsWith(sentence, Ask(line).Output, StringComparison.Ordinal);

    [Theory]
    [InlineData("predict --rate 3/s --service 1s", "--servers: it is missing")]
    [InlineData("predict --servers 3 --rate -3 --service 1", "--rate: '-3' is not allowed")]
    [InlineData("predict --servers 3 --rate 1/s --service p50=1s,p99=1ms", "--service p99: '1ms' is below p50")]
    [InlineData("predict --servers 3 --rate 1/s --service p5O=1s", "--service p5O: there is no such field; did you")]
    [InlineData("predict --servers 3 --rate 1/s --service p50=1,5s", "--service: '5s' is not allowed; give pairs")]
    [InlineData("predict --servers 3 --rate 1 --service 1 --set service.scv=-1", "--set service.scv: ")]
    [InlineData("predict --workers 3", "there is no option '--workers'; did you mean '--servers'?")]
    [InlineData("predict --set rps=3", "--set names 'rps', which is no field or class; did you mean 'rate'?")]
    [InlineData($"size {Centre} --target asa<9s", "--target 'asa<9s': there is no figure 'asa'; did you mean 'meanW")]
    [InlineData($"size {Centre} --target 80/20 --target 95/60", "--target '95/60': service levels share one time")]
    [InlineData($"size {Centre} --target drainTime<1s", "--target 'drainTime<1s': the system has no backlog")]
    public void An_error_names_what_was_typed(string line, string start)
    {
        var run = Run.Of("", line.Split(' '));

        Assert.Equal(2, run.Status);
        Assert.StartsWith($"error: {start}", run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("calls in bursts", $"{Centre} --set arrivals.scv=2", 1)]
    [InlineData("more varied service times", $"{Centre} --set service.scv=2", 1)]
    [InlineData("two lines", "--calls 50 --interval 30min --service 3min", 2)]
    [InlineData("callers who hang up", $"{Centre} --patience 3min", 1)]
    [InlineData("10% more calls", "--calls 110 --interval 30min --service 3min", 1)]
    public void An_assumptions_effect_is_near_the_exact_answer_without_it(string row, string other, int groups)
    {
        string report = Ask($"size {Centre} --target 80/20").Output;
        var shown = Regex
            .Match(
                report,
                $@"
With {row}.*? +([\d.]+)% +(\d+)
"
            )
            .Groups;
        var level = Ask($"solve {other} --servers {14 / groups} --set waitLimit=20s --json").Results[0];
        int needed = Ask($"size {other} --target 80/20 --json").Results[0].GetProperty("servers").GetInt32();

        Close.Relative(
            100 * level.GetProperty("overall").GetProperty("serviceLevel").GetDouble(),
            double.Parse(shown[1].Value, null),
            0.02
        );
        Assert.InRange(int.Parse(shown[2].Value, null), groups * needed - 1, groups * needed + 1);
        Assert.Contains("that matters most is one shared line. ", report, StringComparison.Ordinal);
    }

    [Fact]
    public void What_was_given_is_not_called_assumed_and_an_unknown_effect_is_called_unknown()
    {
        string report = Ask(
            "simulate --servers 2 --replicas 3 --rate 3 --service mean=1,scv=3 --set arrivals.scv=2 "
                + "--set balancer=two-choices --set cores=1.5 --customers 1e4"
        ).Output;

        Assert.Contains("What was assumed: a steady load.\n", report, StringComparison.Ordinal);
        Assert.Contains("was not worked out", report, StringComparison.Ordinal);
    }

    // A lognormal with these percentiles has a mean of 78.8 ms, so 400 requests a second keep 31.5 servers busy.
    [Fact]
    public void A_mean_that_percentiles_leave_open_is_called_assumed() =>
        Assert.Matches(
            @"(?s)a mean service time of 9\d\.\d ms to suit the percentiles.*With lognormal times [^\n]* 3[2-4]\n",
            Ask("size --rate 400/s --service p50=40ms,p99=600ms --target p99<800ms").Output
        );

    [Fact]
    public void Several_systems_get_no_table_of_effects()
    {
        string twice = $"{Run.Small}\n{Run.Small}";

        Assert.DoesNotContain("assumed", Run.Of(twice, "predict", "-").Succeeded().Output, StringComparison.Ordinal);
        Assert.Matches(
            "What was assumed for every row: random arrivals, [^%]*$",
            Run.Of(twice, "size", "-", "--target", "wait<1").Succeeded().Output
        );
    }

    // n servers clear 200 requests of 1 s at n a second. Nobody waits once n are left, so 19 take 9.5 s and 18 take
    // 10.1.
    [Theory]
    [InlineData("", 19)]
    [InlineData(" --target wait<1min", 1)]
    public void A_backlog_drains_in_time_across_periods(string more, int afterwards)
    {
        var periods = Ask(
            "size --rate 0.01/s --service 1s --set backlog=200 --set periods=[{length:\t20s},{length:\t1min}] "
                + $"--customers 4e4 --json --target drainTime<9.85s{more}"
        )
            .Results[0]
            .GetProperty("periods");

        Assert.Equal([19, afterwards], periods.EnumerateArray().Select(each => each.GetProperty("servers").GetInt32()));
    }

    [Fact]
    public void A_closed_network_of_two_chains_has_a_column_for_both_together()
    {
        const string Network = """
            kind: closed-network
            nodes: [{name: a, servers: infinite}, {name: b}]
            classes:
              - {name: x, population: 2, service: {a: 1, b: 1}, routing: {a: {b: 1}, b: {a: 1}}}
              - {name: y, population: 1, service: {a: 2, b: 1}, routing: {a: {b: 1}, b: {a: 1}}}
            """;

        Assert.Matches(@"\n +x +y +overall\n", Run.Of(Network, "solve", "-").Succeeded().Output);
    }

    [Theory]
    [InlineData(
        "When,Calls,Mine,AHT,Talk (min)\n09:00,5,100,9:00,3\n09:30,5,50,9:00,3",
        "Calls=Mine",
        "AHT=Talk (min)"
    )]
    [InlineData("09:00,100,180000\n09:30,50,180000", "Calls=2", "AHT (ms)=3")]
    public void A_forecasts_columns_can_be_named(string sheet, string calls, string handleTime) =>
        Assert.Equal(
            [14, 8],
            Run.Of(sheet, "size", "-", "--target", "80/20", "--column", calls, "--column", handleTime, "--json")
                .Succeeded()
                .Results.Select(result => result.GetProperty("servers").GetInt32())
        );

    private static Run Ask(string line) => Run.Of("", line.Split(' ')).Succeeded();
}
