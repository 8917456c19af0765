using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// What a fitted engine does not know: its errors on runs that were left out, and what the runs covered.
/// </summary>
/// <param name="Errors">
/// For each measured field, the logarithm of the factor that 95% of the errors were within.
/// </param>
/// <param name="Rate">The highest rate of one replica.</param>
/// <param name="Work">
/// The highest share of a replica's time that went on tokens, as against the steps' fixed cost.
/// </param>
/// <param name="Prompt">The least and the greatest mean prompt.</param>
/// <param name="Output">The least and the greatest mean answer.</param>
internal sealed record LlmUncertainty(
    IReadOnlyDictionary<string, double> Errors,
    double Rate,
    double Work,
    Interval Prompt,
    Interval Output
)
{
    // For a time of which the benchmark says nothing at all.
    private const double UnmeasuredError = 0.7;

    // A percentile that was not measured is taken to be this much less sure than its mean.
    private const double TailFactor = 1.5;

    private const double Margin = 1.1;

    /// <summary>The factor on every coefficient that moves the response by its error, at the heaviest run.</summary>
    public double SpeedFactor => Math.Exp(ErrorOf(FieldNames.MeanResponse) * Math.Max(0.2, 1 - Work));

    /// <summary>The share of a replica's time that goes on tokens.</summary>
    public static double WorkOf(LlmEngine engine, RequestGroup[] groups, int replicas) =>
        groups.Sum(group => group.Rate * (engine.PromptWork(group.Lengths) + engine.DecodingWork(group.Lengths)))
        / replicas;

    public double ErrorOf(string field)
    {
        if (Errors.TryGetValue(field, out double known))
        {
            return known;
        }

        if (LlmMetrics.ParseTime(field == LlmMetrics.MeanBatchField ? FieldNames.MeanResponse : field) is not { } own)
        {
            return 0;
        }

        // The response and the gap between tokens follow from each other.
        bool IsFirst(int time) => LlmMetrics.Times[time] == LlmMetrics.FirstToken;
        return Errors
            .Select(error => (Figure: LlmMetrics.ParseTime(error.Key)!.Value, error.Value))
            .Where(error => IsFirst(error.Figure.Time) == IsFirst(own.Time))
            .Select(error => error.Value * (own.Percent > (error.Figure.Percent ?? 50) ? TailFactor : 1))
            .DefaultIfEmpty(UnmeasuredError)
            .Max();
    }

    /// <summary>One figure, with its interval widened by the error alone.</summary>
    public Reading Widen(string field, Reading reading)
    {
        double value = reading.Value;
        var (low, high) = reading.Interval ?? new(value, value);
        double Factor(double ratio) => Math.Exp(double.Hypot(ErrorOf(field), Math.Log(ratio)));
        return ErrorOf(field) > 0
            ? new(value, new(value / Factor(value / low), value * Factor(high / value)))
            : reading;
    }

    /// <summary>
    /// Widens a result's intervals by the errors, and to hold the results of a faster and a slower engine.
    /// </summary>
    /// <param name="result">Changed in place.</param>
    /// <param name="faster">With the coefficients divided by <see cref="SpeedFactor"/>.</param>
    /// <param name="slower">With them multiplied by it; null where that is unstable.</param>
    public void Widen(LlmResult result, LlmResult? faster, LlmResult? slower)
    {
        LlmMetrics[]? lows = faster?.AllMetrics.ToArray();
        LlmMetrics[]? highs = slower?.AllMetrics.ToArray();
        foreach (var (i, metrics) in result.AllMetrics.Index())
        {
            foreach (var (field, value, interval, _) in metrics.Entries.Where(e => !double.IsNaN(e.Value)).ToArray())
            {
                var (low, high) = Widen(field, new(value, interval)).Interval ?? new(value, value);
                double error = ErrorOf(field);
                double unstable = error > 0 || field == FieldNames.MeanWait ? double.PositiveInfinity : value;
                double[] others = [lows?[i][field] ?? value, highs is null ? unstable : highs[i][field] ?? value];
                Interval wider = new(Math.Min(low, others.Min()), Math.Max(high, others.Max()));
                metrics.Set(field, value, wider.High > wider.Low * (1 + 1e-9) ? wider : interval);
            }
        }

        if (slower is null)
        {
            result.Warn(
                "An engine that is slower by no more than the fit's error could not keep up with this rate, so the "
                    + "times have no upper bound."
            );
        }
    }

    /// <summary>A warning where some requests are unlike the benchmark's; else null.</summary>
    public string? Beyond(LlmEngine engine, IEnumerable<(RequestGroup[] Groups, int Replicas)> stages)
    {
        var busy = stages.Where(stage => stage.Groups.Length > 0).ToArray();
        var classes = busy.SelectMany(stage => stage.Groups.GroupBy(group => group.Class, (_, own) => own.ToArray()));
        List<string> beyond = [];
        void CheckLengths(string noun, Interval measured, Func<TokenLengths, double> length)
        {
            double furthest = classes
                .Select(own => own.Mean(length))
                .MaxBy(mean => Math.Max(mean / measured.High, measured.Low / mean));
            if (furthest > Margin * measured.High || furthest < measured.Low / Margin)
            {
                beyond.Add(
                    $"{noun} average {Show(Math.Round(furthest))} tokens, and the runs had "
                        + $"{Show(measured.Low)} to {Show(measured.High)}"
                );
            }
        }

        CheckLengths("prompts", Prompt, lengths => lengths.Prompt.Mean);
        CheckLengths("answers", Output, lengths => lengths.Output.Mean);
        double rate = busy.Max(stage => stage.Groups.Sum(group => group.Rate) / stage.Replicas);
        double work = busy.Max(stage => WorkOf(engine, stage.Groups, stage.Replicas));
        if (Math.Max(rate / Rate, work / Work) is > Margin and var excess)
        {
            beyond.Add($"a replica's load is {Show(Math.Round(excess, 2))} times that of the heaviest run");
        }

        return beyond.Count == 0
            ? null
            : $"This lies beyond the benchmark that the engine was fitted to: {string.Join("; ", beyond)}. "
                + "The intervals may be too narrow.";
    }
}
