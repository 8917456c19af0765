using static Surrogate.Formats.JsonRecordRows;

namespace Surrogate.Formats;

/// <summary>A job's steps have stamps of their own, and are not rows.</summary>
internal static class GitHubJobsLog
{
    public static LogFormat Format { get; } =
        new(
            "a list of GitHub Actions jobs",
            "`run_id`, `created_at`, `started_at` and `completed_at`; under `jobs`, or one on each line"
        )
        {
            OpenText = lines =>
                Mentions(lines, "jobs") && Mentions(lines, "run_id")
                    ? new JsonRecordRows(
                        lines,
                        page =>
                            page.TryGetProperty("run_id", out _)
                                ?
                                [
                                    [page],
                                ]
                                : Under(page, "jobs").Select(job => new[] { job })
                    )
                    : null,
            Recognises = table => table.Has("run_id", "created_at", "started_at", "completed_at"),
            Stamps = [StampField.Arrival("created_at")],
            ServiceBetween = ("started_at", "completed_at"),
            Wait = "started_at",
            Skips =
            [
                SkipRule.Where("a skipped job", "conclusion", cell => cell.Text is "skipped"),
                SkipRule.Where("unfinished", "completed_at", cell => cell.IsEmpty),
                new SkipRule("cancelled before a runner took it", HadNoRunner).Unserved(),
            ],
        };

    // Such a job has a started_at all the same, and its wait would pass for service.
    private static Func<LogRow, bool>? HadNoRunner(LogTable table) =>
        table.Find("conclusion") is { } conclusion && table.Find("runner_name") is { } runner
            ? row => row[conclusion].Text is "cancelled" && row[runner].IsEmpty
            : null;
}
