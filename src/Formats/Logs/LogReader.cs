using static System.TimeSpan;

namespace Surrogate.Formats;

/// <summary>One file of a log.</summary>
/// <param name="Source">What messages call it.</param>
/// <param name="Open">
/// Gives its bytes, in any format that <see cref="KnownFormats"/> opens. The reader closes them.
/// </param>
internal sealed record LogInput(string Source, Func<Stream> Open);

/// <summary>Reads a log with a row per request, from one file or from several in any order.</summary>
internal static class LogReader
{
    /// <param name="inputs">At least one.</param>
    /// <param name="options">What the user says of the log.</param>
    /// <param name="progress">Told the share that has been read.</param>
    /// <param name="token">Stops the reading.</param>
    /// <exception cref="InputException">It is no log, or a value or a unit is ambiguous.</exception>
    public static LoadedLog Read(
        IReadOnlyList<LogInput> inputs,
        LogOptions options,
        IProgress<double>? progress = null,
        CancellationToken token = default
    )
    {
        var remarks = new List<string>();
        var collector = new LogCollector(inputs.Count > 1);
        foreach (var (done, input) in inputs.Index())
        {
            using var stream = input.Open();
            var (rows, table, format) = KnownFormats.Open(stream, input.Source, options.Table, remarks.Add);
            using (rows)
            {
                // Rotation leaves files that are empty, or hold only a start-up message.
                if (
                    table.Sample.Count < RowReader.SampleSize
                    && table.Sample.All(row => row.Flaw == LineRows.OtherMessage)
                )
                {
                    remarks.Add($"{input.Source} holds no requests.");
                    continue;
                }

                var own = Placed(input.Source, () => options.Tokens?.Apply(table, options) ?? options);
                var reader = Placed(input.Source, () => new LogFileReader(rows, table, format, own, collector));
                collector.Readings.Add(reader.Read(share => progress?.Report((done + share) / inputs.Count), token));
            }
        }

        string source = inputs switch
        {
            [var only] => only.Source,
            [var first, var second] => $"{first.Source} with {second.Source}",
            _ => $"{inputs[0].Source} with {inputs.Count - 1} more files",
        };
        return Placed(source, () => Finish(source, collector, options, remarks));
    }

    /// <summary>Whether a file is a log, rather than a file of systems.</summary>
    public static bool IsLog(Stream stream, LogOptions options)
    {
        try
        {
            var (rows, table, format) = KnownFormats.Open(stream, "", options.Table, null);
            using (rows)
            {
                return format is { Stamps.Length: > 0 }
                    || (
                        !table.HasAny("servers", "buffer", "rate") && new LogLayout(table, format, options) is not null
                    );
            }
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static T Placed<T>(string source, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error)
        {
            throw error.At(source);
        }
    }

    private static LoadedLog Finish(string source, LogCollector collector, LogOptions options, List<string> remarks)
    {
        RequireMostRead(collector);
        FileAgreement.Require(collector.Readings);
        var first = collector.Readings[0];
        var (ranked, positions) =
            first.Class is null || collector.Classes.Overflowed
                ? ([new(null, 0)], new byte[Limits.Classes])
                : collector.Classes.Rank(options.Priority);
        var log = collector.Requests.ToLog(ranked, positions, !options.KeepStamps, out long earliest);
        var start = new DateTime(Math.Max(0, collector.Origin!.Value + earliest / NanosecondsPerTick));
        var zone = start.Year > 1 ? options.Table.TimeZone : null;
        string[] doubts =
        [
            .. collector
                .Readings.DistinctBy(each => (each.Stamp, each.Service))
                .SelectMany(reading => UnitCheck.Run(log, collector.Requests, reading, options)),
        ];
        var notes = new LogNotes(source, log, collector, options);
        return new(
            log,
            start.AddTicks(zone?.OffsetAt(start.Ticks) ?? first.FirstOffset ?? 0),
            first.ClassesAreMeant,
            [.. remarks, .. notes.Guesses().Distinct()],
            [.. notes.Caveats().Concat(doubts).Distinct()]
        )
        {
            Source = source,
            CountsTokens = options.Tokens is not null,
            ComparesWaits = options.Wait is not null && !log.MeasuredWaits.IsEmpty,
        };
    }

    // Where so much was unreadable, the rest is not the log.
    private static void RequireMostRead(LogCollector collector)
    {
        var skipped = collector.Skipped;
        int requests = collector.Requests.Count;
        string? problem =
            requests + skipped.Count == 0 ? "it holds no requests"
            : skipped.Faults > requests
                ? $"{(requests == 0 ? "no row is" : "under half of the rows are")} a completed request: {skipped}. "
                    + "--time and --duration name other columns, and --where keeps one kind of row"
            : requests == 0 ? $"no row is a completed request: {skipped}"
            : requests == collector.Requests.Abandoned ? "--abandoned matches every request, so none shows a service"
            : collector.Work == 0 ? "every duration is 0; name a column with finer ones with --duration"
            : null;
        if (problem is not null)
        {
            throw new InputException("", problem);
        }
    }
}
