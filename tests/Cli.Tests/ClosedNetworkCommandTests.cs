using System.Text.Json;

namespace Surrogate.Cli.Tests;

public class ClosedNetworkCommandTests
{
    // Two equal nodes in a ring: n customers have a throughput of n / (n + 1) and a cycle of n + 1.
    private const string Ring = """
        kind: closed-network
        timeUnit: s
        nodes: [{name: a}, {name: b}]
        classes:
          - {name: job, population: 3, service: {a: 1, b: 1}, routing: {a: {b: 1}, b: {a: 1}}}
        """;

    private static readonly string Pool = Repository.PathOf("data/examples/connection-pool.yaml");

    [Fact]
    public void A_stored_file_gives_the_same_answer()
    {
        string stored = Repository.PathOf("tests/Formats.Tests/Fixtures/closed-network-v1.yaml");
        var result = Run.Of("", "solve", stored, "--json").Succeeded().Results[0];
        var chain = result.GetProperty("chains")[0];

        Assert.Equal(("read", 6), (chain.GetProperty("name").GetString(), chain.GetProperty("population").GetInt32()));
        Close.Relative(0.879372480988, Number(chain, "throughput"), 1e-10);
        Close.Relative(6 / 0.879372480988, Number(chain, "cycleTime"), 1e-10);
        Close.Relative(6 / 0.879372480988 - 5, Number(chain, "meanResponse"), 1e-10);
        Close.Relative(6 - 4.39686240494, Number(result.GetProperty("regions")[0], "meanInSystem"), 1e-10);
        Close.Relative(
            0.212682581747,
            result.GetProperty("regions")[0].GetProperty("distribution")[0].GetDouble(),
            1e-10
        );
    }

    [Fact]
    public void A_table_holds_a_network_in_each_row_whatever_its_nodes_are_called()
    {
        const string Table = """
            kind,nodes.S.servers,nodes.x.servers,nodes.db.servers,j.population,j.service.S,j.service.db,j.routing.S.db,j.routing.db
            closed-network,1,,1,3,1,1,1,{S: 1}
            closed-network,infinite,2,4,4,3,1,1,{S: 1}
            """;
        var results = Run.Of(Table, "solve", "-", "--json").Succeeded().Results;

        Assert.Equal([2, 3], results.Select(result => result.GetProperty("nodes").GetArrayLength()));
        Assert.Equal(
            [0.75, 1],
            results.Select(result => Math.Round(Number(result.GetProperty("overall"), "throughput"), 12))
        );
    }

    [Theory]
    [InlineData("job.routing.a.b=0.9", "classes.0.routing.a: the row's sum is 0.9")]
    [InlineData("job.routing.b=null", "--set job.routing.b: the row is missing")]
    [InlineData("job.routing.a={c: 1}", "there is no node 'c'")]
    [InlineData("job.routing.a={'b:jbo': 1}", "there is no class 'jbo'; did you mean 'job'?")]
    [InlineData("job.service.b=null", "no service time at 'b'")]
    [InlineData("nodes.a.region=rack", "there is no region 'rack'")]
    [InlineData("nodes.a.speed=[1, 0]", "--set nodes.a.speed.1: 0 is not allowed; it must be above 0")]
    [InlineData("regions=[{name: rack, speed: -1}]", "regions.0.speed.0: -1 is not allowed")]
    [InlineData("job.population=0", "the chain of class 'job' has no customers")]
    [InlineData("job.routing={a: {a: 1}, b: {b: 1}}", "no single steady state")]
    [InlineData("nodes.b.name=a", "'a' is used twice")]
    public void Bad_input_is_refused_with_its_cause(string change, string cause) =>
        Refused(cause, "solve", "--set", change);

    [Theory]
    [InlineData("coalesce", "nodes.a.servers=2", "the speed of 'a' depends on the load")]
    [InlineData("asymptotic", "job.population=3", "visits no node with infinite servers")]
    [InlineData("asymptotic", "nodes.a.servers=infinite", "could load 'b' to 3 times its capacity")]
    [InlineData("mva", "nodes.a.discipline=fcfs", "it needs product form")]
    [InlineData("chain", "nodes.a.discipline=fcfs", "is constant")]
    [InlineData("buzen", "job.population=3", "use one of: exact, convolution")]
    public void A_method_outside_its_validity_says_why(string method, string change, string cause) =>
        Refused(cause, "solve", "--method", method, "--set", change, "--set", "job.service.a.scv=0");

    [Fact]
    public void Predict_simulates_what_no_exact_method_takes()
    {
        string[] constant = ["--set", "nodes.a.discipline=fcfs", "--set", "job.service.a.scv=0"];
        var predicted = One(["predict", .. constant]);
        var solved = One(["solve", .. constant]);

        Assert.Equal("simulation", predicted.GetProperty("method").GetString());
        Assert.Equal("approximate-mva", solved.GetProperty("method").GetString());
        Assert.Contains("no product form", predicted.GetProperty("reason").GetString(), StringComparison.Ordinal);
        Assert.Equal(4, predicted.GetProperty("nodes")[0].GetProperty("distribution").GetArrayLength());
    }

    [Theory]
    [InlineData(59, "--target", "meanResponse<=1min")]
    [InlineData(58, "--target", "job.cycleTime<60", "--target", "throughput>=54/min", "--find", "population")]
    [InlineData(4, "--target", "nodes.b.utilization<=80%", "--find", "job.population")]
    public void Size_finds_the_most_customers(int most, params string[] args)
    {
        var result = One(["size", .. args]);

        Assert.Equal(
            (most, true),
            (result.GetProperty("population").GetInt32(), result.GetProperty("confirmed").GetBoolean())
        );
        Assert.Equal(most + 1, result.GetProperty("nodes")[0].GetProperty("distribution").GetArrayLength());
    }

    [Fact]
    public void Size_finds_where_thrashing_undoes_a_floor()
    {
        string[] thrashing = ["--set", "nodes.a.speed=[1, 1, 1, 1, 1, 1, 0.25]"];
        int last = Array.FindLastIndex(
            Run.Of(Ring, ["sweep", "-", "--vary", "population=1..20", "--json", .. thrashing]).Results,
            point => Number(point.GetProperty("overall"), "throughput") >= 0.6
        );

        Assert.InRange(last, 5, 10);
        Assert.Equal(
            last + 1,
            One(["size", "--target", "throughput>=0.6", .. thrashing]).GetProperty("population").GetInt32()
        );
    }

    [Theory]
    [InlineData("meanResponse<=1", "the nearest is 1 customer, where meanResponse is 2.00 s")]
    [InlineData("throughput>=2", "no number of customers meets")]
    [InlineData("throughput>=0.9", "the targets hold even with")]
    [InlineData("c.meanResponse<=9", "the result has no part 'c'")]
    [InlineData("thruput<=9", "did you mean 'throughput'?")]
    public void Size_says_why_there_is_no_answer(string target, string cause) =>
        Refused(cause, "size", "--target", target);

    [Fact]
    public void Size_finds_one_nodes_servers()
    {
        var result = Run.Of(
                "",
                "size",
                Pool,
                "--find",
                "nodes.pool.servers",
                "--target",
                "meanResponse<=200ms",
                "--json"
            )
            .Succeeded()
            .Results[0];
        var target = result.GetProperty("targets")[0];

        Assert.Equal(14, result.GetProperty("servers").GetInt32());
        Assert.InRange(0.2, Number(target, "value"), Number(target, "oneFewer"));
    }

    [Fact]
    public void A_sweep_gives_every_population_with_its_bounds_and_a_plot()
    {
        using var folder = new ScratchFolder();
        var points = Run.Of(Ring, "sweep", "-", "--vary", "population=0..30", "--vary", "job.service.b=1,1s", "--json")
            .Succeeded()
            .Results;

        Assert.Contains("0", points[0].GetProperty("error").GetString(), StringComparison.Ordinal);
        Assert.All(
            points[2..],
            point =>
            {
                var n = Number(point.GetProperty("varied"), "population");
                var overall = point.GetProperty("overall");
                Close.Relative(n / (n + 1), Number(overall, "throughput"), 1e-12);
                Assert.Equal(
                    [0.5, Math.Min(1, n / 2)],
                    overall.GetProperty("bounds").GetProperty("throughput").Deserialize<double[]>()!
                );
            }
        );
        Run.Of(Ring, "sweep", "-", "--vary", "job.population=1..9", "--plot", folder.PathOf("ring.png")).Succeeded();
        Assert.True(new FileInfo(folder.PathOf("ring.png")).Length > 10_000);
    }

    private static double Number(JsonElement part, string field) => part.GetProperty(field).GetDouble();

    private static JsonElement One(string[] args) =>
        Assert.Single(Run.Of(Ring, [args[0], "-", .. args[1..], "--json"]).Succeeded().Results);

    private static void Refused(string cause, params string[] args)
    {
        var run = Run.Of(Ring, [args[0], "-", .. args[1..]]);

        Assert.Equal(2, run.Status);
        Assert.Contains(cause, run.Errors, StringComparison.Ordinal);
    }
}
