namespace Surrogate.Cli.Tests;

public class LoadTestCommandTests
{
    // Each table follows 10 n / (1 + 0.25 (n - 1)) a second.
    [Theory]
    [InlineData("concurrency,throughput\n1,10\n2,16\n3,20\n5,25\n")]
    [InlineData("Threads;Requests/min\n0;0\n1;600,0\n2;960\n3;1200\n5;1500\n")]
    [InlineData("run\tRPS\tVUs\tp99 (ms)\na\t25\t5\t9\nb\t10\t1\t9\nc\t16\t2\t9\nd\t20\t3\t9\ne\t20\t3\t9\n")]
    [InlineData("users,throughput\n1,10/s\n2,960/min\n3,20/s\n5,25/s\n")]
    [InlineData("1,10\n2,16\n3,20\n5,25\n", "--load-test")]
    [InlineData("a,b,c\n10,7,1\n16,7,2\n20,7,3\n25,7,5\n", "--concurrency=c", "--throughput=A")]
    public void A_table_gives_a_system_that_runs_once_it_has_a_rate(string table, params string[] flags)
    {
        var fitted = Fit(table, ["--json", .. flags]).Succeeded();
        var system = fitted.Results[0];

        Close.Absolute(0.25, system.GetProperty("speed").GetProperty("contention").GetDouble(), 1e-9);
        Close.Absolute(0.1, system.GetProperty("service").GetDouble(), 1e-9);
        Assert.Equal(5, system.GetProperty("servers").GetInt32());
        Assert.Contains("had not peaked", fitted.Errors, StringComparison.Ordinal);
        var solved = Run.Of(Fit(table, flags).Output, "solve", "-", "--set=rate=5/s", "--json").Succeeded().Results[0];
        Close.Relative(0.2, solved.GetProperty("utilization").GetDouble(), 1e-6);
    }

    [Fact]
    public void Users_who_pause_are_noticed()
    {
        const string Table = "users,rps,avg latency (ms)\n1,10,20\n2,16,25\n3,20,30\n5,25,40\n";

        Assert.Contains("as few as 20%", Fit(Table).Succeeded().Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_log_with_such_columns_stays_a_log()
    {
        string log = string.Concat(
            Enumerable
                .Range(1, 300)
                .Select(i => $"{i + i * i % 97 / 100.0},{100 + i % 13 * 20},{i % 5},9\n")
                .Prepend("time_s,duration_ms,users,rps\n")
        );

        Assert.DoesNotContain("speed", Fit(log, "--set=servers=2").Succeeded().Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("n,rps\n1,10\n2,16\n2,17\n3,20\n", "at least 4 different concurrencies, and this has 3")]
    [InlineData("n,rps\n1,10\n2,fast\n3,20\n5,25\n", "line 3: 'fast' in column 'rps' is no number")]
    [InlineData("n,rps\n1,10\n2,-16\n3,20\n5,25\n", "line 3")]
    [InlineData("n,rps\n1,1000\n2,10\n3,1\n5,0.1\n", "falls faster")]
    [InlineData("a,b,c\n1,2,3\n", "name one of 'a', 'b' and 'c'", "--load-test")]
    [InlineData("n,rps\n1,10\n2,16\n3,20\n5,25\n", "means nothing for a load test", "--every=1min")]
    public void A_bad_table_is_refused_with_its_cause(string table, string words, params string[] flags)
    {
        var run = Fit(table, flags);

        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }

    private static Run Fit(string table, params string[] flags)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.PathOf("test.csv"), table);
        return Run.Of("", ["fit", folder.PathOf("test.csv"), .. flags]);
    }
}
