using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>The one system with periods that was fitted to a log, and how it compares with the log's replay.</summary>
internal sealed class PeriodFitAnswer(PeriodFit fit, string[] notes)
{
    private const double Tolerance = 0.1;

    private static readonly QueueField[] Compared =
    [
        QueueField.MeanResponse,
        QueueField.P95Response,
        QueueField.P99Response,
    ];

    public string[] Notes => notes;

    public string[] Warnings =>
        fit.Fitted is null ? ["With these servers the cycle is unstable."]
        : Array.Exists(
            Compared[..2],
            figure => Math.Abs(fit.Fitted.Overall[figure] / fit.Replay.Overall[figure] - 1 ?? 0) > Tolerance
        )
            ? ["The fitted system is over 10% from the replay. Shorter periods may follow the log more closely."]
        : [];

    public string ToFile(bool asJson) => asJson ? FittedFile.ToJson(fit.System) : FittedFile.ToYaml(fit.System);

    public string[] ToTable(int width)
    {
        string Cell(QueueResult? result, QueueField field) =>
            result?.Overall[field] is { } time ? Figures.Time(time, null, TimeUnit.Second) : "-";
        var report = new TextReport(width);
        report.Paragraph($"With {ResultText.Counted(fit.System.Servers, "server")}, over all periods:");
        report.Table([
            ["", "Replay", "Fitted system"],
            .. Compared.Select(field => (string[])[field.Name(), Cell(fit.Replay, field), Cell(fit.Fitted, field)]),
        ]);
        return report.ToString().Split('\n');
    }

    public void WriteJson(JsonWriter json)
    {
        json.StartObject();
        json.Raw("system", ToFile(asJson: true));
        foreach (
            var (name, result) in (ReadOnlySpan<(string, QueueResult?)>)[("replay", fit.Replay), ("fitted", fit.Fitted)]
        )
        {
            json.StartObject(name);
            Array.ForEach(Compared, field => json.Figure(field.Name(), result?.Overall[field]));
            json.EndObject();
        }

        json.Texts("notes", notes);
        json.Texts("warnings", Warnings);
        json.EndObject();
    }
}
