namespace Surrogate.Formats;

internal static class SlurmLog
{
    private static readonly string[] Unended = ["RUNNING", "SUSPENDED", "COMPLETING", "CONFIGURING", "STAGE_OUT"];

    public static LogFormat Format { get; } =
        new("a Slurm job list", "the columns `JobID`, `Submit` and `Elapsed` of `sacct -P`")
        {
            Recognises = table =>
                table.HasAny("JobID", "JobIDRaw")
                && table.Has("Submit")
                && (table.HasAny("Elapsed", "ElapsedRaw") || table.Has("Start", "End")),
            Stamps = [StampField.Arrival("Submit")],
            Services =
            [
                new("Elapsed", TimeUnit.Second) { IsServiceAlone = true },
                new("ElapsedRaw", TimeUnit.Second) { IsServiceAlone = true },
            ],
            ServiceBetween = ("Start", "End"),
            Wait = "Start",
            Pool = "Partition",
            Skips =
            [
                SkipRule.Where("a job's step", "JobID", IsStep),
                SkipRule.Where("a job's step", "JobIDRaw", IsStep),
                new SkipRule("never started", NeverStarted).Unserved(),
                new("still running", StillRuns),
            ],
            Caveat = "Each job takes one server here, however many processors it had.",
        };

    private static bool IsStep(Cell job) => job.Text.Contains('.') || !double.IsInteger(job.Number);

    private static bool IsUnknown(LogRow row, int? stamp) =>
        stamp is not null && (row[stamp].IsEmpty || row[stamp].Text is "Unknown" or "None");

    // Older releases give a job that was cancelled in the queue a start, which is also its end.
    private static Func<LogRow, bool> NeverStarted(LogTable table)
    {
        int? start = table.Find("Start");
        int? state = table.Find("State");
        int? elapsed = table.Find("Elapsed") ?? table.Find("ElapsedRaw");
        bool TookNoTime(LogRow row) =>
            elapsed is not null && !row[elapsed].ToString().AsSpan().ContainsAnyInRange('1', '9');

        return row =>
            IsUnknown(row, start)
            || row[state].Text is "PENDING"
            || ((row[state].Text.StartsWith("CANCELLED") || (state ?? start) is null) && TookNoTime(row));
    }

    private static Func<LogRow, bool> StillRuns(LogTable table)
    {
        int? end = table.Find("End");
        int? state = table.Find("State");
        return row => IsUnknown(row, end) || Unended.Contains(row[state].ToString());
    }
}
