using System.Text;
using System.Text.Json;
using Surrogate.Cluster;

namespace Surrogate.Cli;

internal static class JobsCommands
{
    private const string Example = "5f1c09ab73de";

    private static readonly Setting Wait = Setting.Flag("--wait", "Wait until every subtask has its result.");
    private static readonly Setting Out = Setting.Text(
        "--out",
        "FILE",
        "Write a row for each to a .csv, .tsv, .xlsx, .parquet or .jsonl file."
    );
    private static readonly Setting Limit = Setting.Whole("--limit", "N", "The most jobs to show. Default: 100.");

    public static CommandGroup Group() =>
        new(
            "jobs",
            "Run many subtasks on a server's workers.",
            [
                Command(
                    "submit",
                    "Send a job, and print its id.",
                    new("FILE")
                    {
                        Description =
                            "Subtasks in JSON or JSON Lines, or systems in YAML or a table; - is standard input.",
                    },
                    [.. JobRequest.Shown, .. TableSettings.ForTables],
                    Submit,
                    "data/examples/pool-sizes.jsonl --run simulate --server http://localhost:8080"
                ),
                Command("list", "Show your jobs, the open ones first.", null, [Limit], List, ""),
                Command(
                    "status",
                    "Show how far a job is.",
                    Id(),
                    [],
                    (call, client) => Show(call, client.Status(call.Argument, call.Token)),
                    Example
                ),
                Command(
                    "results",
                    "Print a line for each subtask, in order.",
                    Id(),
                    [Wait, Out],
                    Results,
                    $"{Example} --wait --json"
                ),
                Command(
                    "cancel",
                    "Stop a job, and keep its results so far.",
                    Id(),
                    [],
                    (call, client) => Show(call, client.Cancel(call.Argument, call.Token)),
                    Example
                ),
                Command("delete", "Remove a job that has ended, and its results.", Id(), [], Delete, Example),
                Command("workers", "Show the workers, and what they can run.", null, [], Workers, ""),
            ]
        );

    private static Argument<string> Id() => new("ID") { Description = "What submit printed." };

    private static GroupCommand Command(
        string name,
        string description,
        Argument<string>? argument,
        Setting[] own,
        Func<Call, JobsClient, int> run,
        string example
    ) =>
        new(
            name,
            description,
            argument,
            [ClusterSettings.Server, .. own, ClusterSettings.Json],
            call =>
            {
                using var client = RemoteRuns.Connect(call.Given, call.Terminal);
                return run(call, client);
            },
            $"surrogate jobs {name} {example}".TrimEnd()
        );

    private static int Print<T>(Call call, T[] values, Func<string> text)
    {
        string[] lines = call.Given.Has(ClusterSettings.Json)
            ? [.. values.Select(each => JsonSerializer.Serialize(each, JobStatus.Json))]
            : [text()];
        Array.ForEach(lines, call.Terminal.Print);
        return ExitStatus.Done;
    }

    private static int Show(Call call, JobStatus job) =>
        Print(call, [job], () => JobReports.Status(job, call.Terminal.Width));

    private static int Submit(Call call, JobsClient client)
    {
        var (path, given, terminal, token) = call;
        using var input = path == "-" ? terminal.OpenInput() : InputFile.Open(path);
        var request = JobRequest.Read(
            given,
            SystemReader.Documents(input, LogFile.SourceOf(path), terminal.Warn, TableSettings.Read(given))
        );
        var job = client.Submit(
            request with
            {
                Name = request.Name ?? (path == "-" ? null : Path.GetFileName(path)),
            },
            token
        );
        return Print(call, [job], () => job.Id);
    }

    private static int List(Call call, JobsClient client)
    {
        var jobs = client.List((int?)call.Given.Whole(Limit, 1, 10_000) ?? 100, call.Token);
        return Print(call, jobs, () => JobReports.List(jobs, call.Terminal.Width));
    }

    private static int Delete(Call call, JobsClient client) =>
        Print(call, [client.Delete(call.Argument, call.Token)], () => $"Deleted job {call.Argument} and its results.");

    private static int Workers(Call call, JobsClient client)
    {
        var cluster = client.Cluster(call.Token);
        return Print(call, cluster.Workers, () => JobReports.Workers(cluster, call.Terminal.Width));
    }

    private static int Results(Call call, JobsClient client)
    {
        var (id, given, terminal, token) = call;
        using var file = given.Text(Out) is { } name ? new ResultFile(name, []) : null;
        using var meter = new ProgressMeter(terminal, "Waiting");
        var job = client.Status(id, token);
        var idle = new IdleWatch(terminal.Warn);
        var asJson = given.Has(ClusterSettings.Json);
        if (job.IsOpen && file is not null && !given.Has(Wait))
        {
            throw new InputException(
                Out.Name,
                $"job {id} is still {job.State}, with {job.Done} of {job.Subtasks} subtasks done; add --wait"
            );
        }

        void OnWait(JobStatus now)
        {
            terminal.Flush();
            idle.See(now);
            meter.Report((double)now.Done / now.Subtasks);
        }

        int pending = 0;
        foreach (var (index, line) in client.Results(job, given.Has(Wait) ? OnWait : null, token).Index())
        {
            byte[] bytes = Encoding.UTF8.GetBytes(line + '\n');
            file?.Add(bytes);
            terminal.Write(
                asJson ? bytes
                : file is null ? Encoding.UTF8.GetBytes(JobReports.Result(job, index, line) + '\n')
                : []
            );
            pending += job.IsOpen && !given.Has(Wait) && line == JobStatus.PendingLine ? 1 : 0;
        }

        file?.Save(token);
        if (file is not null && !asJson)
        {
            terminal.Print($"Wrote {JobReports.Count(file.Count, "row")} to {Wording.Printable(file.Name)}.");
        }

        job = job.IsOpen ? client.Status(id, token) : job;
        string? trouble =
            pending > 0 ? $"{pending} of {job.Subtasks} subtasks have no result yet; --wait waits for them"
            : job.State == JobStatus.Cancelled ? $"the job was cancelled after {job.Done} of {job.Subtasks} subtasks"
            : job.Failed > 0 ? $"{job.Failed} of {job.Subtasks} subtasks failed"
            : null;
        if (trouble is null)
        {
            return ExitStatus.Done;
        }

        terminal.Error(trouble);
        return pending == 0 && job.State == JobStatus.Finished && job.Failed == job.Invalid
            ? ExitStatus.BadInput
            : ExitStatus.Failed;
    }
}
