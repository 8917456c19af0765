namespace Surrogate.Formats;

/// <summary>One run of a benchmark, as its file has it. Times are in seconds.</summary>
/// <param name="Place">Where it stands, for a message.</param>
/// <param name="Rate">Requests a second.</param>
/// <param name="Prompt">The mean tokens of a prompt.</param>
/// <param name="Output">The mean tokens of an answer.</param>
/// <param name="Measured">Means and percentiles of the times, by the names of the result's fields.</param>
internal sealed record BenchmarkRun(
    string Place,
    double Rate,
    double Prompt,
    double Output,
    Dictionary<string, double> Measured
)
{
    /// <summary>Null where the file does not say; and so the next two.</summary>
    public double? GapScv { get; init; }

    public double? PromptScv { get; init; }

    public double? OutputScv { get; init; }
}

/// <summary>The runs that some files have given, and what their reader should know.</summary>
internal sealed class Benchmark
{
    private const int MostRuns = 2000;

    // A response is a first token and the gaps after it. One that is off by this factor has another unit.
    private const double UnitSlip = 5;

    public List<BenchmarkRun> Runs { get; } = [];

    public List<string> Notes { get; } = [];

    /// <exception cref="InputException">A value is out of range, or the times do not fit together.</exception>
    public void Add(BenchmarkRun run)
    {
        try
        {
            Require.Between("rate", run.Rate, 1e-9, 1e9);
            Require.Between(LlmReader.Prompt, run.Prompt, 1, TokenLengths.MostTokens);
            Require.Between(LlmReader.Output, run.Output, 1, TokenLengths.MostTokens);
            foreach (var (field, time) in run.Measured)
            {
                Require.Between(field, time, 1e-9, 1e9);
            }

            RequireOneUnit(run);
            Runs.Add(
                Runs.Count < MostRuns
                    ? run
                    : throw new InputException("", $"a benchmark may have {MostRuns} runs at most")
            );
        }
        catch (InputException error)
        {
            throw error.At(run.Place);
        }
    }

    private static void RequireOneUnit(BenchmarkRun run)
    {
        double? Mean(string time) => run.Measured.TryGetValue("mean" + time, out double mean) ? mean : null;
        double? decoding = Mean(LlmMetrics.TokenGap) * (run.Output - 1);
        double? first = Mean(LlmMetrics.FirstToken);
        double? response = Mean(LlmMetrics.Response);
        double parts = (first ?? 0) + (decoding ?? 0);
        if (parts > UnitSlip * response || response > UnitSlip * (first + decoding))
        {
            throw new InputException(
                "",
                $"the first token and the gaps after it come to {LogNotes.Time(parts)}, and the response is "
                    + $"{LogNotes.Time(response!.Value)}. Times are in seconds unless a header says otherwise, as in "
                    + "'meanFirstToken (ms)'"
            );
        }
    }
}
