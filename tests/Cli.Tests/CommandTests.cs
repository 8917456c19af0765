using System.Text.Json;

namespace Surrogate.Cli.Tests;

public class CommandTests
{
    [Theory]
    [InlineData("slove -", "no command 'slove'; did you mean 'solve'?")]
    [InlineData("solve", "FILE is missing")]
    [InlineData("solve - other", "'other' is one argument too many")]
    [InlineData("solve --jsno -", "no option '--jsno'; did you mean '--json'?")]
    [InlineData("solve - --method", "--method")]
    [InlineData("solve - --method guess", "'guess'")]
    [InlineData("solve - --set servers", "PATH=VALUE")]
    [InlineData("solve - --loss-limit 7", "--loss-limit: 7 is out of range")]
    [InlineData("solve no-such-file.yaml", "no-such-file.yaml: there is no such file")]
    [InlineData("solve .", ".: this is a folder")]
    [InlineData("simulate - --customers -5", "--customers: '-5'")]
    [InlineData("simulate - --precision 0,01", "--precision: '0,01'")]
    [InlineData("simulate - --precision 0", "--precision: 0")]
    [InlineData("simulate - --seed 1.5", "--seed: '1.5'")]
    [InlineData("simulate - --threads 0", "--threads: '0'")]
    public void Bad_usage_has_status_2_and_one_line_that_says_why(string line, string expected)
    {
        var run = Run.Of(Run.Small, line.Split(' '));

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(expected, Assert.Single(run.Errors.TrimEnd().Split('\n')), StringComparison.Ordinal);
    }

    [Fact]
    public void A_failing_system_has_its_line_and_the_others_still_run()
    {
        string input =
            $"{Run.Small}\n{{\"servers\": 1, \"rate\": 3, \"service\": 1}}\n{{\"name\": \"last\", {Run.Small[1..]}";
        var run = Run.Of(input, "solve", "-", "--json");

        Assert.Equal(2, run.Status);
        Assert.Collection(
            run.Results,
            first => Assert.Equal("exact", first.GetProperty("method").GetString()),
            second =>
                Assert.StartsWith(
                    "standard input, line 2: the queue is unstable",
                    second.GetProperty("error").GetString()
                ),
            third => Assert.Equal("last", third.GetProperty("name").GetString())
        );
        Assert.EndsWith("error: 1 of 3 systems failed\n", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Results_are_in_the_unit_that_they_name()
    {
        const string MM1 = "{servers: 1, rate: 30/h, service: 1min}";
        var inSeconds = Run.Of(MM1, "solve", "-", "--json").Succeeded().Results[0];
        var inMinutes = Run.Of(MM1, "solve", "-", "--json", "--set", "timeUnit=min").Succeeded().Results[0];

        Assert.Equal(
            ("s", "min"),
            (inSeconds.GetProperty("timeUnit").GetString(), inMinutes.GetProperty("timeUnit").GetString())
        );
        Close.Relative(120, Overall(inSeconds, "meanResponse").GetDouble(), 1e-12);
        Close.Relative(2, Overall(inMinutes, "meanResponse").GetDouble(), 1e-12);
    }

    [Fact]
    public void Solve_passes_on_its_options()
    {
        // M/M/1/1 at load 1/4 is empty 80% of the time, and loses 20%.
        const string Loss = "{servers: 1, buffer: 0, rate: 0.25, service: 1}";
        var plain = Run.Of(Loss, "solve", "-", "--json").Succeeded().Results[0];
        var asked = Run.Of(Loss, "solve", "-", "--json", "--means-only", "--distribution", "--loss-limit", "0.3")
            .Succeeded()
            .Results[0];

        Assert.Equal((false, true), (Overall(plain, "reliable").GetBoolean(), Overall(asked, "reliable").GetBoolean()));
        Assert.True(plain.GetProperty("overall").TryGetProperty("p95Response", out _));
        Assert.False(asked.GetProperty("overall").TryGetProperty("p95Response", out _));
        Close.Relative(0.8, Overall(asked, "distribution")[0].GetDouble(), 1e-12);
        Assert.Matches(@"\n1 +20\.0% +100%\n", Run.Of(Loss, "solve", "-", "--distribution").Output);
    }

    [Fact]
    public void The_seed_decides_a_simulation_and_the_threads_do_not()
    {
        static string Simulate(string seed, string threads) =>
            Run.Of(Run.Small, "simulate", "-", "--json", "--customers", "1e5", "--seed", seed, "--threads", threads)
                .Succeeded()
                .Output;

        Assert.Equal(Simulate("5", "1"), Simulate("5", "3"));
        Assert.NotEqual(Simulate("5", "1"), Simulate("6", "1"));
    }

    [Fact]
    public void An_error_never_carries_a_control_character_to_the_screen() =>
        Assert.DoesNotContain(Run.Of("""{"\u001b[2J\r": 1}""", "solve", "-").Errors.TrimEnd('\n'), char.IsControl);

    [Fact]
    public void Anything_but_bad_input_has_status_1_and_no_stack_trace()
    {
        var errors = new MemoryStream();
        int status = Tool.Run(
            ["solve", "-"],
            new Terminal(() => throw new InvalidOperationException("odd"), Stream.Null, errors),
            default
        );

        Assert.Equal(1, status);
        Assert.Matches("^error: [^\n]*odd\n$", System.Text.Encoding.UTF8.GetString(errors.ToArray()));
    }

    [Fact]
    public async Task Cancelling_stops_a_run_that_would_take_hours()
    {
        using var stop = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));
        string[] args = ["simulate", Repository.PathOf("data/examples/shop.yaml"), "--customers", "1e11"];

        var run = Task.Run(() => Tool.Run(args, new Terminal(() => Stream.Null, Stream.Null, Stream.Null), stop.Token));

        Assert.Equal(1, await run.WaitAsync(Run.Patience));
    }

    [Fact]
    public async Task A_program_gets_each_answer_before_it_sends_the_next_line()
    {
        using var process = Run.Start("solve", "-", "--json");
        foreach (
            var (line, field) in new[]
            {
                ("""{"servers": oops}""", "error"),
                (Run.Small, "method"),
                (Run.Small, "method"),
            }
        )
        {
            await process.StandardInput.WriteLineAsync(line);
            string? answer = await process.StandardOutput.ReadLineAsync().WaitAsync(Run.Patience);
            Assert.True(JsonElement.Parse(answer!).TryGetProperty(field, out _), answer);
        }

        process.StandardInput.Close();
        await process.WaitForExitAsync().WaitAsync(Run.Patience);
        Assert.Equal(2, process.ExitCode);
    }

    [Fact]
    public async Task A_closed_pipe_ends_the_run_quietly()
    {
        using var process = Run.Start("solve", "-", "--json");
        process.StandardOutput.Close();
        await process.StandardInput.WriteLineAsync(Run.Small);
        if (OperatingSystem.IsWindows())
        {
            process.StandardInput.Close();
        }

        await process.WaitForExitAsync().WaitAsync(Run.Patience);
        Assert.Equal((0, ""), (process.ExitCode, await process.StandardError.ReadToEndAsync()));
    }

    private static JsonElement Overall(JsonElement result, string field) =>
        result.GetProperty("overall").GetProperty(field);
}
