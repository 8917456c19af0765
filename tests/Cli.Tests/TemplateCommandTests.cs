using System.Globalization;
using System.Text.Json;
using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Cli.Tests;

/// <summary>A model of one system, whose two classes make an M/M/c queue that Erlang's formula gives exactly.</summary>
public sealed class TemplateCommandTests(TemplateCommandTests.Trained trained)
    : IClassFixture<TemplateCommandTests.Trained>
{
    private const double Service = 0.05;

    [Fact]
    public void Fresh_systems_get_close_figures_whose_intervals_cover()
    {
        var random = new Random(3);
        (int Servers, double Load)[] systems =
        [
            .. Enumerable.Range(0, 200).Select(_ => (random.Next(2, 21), 0.3 + 0.6 * random.NextDouble())),
        ];
        string lines = string.Join('\n', systems.Select(system => Desk(system.Servers, system.Load)));
        var results = trained.Ask(lines, "predict", "--no-fallback").Results;
        double[] truths = [.. systems.Select(system => ErlangResponse(system.Servers, system.Load))];

        Assert.All(results, result => Assert.Equal("surrogate", result.GetProperty("method").GetString()));
        Assert.InRange(
            results.Zip(truths, (result, truth) => Math.Abs(Response(result) / truth - 1)).Average(),
            0,
            0.003
        );
        Assert.InRange(results.Zip(truths).Count(pair => Ends(pair.First).Contains(pair.Second)), 180, 200);
        Assert.Equal(
            """[{"name":"phone"},{"name":"mail","meanWait":""",
            results[0].GetProperty("classes").GetRawText()[..44]
        );
    }

    [Fact]
    public void Other_units_and_defaults_are_the_same_system()
    {
        const string Other = """
            kind: queue
            replicas: 1
            arrivals: {scv: 1}
            classes:
              - {service: {mean: 0.05s, scv: 1}, rate: 5400/min, name: phone}
              - {name: mail, rate: 30 rps, service: {mean: 50000us}}
            servers: 8
            """;
        var other = trained.Ask(Other, "predict").Results[0];

        Assert.Equal("surrogate", other.GetProperty("method").GetString());
        Close.Relative(Response(trained.Ask(Desk(8, 0.75), "predict").Results[0]), Response(other), 1e-6);
    }

    [Theory]
    [InlineData("servers is 21, and the model knows whole numbers 2 to 20", "--set", "servers=21")]
    [InlineData("load is 0.25", "--set", "phone.rate=30/s", "--set", "mail.rate=10/s")]
    [InlineData("classes.1.rate is in another proportion", "--set", "mail.rate=31/s")]
    [InlineData("classes.0.service is '51ms'", "--set", "phone.service=51ms")]
    [InlineData("buffer is '5', and the model's system has none", "--set", "buffer=5")]
    [InlineData("arrivals.scv is '2'", "--set", "arrivals.scv=2")]
    [InlineData("classes.1.name is 'post'", "--set", "mail.name=post")]
    [InlineData("timeUnit is ms", "--set", "timeUnit=ms")]
    [InlineData("percentiles asks for 90", "--percentiles", "90")]
    [InlineData("beyond the tolerance", "--tolerance", "1e-9")]
    public void Any_other_system_falls_back_and_the_reason_names_the_field(string reason, params string[] change)
    {
        var result = trained.Ask(Desk(8, 0.75), ["predict", .. change]).Results[0];

        Assert.NotEqual("surrogate", result.GetProperty("method").GetString());
        Assert.Contains(reason, result.GetProperty("reason").GetString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1.000001, 8)]
    [InlineData(0.999999, 9)]
    public void Size_asks_a_solver_where_an_interval_straddles_the_target(double slack, int servers)
    {
        string limit = (slack * ErlangResponse(8, 0.75)).ToString(CultureInfo.InvariantCulture);
        var sized = trained.Ask(Desk(8, 0.75), "size", "--target", $"meanResponse<={limit}s").Results[0];

        Assert.Equal(servers, sized.GetProperty("servers").GetInt32());
        Assert.True(sized.GetProperty("confirmed").GetBoolean());
    }

    [Fact]
    public void A_sweep_uses_the_model_unless_it_shows_a_figure_that_was_not_learned()
    {
        string[] sweep = ["sweep", "--vary", "servers=8,12"];
        string[] Methods(params string[] more) =>
            [
                .. trained
                    .Ask(Desk(8, 0.75), [.. sweep, .. more])
                    .Results.Select(r => r.GetProperty("method").GetString()!),
            ];

        Assert.Equal(["surrogate", "surrogate"], Methods());
        Assert.Equal(["exact", "exact"], Methods("--show", "p95Response"));
        Assert.Equal(["exact", "exact"], Methods("--all-figures"));
    }

    [Fact]
    public void The_library_answers_for_a_point_and_declines_beyond_the_boundary()
    {
        using var file = File.OpenRead(Path.Combine(trained.Model, "queue.model"));
        var model = TemplateModel.Load(file);
        TemplateResult At(int servers, double load) =>
            model.Predict(
                new Dictionary<string, object>
                {
                    ["servers"] = servers,
                    ["load"] = load,
                    ["balancer"] = "random",
                }
            );

        Close.Relative(ErlangResponse(5, 0.8), At(5, 0.8)["meanResponse"], 0.005);
        Assert.Equal("servers", Assert.Throws<InputException>(() => At(50, 0.8)).Field);
        Assert.Contains("boundary", Assert.Throws<InputException>(() => At(5, 1.05)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_card_ranks_the_fields_and_evaluate_repeats_its_figures()
    {
        var learned = trained.Summary.GetProperty("learned")[0];
        string data = Path.Combine(trained.Model, "data");
        var again = Run.Of("", "evaluate", data, "--model", trained.Model, "--out", trained.PathOf("report"), "--json");

        // One replica has nothing to balance.
        Assert.InRange(learned.GetProperty("importance").GetProperty("balancer").GetDouble(), 0, 0.03);
        Assert.InRange(learned.GetProperty("importance").GetProperty("load").GetDouble(), 0.5, 1);
        Assert.InRange(new FileInfo(Path.Combine(trained.Model, "card-importance.png")).Length, 2000, long.MaxValue);
        Assert.Equal(
            learned.GetProperty("error").GetDouble(),
            again.Succeeded().Results[0].GetProperty("learned")[0].GetProperty("error").GetDouble()
        );
    }

    [Fact]
    public void A_stored_dataset_trains_a_model_that_is_said_to_be_too_small()
    {
        string data = Repository.PathOf("tests/Fixtures/dataset-3.parquet");
        var run = Run.Of("", "train", data, "--learners", "gaussian-process", "--out", trained.PathOf("small"));

        Assert.Contains("systems would be enough", run.Succeeded().Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_stored_model_gives_its_stored_answer()
    {
        string model = Repository.PathOf("tests/Fixtures/template-4.model");
        var result = Run.Of(Desk(8, 0.75), "predict", "-", "--model", model, "--json", "--no-fallback").Results[0];
        var stored = JsonElement.Parse(File.ReadAllText(Repository.PathOf("tests/Fixtures/template-4.txt")));

        Close.Relative(Response(stored), Response(result), 1e-5);
        Close.Relative(Ends(stored).High, Ends(result).High, 1e-5);
    }

    [Theory]
    [InlineData("vary: {servrs: [2, 8]}", "line 2: vary.servrs: it names 'servrs', which is no field or class")]
    [InlineData("vary: {service.svc: [1, 2]}", "there is no such field")]
    [InlineData("vary: {servers: [8, 2]}", "its first end is above its second")]
    [InlineData("vary: {service: [1, 20ms]}", "its ends differ in kind")]
    [InlineData("vary: {balancer: [random, shared]}", "{oneOf: [...]}")]
    [InlineData("vary: {service: [10ms, 20ms], service.scv: [1, 2]}", "varies this field too")]
    [InlineData("vary: {rate: [1/s, 9/s], load: [0.3, 0.9]}", "every rate is varied too")]
    [InlineData("vary: {load: [1.5, 2]}", "unstable")]
    [InlineData("vary: {kind: {oneOf: [queue, llm]}}", "it cannot vary")]
    [InlineData("vary: {servers: [4, 8]}\nlearn: [meanRespons]", "line 3: learn.0: the result has no figure")]
    [InlineData("vary: {servers: [4, 8]}\nlearn: [meanWait, overall.meanWait]", "the same figure")]
    [InlineData("vary: {servers: [4, 8]}\nversion: 4", "newer")]
    public void A_mistake_in_a_ranges_file_is_named_before_any_work(string rest, string words)
    {
        string path = trained.PathOf($"{Guid.NewGuid():N}.yaml");
        File.WriteAllText(path, $"system: {{servers: 4, rate: 3/s, service: 50ms}}\n{rest}\n");
        var run = Run.Of("", "generate", path, "--out", $"{path}.data");

        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ranges/network.yaml")]
    [InlineData("ranges/spike.yaml")]
    [InlineData("ranges/llm.yaml")]
    public void An_example_labels_its_systems(string file)
    {
        string[] options = ["--systems", "1", "--customers", "1000", "--out", trained.PathOf(file)];
        Run.Of("", ["generate", Repository.PathOf($"data/{file}"), .. options]).Succeeded();
    }

    private static string Desk(int servers, double load) =>
        JsonSerializer.Serialize(
            new
            {
                timeUnit = "s",
                servers,
                classes = new[]
                {
                    new
                    {
                        name = "phone",
                        rate = 0.75 * load * servers / Service,
                        service = Service,
                    },
                    new
                    {
                        name = "mail",
                        rate = 0.25 * load * servers / Service,
                        service = Service,
                    },
                },
            }
        );

    private static double ErlangResponse(int servers, double load)
    {
        double blocked = Enumerable
            .Range(1, servers)
            .Aggregate(1.0, (b, n) => load * servers * b / (n + load * servers * b));
        return Service * (1 + blocked / (1 - load * (1 - blocked)) / (servers * (1 - load)));
    }

    private static double Response(JsonElement result) =>
        result.GetProperty("overall").GetProperty("meanResponse").GetDouble();

    private static Interval Ends(JsonElement result)
    {
        var ends = result.GetProperty("overall").GetProperty("intervals").GetProperty("meanResponse");
        return new(ends[0].GetDouble(), ends[1].GetDouble());
    }

    public sealed class Trained : IDisposable
    {
        private readonly ScratchFolder scratch = new();

        public Trained()
        {
            string ranges = Repository.PathOf("tests/Fixtures/ranges-3.yaml");
            string[] options = ["--systems", "400", "--learners", "gaussian-process", "--out", Model, "--json"];
            Summary = Run.Of("", ["retrain", ranges, .. options]).Succeeded().Results.Single();
        }

        public string Model => PathOf("model");

        public JsonElement Summary { get; }

        public string PathOf(string name) => scratch.PathOf(name);

        public void Dispose() => scratch.Dispose();

        internal Run Ask(string system, params string[] args) =>
            Run.Of(system, [args[0], "-", "--model", Model, "--json", .. args[1..]]).Succeeded();
    }
}
