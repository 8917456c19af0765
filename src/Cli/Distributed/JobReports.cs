using System.Globalization;
using System.Text.Json;
using Surrogate.Cluster;

namespace Surrogate.Cli;

/// <summary>Jobs, workers and results as text.</summary>
internal static class JobReports
{
    private const int LongestName = 30;

    private static readonly string[] MainFigures =
    [
        "meanResponse",
        "meanJobResponse",
        "p95Response",
        "lossProbability",
        "throughput",
    ];

    public static string Count(long number, string thing) =>
        string.Create(CultureInfo.InvariantCulture, $"{number:N0} {thing}{(number == 1 ? "" : "s")}");

    public static string List(JobStatus[] jobs, int width)
    {
        var report = new TextReport(width);
        report.Table([
            ["id", "name", "run", "priority", "state", "done", "failed", "elapsed", "left"],
            .. jobs.Select(job =>
                (string[])
                    [
                        job.Id,
                        Wording.Shorten(job.Name ?? "-", LongestName),
                        job.Run,
                        $"{job.Priority}",
                        job.State,
                        $"{job.Done}/{job.Subtasks}",
                        $"{job.Failed}",
                        Time(job.ElapsedSeconds),
                        !job.IsOpen ? "-"
                        : job.SecondsLeft is { } left ? Time(left)
                        : "not known",
                    ]
            ),
        ]);
        return jobs.Length == 0 ? "You have no job; 'surrogate jobs submit' sends one." : report.ToString().Trim('\n');
    }

    public static string Status(JobStatus job, int width)
    {
        var report = new TextReport(width);
        report.Paragraph(
            $"Job {job.Id}{(job.Name is null ? "" : $" ({job.Name})")} is {job.State}: {job.Run}, "
                + $"at priority {job.Priority}."
        );
        report.Paragraph(
            $"{job.Done} of {Count(job.Subtasks, "subtask")} "
                + $"done{(job.Failed > 0 ? $", of which {job.Failed} failed" : "")}"
                + (job.SubtaskSeconds is { } each ? $"; each took {Time(each)} on average." : ".")
        );
        report.Paragraph(
            job switch
            {
                { IsOpen: false } => $"It ended {Time(job.ElapsedSeconds)} after it was submitted.",
                { Threads: 0 } => "No worker that can run it is alive; it waits for one.",
                _ => $"It has {job.Running} of {Count(job.Threads, "thread")}. "
                    + (
                        job.SecondsLeft is { } left
                            ? $"About {Time(left)} left."
                            : "The time left is not known until more subtasks end."
                    ),
            }
        );
        return report.ToString().TrimEnd();
    }

    public static string Workers(ClusterStatus cluster, int width)
    {
        var report = new TextReport(width);
        report.Paragraph(
            $"{Count(cluster.Workers.Length, "worker")}, and {Count(cluster.OpenJobs, "open job")} of all users with "
                + $"{Count(cluster.OpenSubtasks, "subtask")} to do. The strategy is {cluster.Strategy}."
        );
        if (cluster.Workers.Length > 0)
        {
            report.Table([
                ["worker", "threads", "busy", "runs"],
                .. cluster.Workers.Select(each =>
                    (string[])[each.Name, $"{each.Threads}", $"{each.Busy}", string.Join(", ", each.Runs)]
                ),
            ]);
        }

        return report.ToString().TrimEnd();
    }

    /// <summary>A system's main figures, or a runner's result as it is.</summary>
    public static string Result(JobStatus job, int index, string line)
    {
        string number = $"{index + 1}".PadLeft($"{job.Subtasks}".Length);
        string text =
            line == JobStatus.PendingLine ? "no result yet"
            : JobsClient.ErrorIn(line) is { } error ? $"error: {error}"
            : BuiltInRuns.Has(job.Run) && Summary(JsonElement.Parse(line)) is { } summary ? summary
            : line;
        return $"{number}  {Wording.Printable(text)}";
    }

    private static string? Summary(JsonElement result)
    {
        static JsonElement? Field(JsonElement? parent, string name) =>
            parent is { ValueKind: JsonValueKind.Object } map && map.TryGetProperty(name, out var value) ? value : null;

        var overall = Field(result, "overall") ?? Field(result, "chains")?[0];
        var unit = Field(result, "timeUnit")?.GetString() is { } symbol ? TimeUnit.Find(symbol) : null;
        string Figure(string name)
        {
            Interval? interval =
                Field(Field(overall, "intervals"), name) is { ValueKind: JsonValueKind.Array } ends
                && ends.EnumerateArray().All(end => end.ValueKind == JsonValueKind.Number)
                    ? new(ends[0].GetDouble(), ends[1].GetDouble())
                    : null;
            return $"{name} {ResultText.Field(name, Field(overall, name)!.Value.GetDouble(), interval, unit)}";
        }

        string[] figures =
        [
            .. MainFigures
                .Where(name => Field(overall, name)?.ValueKind == JsonValueKind.Number)
                .Take(3)
                .Select(Figure),
        ];
        string warnings = string.Concat(
            Field(result, "warnings")?.EnumerateArray().Select(warning => $"; warning: {warning}") ?? []
        );
        return figures.Length == 0
            ? null
            : $"{(Field(result, "name") is { } own ? $"{own}: " : "")}{string.Join(", ", figures)}, "
                + $"by {Field(result, "method")}{warnings}";
    }

    private static string Time(double seconds) => Figures.Time(seconds, null, TimeUnit.Second);
}
