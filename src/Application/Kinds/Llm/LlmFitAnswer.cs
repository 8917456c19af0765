using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A fitted service, and the evidence for it.</summary>
/// <param name="file">What is printed.</param>
/// <param name="engine">Null where no benchmark was given.</param>
/// <param name="log">Null where none was given.</param>
/// <param name="comparisons">With the log's replay; none without a log or an engine.</param>
internal sealed class LlmFitAnswer(LlmFile file, BenchmarkFit? engine, LoadedLog? log, ReplayComparison[] comparisons)
{
    private static readonly string[] Shown =
    [
        "meanFirstToken",
        "p95FirstToken",
        "p95TokenGap",
        FieldNames.MeanResponse,
    ];

    public string[] Notes => [.. engine?.Notes ?? [], .. log?.Guesses ?? [], .. log?.Caveats ?? [], .. Advice()];

    public string[] Warnings => [.. engine?.Warnings() ?? [], .. Disagreements()];

    public string ToFile(bool asJson) => asJson ? file.ToFields().ToJson() : file.ToFields().ToYaml();

    /// <summary>The lines of the errors on runs left out, and of the comparison with the replay.</summary>
    public string[] ToTable(int width)
    {
        var report = new TextReport(width);
        if (engine is not null)
        {
            string part = engine.Fit.MixCount >= EngineFit.FewestMixes ? "mix" : "run";
            string mixes = engine.Fit.MixCount == 1 ? "1 mix" : $"{engine.Fit.MixCount} mixes";
            report.Paragraph(
                $"The engine is fitted to {ResultText.Counted(engine.RunCount, "run")} with {mixes} of lengths. "
                    + $"To check it, each {part} in turn is left out of the fit and predicted."
            );
            report.Table([
                ["", "Mean error, fitted", "Mean error, left out", "Allowed for in intervals"],
                .. engine.Fit.Errors.Select(errors =>
                    new[]
                    {
                        errors.Field,
                        Percent(errors.Fitted),
                        errors.LeftOut is { } left ? Percent(left) : "-",
                        Percent(Math.Exp(errors.Bound) - 1),
                    }
                ),
            ]);
            report.BlankLine();
        }

        if (comparisons.Length > 0)
        {
            string Time(LlmResult? result, string field) =>
                result?.Overall[field] is { } time ? LogNotes.Time(time) : "-";
            report.Paragraph("The log's replay, and in brackets the fitted traffic:");
            report.Table([
                ["Replicas", .. Shown],
                .. comparisons.Select(row =>
                    (string[])
                        [
                            ResultText.Whole(row.Replicas),
                            .. Shown.Select(field => $"{Time(row.Replay, field)} ({Time(row.Fitted, field)})"),
                        ]
                ),
            ]);
            report.BlankLine();
        }

        return report.ToString().Split('\n')[..^1];
    }

    public void WriteJson(JsonWriter json)
    {
        json.StartObject();
        json.Raw("system", ToFile(asJson: true));
        json.StartList("errors");
        foreach (var errors in engine?.Fit.Errors ?? [])
        {
            json.StartObject();
            json.Text("field", errors.Field);
            json.Figure("runs", errors.Runs);
            json.Figure("fitted", errors.Fitted);
            json.Figure("leftOut", errors.LeftOut);
            json.EndObject();
        }

        json.EndList();
        json.StartList("comparisons");
        foreach (var row in comparisons)
        {
            json.StartObject();
            json.Figure(SizeRequest.ReplicasGoal, row.Replicas);
            json.Part("replay", row.Replay.Overall);
            if (row.Fitted is { } fitted)
            {
                json.Part("fitted", fitted.Overall);
            }

            json.EndObject();
        }

        json.EndList();
        json.Texts("notes", Notes);
        json.Texts("warnings", Warnings);
        json.EndObject();
    }

    private static string Percent(double share) => $"{100 * share:0.0}%";

    private IEnumerable<string> Advice()
    {
        if (log is null)
        {
            yield return "The rate and the lengths are those of one run; put your own traffic in their place."
                + (file.Fleet.Arrivals.IsPoisson ? "" : " Users arrive at random, so also remove arrivals.");
        }

        if (!file.HasEngine)
        {
            yield return "The system has no engine yet. Give a benchmark, or a file with the engine, beside the log.";
        }
    }

    private IEnumerable<string> Disagreements()
    {
        string[] fields =
        [
            .. Shown.Where(field => comparisons.Any(row => !(row.Error(field) <= Math.Log(1 + LogFit.Tolerance)))),
        ];
        if (fields.Length > 0)
        {
            yield return $"The fitted traffic is over 15% from the replay in {string.Join(", ", fields)}, which later "
                + "intervals allow for. To size for the log itself, give it to size as --trace.";
        }
    }
}
