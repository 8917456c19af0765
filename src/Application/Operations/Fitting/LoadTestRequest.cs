namespace Surrogate.Application;

/// <summary>What is asked of a load test that is fitted, by the command and by the HTTP API alike.</summary>
internal sealed class LoadTestRequest(Settings given)
{
    private static readonly Setting IsTest = Setting.Flag(
        "--load-test",
        "The input is a load test's table of concurrency and throughput. A file with the usual headers needs no flag."
    );

    private static readonly Setting Concurrency = Setting.Text(
        LoadTestReader.ConcurrencyOption,
        "COLUMN",
        "A load test's column of the requests in service at once."
    );

    private static readonly Setting Throughput = Setting.Text(
        LoadTestReader.ThroughputOption,
        "COLUMN",
        "A load test's column of the requests completed in a unit of time."
    );

    public static Setting[] Options => [IsTest, Concurrency, Throughput];

    /// <summary>Whether an option says that the input is a load test.</summary>
    public bool IsAsked => Array.Exists(Options, given.Has);

    /// <summary>Whether a table's headers are those of a load test. One that can be read as a log is a log.</summary>
    /// <param name="stream">It must be able to seek.</param>
    public bool Recognises(Stream stream)
    {
        try
        {
            var options = LogSettings.Read(given);
            using (var rows = RowReader.Open(stream, "", options.Table))
            {
                if (!new LoadTestReader(rows, null, null).IsRecognised)
                {
                    return false;
                }
            }

            stream.Position = 0;
            return !LogReader.IsLog(stream, options);
        }
        catch (InputException)
        {
            return false;
        }
    }

    public LoadTestAnswer Fit(Stream stream, string source)
    {
        if (
            FitRequest.Options.Except([.. TableSettings.ForTables, Settings.Threads]).FirstOrDefault(given.Has) is
            { } stray
        )
        {
            throw new InputException(stray.Name, "it is for a log, and means nothing for a load test; leave it out");
        }

        List<string> guesses = [];
        using var rows = RowReader.Open(stream, source, TableSettings.Read(given), guesses.Add);
        var test = new LoadTestReader(rows, given.Text(Concurrency), given.Text(Throughput)).Read();
        try
        {
            return new(test with { Notes = [.. guesses, .. test.Notes] }, new(test.Points));
        }
        catch (InputException error)
        {
            throw error.At(source);
        }
    }
}
