using Surrogate.Server.Tests;

namespace Surrogate.Cluster.Tests;

/// <summary>The commands against a server with no database, beside what they give on their own.</summary>
public sealed class CommandTests : IAsyncLifetime, IDisposable
{
    private const string Unstable = """{"servers": 1, "rate": 3, "service": 1}""";

    private static readonly string Shop = Repository.PathOf("data/examples/shop.yaml");

    private readonly Steps steps = new();
    private Served served = null!;

    public async Task InitializeAsync() =>
        served = await Served.StartAsync(
            new()
            {
                Solvers = 2,
                Jobs = new() { Runners = Missing.Namespaces is null ? RunnersFile.Read(steps.File) : [] },
            }
        );

    public async Task DisposeAsync() => await served.DisposeAsync();

    public void Dispose() => steps.Dispose();

    [Fact]
    public void Workers_make_the_same_dataset_of_a_template_with_its_steered_points()
    {
        string ranges = steps.PathOf("template.yaml");
        File.WriteAllText(
            ranges,
            "system: {servers: 1, rate: 1, service: 1}\nvary: {rate: [0.1, 1.2]}\nlearn: meanWait\n"
        );
        string[] generate = ["generate", ranges, "--systems", "505", "--out"];
        Run.Of("", [.. generate, steps.PathOf("here")]).Succeeded();
        Remote("", [.. generate, steps.PathOf("there")]).Succeeded();

        Assert.Equal(
            File.ReadAllBytes(steps.PathOf("here/part-000001.parquet")),
            File.ReadAllBytes(steps.PathOf("there/part-000001.parquet"))
        );
    }

    [Theory]
    [InlineData("pool-sizes.jsonl", "simulate", "--customers", "20000", "--seed", "7")]
    [InlineData("pool-sizes.jsonl", "solve", "--means-only", "--set", "servers=40")]
    [InlineData("shop.yaml", "predict", "--set", "checkout.service.rate=25/s")]
    [InlineData("call-centre-day.csv", "solve", "--set", "servers=200", "--set", "calls=90", "--means-only")]
    public void A_job_gives_what_the_command_of_its_name_gives(string file, string run, params string[] options)
    {
        string path = Repository.PathOf($"data/examples/{file}");
        string id = Remote("", ["jobs", "submit", path, "--run", run, .. options]).Succeeded().Output.Trim();

        Assert.Equal(
            Run.Of("", [run, path, "--json", .. options]).Succeeded().Output,
            Remote("", "jobs", "results", id, "--wait", "--json").Succeeded().Output
        );
    }

    [Fact]
    public async Task A_bad_system_has_its_error_on_its_line_and_shows_everywhere()
    {
        string id = Remote(
            $"[{Run.Small}, {Unstable}, {Run.Small}]",
            "jobs",
            "submit",
            "-",
            "--run",
            "solve",
            "--name",
            "a\u001b[2J"
        )
            .Output.Trim();
        var run = Remote("", "jobs", "results", id, "--wait", "--json");

        Assert.Equal((2, "error: 1 of 3 subtasks failed\n"), (run.Status, run.Errors));
        Assert.StartsWith("subtask 2: ", run.Results[1].GetProperty("error").GetString(), StringComparison.Ordinal);
        Assert.Equal(run.Results[0].ToString(), run.Results[2].ToString());
        Assert.Matches(
            @"^1  meanResponse 1\.51, .* by exact\n2  error: subtask 2",
            Remote("", "jobs", "results", id).Output
        );
        Assert.Matches($@"{id} +a\\u001b\[2J +solve +3 +finished +3/3 +1 ", Remote("", "jobs", "list").Output);
        Assert.Contains(
            "3 of 3 subtasks done, of which 1 failed",
            Remote("", "jobs", "status", id).Output,
            StringComparison.Ordinal
        );
        Remote("", "jobs", "results", id, "--out", steps.PathOf("all.csv"));
        Assert.Equal(4, File.ReadAllLines(steps.PathOf("all.csv")).Length);
        await served.UntilAsync("surrogate_subtask_errors_total{run=\"solve\"}", 1);
        await served.UntilAsync("surrogate_subtask_duration_seconds_count{run=\"solve\"}", 3);
        await served.UntilAsync("surrogate_job_duration_seconds_count{run=\"solve\"}", 1);
    }

    [RunnerFact]
    public async Task An_open_job_gives_its_results_so_far_and_a_cancelled_one_a_line_for_each()
    {
        string[] subtasks = [Steps.Of(1, "hold"), Steps.Of(2), .. Steps.Many(3, "hold", first: 3)];
        string id = Remote(string.Join('\n', subtasks), "jobs", "submit", "-", "--run", Steps.Name)
            .Succeeded()
            .Output.Trim();
        await served.UntilAsync("surrogate_subtasks_waiting{run=\"step\"}", 2);
        await served.UntilAsync("surrogate_worker_threads_busy", 2);
        var sofar = Remote("", "jobs", "results", id, "--json");

        Assert.Equal(
            (1, JobStatus.PendingLine, subtasks[1]),
            (sofar.Status, $"{sofar.Results[0]}", $"{sofar.Results[1]}")
        );
        Assert.Equal("", (await served.GetAsync($"/v1/jobs/{id}/results")).Succeeded().Text);
        Assert.Equal(2, Remote("", "jobs", "workers", "--json").Results.Single().GetProperty("busy").GetInt32());
        Assert.Contains("cancel it first", Remote("", "jobs", "delete", id).Errors, StringComparison.Ordinal);
        Assert.Equal(
            "cancelled",
            Remote("", "jobs", "cancel", id, "--json").Results[0].GetProperty("state").GetString()
        );

        var all = Remote("", "jobs", "results", id, "--wait", "--json");
        Assert.Equal((1, 5, subtasks[1]), (all.Status, all.Results.Length, $"{all.Results[1]}"));
        Assert.Equal("subtask 5: the job was cancelled", all.Results[4].GetProperty("error").GetString());
        Remote("", "jobs", "delete", id).Succeeded();
        Assert.Equal(2, Remote("", "jobs", "status", id).Status);
    }

    [Theory]
    [InlineData(Run.Small + "\n" + Run.Small + "\n{\"servers\":", "run=solve", "line 3")]
    [InlineData("[" + Run.Small + ", 4]", "run=solve", "a mapping of parameters")]
    [InlineData("[]", "run=solve", "holds no system")]
    [InlineData(Run.Small, "priority=1", "--run: it is missing")]
    [InlineData(Run.Small, "run=simulat", "did you mean 'simulate'?")]
    [InlineData(Run.Small, "run=/bin/sh", "no worker has offered")]
    [InlineData(Run.Small, "run=label", "generate --server")]
    [InlineData(Run.Small, "run=solve&priority=6", "from 1 to 5")]
    [InlineData(Run.Small, "run=solve&seed=1", "--seed: it means nothing to 'solve'")]
    [InlineData(Run.Small, "run=simulate&precision=-1", "--precision")]
    [InlineData(Run.Small, "run=step&set=a=1", "--set: it means nothing")]
    [InlineData("on: yes", "run=step", "give a JSON array")]
    public async Task A_job_with_anything_wrong_is_not_accepted_at_all(string body, string query, string message)
    {
        var run = Remote(
            body,
            ["jobs", "submit", "-", .. query.Split('&').SelectMany(pair => $"--{pair}".Split('=', 2))]
        );
        var reply = await served.PostAsync($"/v1/jobs?{query}", body);

        Assert.Equal((2, 400), (run.Status, reply.Status));
        Assert.All([run.Errors, reply.Text], text => Assert.Contains(message, text, StringComparison.Ordinal));
        Assert.Equal("", Remote("", "jobs", "list", "--json").Succeeded().Output);
    }

    [Fact]
    public void A_job_past_the_limit_is_refused()
    {
        var one = Formats.Document.FromJson("{}"u8.ToArray(), "many", 0, 1);
        var given = new RunOptions().With(JobRequest.RunSetting, "solve");

        var error = Assert.Throws<InputException>(() =>
            JobRequest.Read(given, Enumerable.Repeat(one, JobLimits.Subtasks + 1))
        );
        Assert.Contains("split it", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_dataset_has_the_same_bytes_as_a_local_one_and_grows_as_one_does()
    {
        File.WriteAllText(
            steps.PathOf("ranges.yaml"),
            "{servers: [1, 4], classes: [1, 2], buffer: [0, 5], unlimitedShare: 0.1, load: [0.2, 0.6]}"
        );
        string[] generate =
        [
            "generate",
            steps.PathOf("ranges.yaml"),
            "--customers",
            "1000",
            "--seed",
            "18446744073709551615",
            "--json",
            "--out",
        ];
        Run.Of("", [.. generate, steps.PathOf("here"), "--systems", "510"]).Succeeded();
        Remote("", [.. generate, steps.PathOf("there"), "--systems", "501"]).Succeeded();

        Assert.Equal(
            10,
            Remote("", [.. generate, steps.PathOf("there"), "--systems", "510"])
                .Results[0]
                .GetProperty("labelled")
                .GetInt32()
        );
        Assert.All(
            (string[])["part-000000.parquet", "part-000001.parquet"],
            part =>
                Assert.Equal(
                    File.ReadAllBytes(steps.PathOf($"here/{part}")),
                    File.ReadAllBytes(steps.PathOf($"there/{part}"))
                )
        );
        Assert.Equal(
            [10, 501],
            Remote("", "jobs", "list", "--json").Results.Select(job => job.GetProperty("done").GetInt32())
        );
    }

    [Theory]
    [InlineData("--json")]
    [InlineData("--show=checkout.p95Response")]
    public void A_sweep_is_the_same_as_a_local_one_with_its_unstable_and_invalid_points(string form)
    {
        string[] sweep =
        [
            "sweep",
            Shop,
            "--vary",
            "servers=0,2,12",
            "--vary",
            "checkout.service.rate=20/s,25/s",
            "--set",
            "buffer=null",
            form,
        ];
        var here = Run.Of("", sweep).Succeeded();
        var there = Remote("", sweep);

        Assert.Equal(here, there);
        Assert.Contains("unstable", there.Output, StringComparison.Ordinal);
        Assert.Equal(4, Remote("", "jobs", "list", "--json").Results.Single().GetProperty("done").GetInt32());
    }

    [RunnerFact]
    public void A_prediction_loads_nothing_that_jobs_need()
    {
        using var process = Run.Start("predict", "-", "--json");
        process.StandardInput.WriteLine(Run.Small);
        Assert.Contains("meanResponse", process.StandardOutput.ReadLine(), StringComparison.Ordinal);
        string loaded = File.ReadAllText($"/proc/{process.Id}/maps");
        process.StandardInput.Close();
        process.WaitForExit();

        Assert.Contains("Surrogate.Formats.dll", loaded, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"Hangfire|Npgsql|AspNetCore\.[\w.]*dll|Surrogate\.Cluster\.dll", loaded);
    }

    [Theory]
    [InlineData("jobs", "give submit, list")]
    [InlineData("jobs sumbit", "did you mean 'submit'?")]
    [InlineData("jobs status", "surrogate jobs status --help")]
    [InlineData("jobs list --server ftp://127.0.0.1", "an address such as")]
    [InlineData("worker", "--database: it is missing")]
    [InlineData("users add alice --database secret", "no connection string")]
    [InlineData("serve --port 0 --strategy lifo", "did you mean 'fifo'?")]
    [InlineData("serve --port 0 --database x --runners y", "give the file to 'surrogate worker'")]
    public void A_wrong_command_line_says_what_would_be_right(string line, string advice)
    {
        var run = Run.Of("", line.Split(' '));

        Assert.Equal(2, run.Status);
        Assert.Contains(advice, run.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", run.Errors, StringComparison.Ordinal);
    }

    private Run Remote(string input, params string[] args) => Run.Of(input, [.. args, "--server", $"{served.Address}"]);
}
