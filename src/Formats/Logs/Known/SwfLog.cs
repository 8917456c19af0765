namespace Surrogate.Formats;

internal sealed class SwfLog(TextLines lines) : LineRows(lines, Fields)
{
    private static readonly string[] Fields =
    [
        "job",
        "submit_time",
        "wait_time",
        "run_time",
        "processors",
        "cpu_time",
        "memory",
        "requested_processors",
        "requested_time",
        "requested_memory",
        "status",
        "user",
        "group",
        "application",
        "queue",
        "partition",
        "preceding_job",
        "think_time",
    ];

    public static LogFormat Format { get; } =
        new("a Standard Workload Format file", "18 numbers on a line, below any `;` comments")
        {
            OpenText = Open,
            Stamps = [StampField.Arrival("submit_time", TimeUnit.Second)],
            Services = [new("run_time", TimeUnit.Second) { IsServiceAlone = true }],
            Wait = "wait_time",
            Skips =
            [
                SkipRule
                    .Where("never ran (a run time of -1)", "run_time", cell => cell.Whole() == -1)
                    .Unserved("run_time=-1"),
            ],
            Caveat = SlurmLog.Format.Caveat,
        };

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        if (words.Rest is [';', ..])
        {
            return LineKind.Part;
        }

        for (int column = 0; column < Fields.Length; column++)
        {
            var word = words.Next();
            if (!NodeValues.TryParseNumber(word, out _))
            {
                return LineKind.Other;
            }

            Set(column, word);
        }

        return words.IsEmpty ? LineKind.Row : LineKind.Other;
    }

    // A header of names makes it an ordinary table that happens to have 18 columns. Comments may fill the first lines.
    private static SwfLog? Open(TextLines lines) =>
        lines.Opening is not [var first, ..] || char.IsLetter(first.TrimStart().FirstOrDefault()) ? null
        : lines.Opening.All(line => line.StartsWith(';'))
        && lines.Opening.Any(line => line.Contains("Version:", StringComparison.Ordinal))
            ? new(lines)
        : IfFitting(lines, () => new SwfLog(lines));
}
