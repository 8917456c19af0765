using System.Text;
using System.Text.Json;

namespace Surrogate.Cluster.Tests;

public sealed class RunnerTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_damaged_runners_file_gives_runners_or_a_clear_error()
    {
        using var folder = new ScratchFolder();
        Mutations.AssertHandled<InputException>(
            [File.ReadAllBytes(Repository.PathOf("tests/Cluster.Tests/Fixtures/runners-1.yaml"))],
            500,
            file =>
            {
                File.WriteAllBytes(folder.PathOf("runners.yaml"), file);
                RunnersFile.Read(folder.PathOf("runners.yaml"));
            }
        );
    }

    [RunnerTheory]
    [InlineData("""{"text":"$(touch x); `ls` \"é\" \n","big":12345678901234567890,"on":true}""", null)]
    [InlineData("[1,\n 2.50]", """{"result":[1,2.50]}""")]
    public void What_a_runner_writes_is_its_result_on_one_line(string json, string? result) =>
        Assert.Equal(result ?? json, RunnerProcess.Run(Read("program: cat"), Encoding.UTF8.GetBytes(json), default));

    [RunnerFact]
    public void Arguments_pass_through_no_shell() =>
        Assert.Equal("""{"result":"$HOME; * | x"}""", Run(Read("""program: echo, arguments: ['"$HOME; * | x"']""")));

    [RunnerFact]
    public void A_runner_has_none_of_the_workers_variables_and_sees_no_other_process()
    {
        string seen = Run(
            Script("""echo \"$(env | cut -d= -f1 | sort) $(cat /proc/[0-9]*/comm)\" """, "environment: {LEVEL: 2}")
        );

        Assert.Equal(
            ["HOME", "LANG", "LEVEL", "PATH", "PWD", "TMPDIR", "timeout", "sh"],
            Words(seen).Except(["SHLVL", "_", "OLDPWD", "cat"])
        );
    }

    [RunnerFact]
    public void A_runner_keeps_to_its_cores_and_its_folder_is_removed()
    {
        string core = File.ReadLines("/proc/self/status")
            .Single(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal))
            .Split('\t', '-', ',')[^1];
        string[] seen = Words(
            Run(Script("""touch left; echo \"$(grep Cpus_allowed_list /proc/self/status) $PWD\" """, $"cores: {core}"))
        );

        Assert.Equal(core, seen[1]);
        Assert.False(Directory.Exists(seen[2]));
    }

    [RunnerTheory]
    [InlineData("sleep 600", "timeLimit: 300ms", "passed its time limit of 0.3 s")]
    [InlineData("sleep 600", "timeLimit: 300ms, isolated: false", "passed its time limit of 0.3 s")]
    [InlineData("yes", "outputLimit: 10kB", "wrote more than its limit of 10000 bytes")]
    [InlineData("yes 2> /dev/null | head -c 3000000 >&2; echo the end >&2; exit 7", "", "y | the end")]
    [InlineData("kill -9 $$", "", "ended with status 137")]
    [InlineData("echo {} {}", "", "must write one JSON value, but wrote '{} {}'")]
    [InlineData("true", "", "must write one JSON value, but wrote ''")]
    public void A_runner_that_passes_a_limit_or_fails_says_so(string script, string fields, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<IOException>(() => Run(Script(script, fields))).Message,
            StringComparison.Ordinal
        );

    [RunnerFact]
    public void The_memory_limit_is_for_all_its_processes_together_even_those_that_detach()
    {
        // Each dd holds 30 MB while its reader sleeps.
        const string Hog = "(setsid sh -c 'dd if=/dev/zero bs=30M count=1 | sleep 600' &) 2>/dev/null;";

        Assert.Equal("{}", Run(Script($"{Hog} sleep 1; echo {{}}", "memoryLimit: 80MB")));
        var error = Assert.Throws<IOException>(() => Run(Script($"{Hog} {Hog} {Hog} sleep 600", "memoryLimit: 80MB")));
        Assert.Equal("the runner own passed its memory limit of 80 MB", error.Message);
    }

    [RunnerTheory]
    [InlineData("echo {}")]
    [InlineData("yes")]
    public void No_process_outlives_its_subtask(string ending)
    {
        string held = folder.PathOf("held");
        Record.Exception(() =>
            Run(Script($"(setsid flock {held} sleep 600 &); while flock -n {held} true; do sleep 0.1; done; {ending}"))
        );

        Poll.Until("the detached process to die", () => !Steps.IsLocked(held));
        Assert.True(File.Exists(held));
    }

    // The engine here is a script. Each option is as 'docker run --help' and Docker's page on resource constraints give
    // it.
    [RunnerFact]
    public void A_container_gets_its_limits_and_is_removed_when_it_passes_one()
    {
        string engine = folder.PathOf("engine");
        string calls = folder.PathOf("calls");
        File.WriteAllText(engine, $"#!/bin/sh\necho \"$@\" >> {calls}\nif [ $1 = run ]; then exec yes; fi\n");
        Child.RunToEnd(new("chmod", ["+x", engine]));
        var runner = Read(
            "image: 'ns3:3.41', engine: ./engine, arguments: [--fast], environment: {A: b}, memoryLimit: 1GiB, "
                + "cores: 0-1"
        );
        Assert.Throws<IOException>(() => Run(runner));

        string[] lines = File.ReadAllLines(calls);
        string name = lines[1].Split(' ')[^1];
        Assert.Equal(
            [
                $"run --rm --interactive --init --name {name} --pull never --log-driver none --network none "
                    + $"--read-only --tmpfs /tmp "
                    + "--cap-drop ALL --security-opt no-new-privileges --pids-limit 1024 --memory 1073741824b "
                    + "--memory-swap 1073741824b "
                    + "--cpuset-cpus 0-1 --env A=b ns3:3.41 --fast",
                $"rm --force {name}",
            ],
            lines
        );
    }

    [RunnerTheory]
    [InlineData("program: no-such-program", "program", "there is no program 'no-such-program'")]
    [InlineData("program: cat, timelimit: 1", "timelimit", "did you mean 'timeLimit'?")]
    [InlineData("program: cat, memoryLimit: 512", "memoryLimit", "a size with its unit")]
    [InlineData("program: cat, cores: all", "cores", "cores such as")]
    [InlineData("program: cat, cores: 1023", "cores", "cannot pin")]
    [InlineData("program: cat, image: x", "program", "cannot stand beside image")]
    [InlineData("image: --privileged, engine: cat", "image", "an image, such as")]
    public void A_wrong_file_is_refused_when_the_worker_starts(string fields, string field, string advice)
    {
        var error = Assert.Throws<InputException>(() => Read(fields));

        Assert.Equal($"runners.own.{field}", error.Field);
        Assert.Contains(advice, error.Message, StringComparison.Ordinal);
    }

    [RunnerFact]
    public void The_example_file_runs() =>
        Assert.Equal(
            "{}",
            Run(RunnersFile.Read(Repository.PathOf("data/runners.yaml")).Single(runner => runner.Name == "echo"))
        );

    [RunnerFact]
    public void A_file_of_version_1_opens_whole()
    {
        var runners = RunnersFile
            .Read(Repository.PathOf("tests/Cluster.Tests/Fixtures/runners-1.yaml"))
            .ToDictionary(each => each.Name);
        var copy = runners["copy"];
        var boxed = runners["boxed"];

        Assert.Equal(("-", "quick", false), (copy.Arguments.Single(), copy.Variables["MODE"], copy.IsIsolated));
        Assert.Equal(
            (TimeSpan.FromMinutes(5), 2_000_000_000, 3_000_000),
            (copy.TimeLimit, copy.MemoryLimit, copy.OutputLimit)
        );
        Assert.Equal(("models/network:3", "cat", "0-3,8"), (boxed.Image, Path.GetFileName(boxed.Program), boxed.Cores));
    }

    private static string Run(Runner runner) => RunnerProcess.Run(runner, "{}"u8.ToArray(), default);

    private static string[] Words(string result) =>
        JsonElement.Parse(result).GetProperty("result").GetString()!.Split(' ');

    private Runner Script(string script, string fields = "")
    {
        File.WriteAllText(folder.PathOf("script"), script);
        return Read($"program: sh, arguments: ['{folder.PathOf("script")}'], {fields}");
    }

    private Runner Read(string fields)
    {
        File.WriteAllText(folder.PathOf("runners.yaml"), $"version: 1\nrunners:\n  own: {{{fields}}}");
        return RunnersFile.Read(folder.PathOf("runners.yaml")).Single();
    }
}
