using static Surrogate.Application.ResultText;

namespace Surrogate.Application;

/// <summary>
/// The waits that a log measured, beside the same figures of results, so that a user sees if they hold.
/// </summary>
internal sealed class WaitComparison
{
    private readonly List<Row> rows = [];
    private readonly (string Field, string Heading, QueueMetrics? Figures)[] results;
    private readonly int servers;

    /// <param name="log">With measured waits.</param>
    /// <param name="system">Gives the servers, the wait limit and the percentiles.</param>
    /// <param name="results">Each with its name in JSON and in text; null for an unstable system.</param>
    public WaitComparison(
        RequestLog log,
        QueueSystem system,
        params (string Field, string Heading, QueueMetrics? Figures)[] results
    )
    {
        this.results = results;
        servers = system.Servers;
        double[] served = [.. (log.Served()?.MeasuredWaits.ToArray() ?? []).Where(wait => !double.IsNaN(wait)).Order()];
        double leaving = (double)log.Abandoned.Span.Count(true) / log.Count;
        double ShareOfServed(Func<double, bool> test) => (double)served.Count(test) / served.Length;

        rows.Add(new(QueueField.MeanWait, "Average wait", served.Sum() / served.Length, IsTime: true));
        foreach (var key in system.Percentiles.Select(MetricKey.WaitPercentile))
        {
            int rank = (int)Math.Ceiling(served.Length * (decimal)key.Level!.Value);
            rows.Add(
                new(key, $"  {Portion(key)} start within", rank > 0 ? served[rank - 1] : double.NaN, IsTime: true)
            );
        }

        rows.Add(new(QueueField.WaitProbability, "Have to wait", ShareOfServed(wait => wait > 0)));
        if (system.WaitLimit is { } limit)
        {
            double prompt = (1 - leaving) * ShareOfServed(wait => wait <= limit);
            rows.Add(new(QueueField.ServiceLevel, $"Start within {LogNotes.Time(limit)}", prompt));
        }

        if (!log.Abandoned.IsEmpty)
        {
            rows.Add(new(QueueField.AbandonProbability, "Gave up waiting", leaving));
        }
    }

    /// <summary>The measured mean wait and then each result's, as text.</summary>
    public string[] MeanWaits => Cells(rows[0]);

    public void WriteMeasured(JsonWriter json) => Write(json, "measured", row => row.Measured);

    public void WriteAll(JsonWriter json)
    {
        json.StartObject("waits");
        WriteMeasured(json);
        foreach (var (field, _, figures) in results)
        {
            Write(json, field, row => figures?[row.Key]);
        }

        json.EndObject();
    }

    public string ToText(int width)
    {
        var report = new TextReport(width);
        report.BlankLine();
        report.Paragraph(
            $"Waits as the log measured them, and with {Counted(servers, "server")}. They can agree only if the "
                + "log had as many."
        );
        report.Table([
            ["", "Measured", .. results.Select(result => result.Heading)],
            .. rows.Select(row => (string[])[row.Label, .. Cells(row)]),
        ]);
        return report.ToString();
    }

    private string[] Cells(Row row) =>
        [
            .. results
                .Select(result => result.Figures?[row.Key])
                .Prepend(row.Measured)
                .Select(figure =>
                    figure is not { } value || double.IsNaN(value) ? "-"
                    : row.IsTime ? LogNotes.Time(value)
                    : Figures.Share(value)
                ),
        ];

    private void Write(JsonWriter json, string name, Func<Row, double?> figure)
    {
        json.StartObject(name);
        rows.ForEach(row => json.Figure(row.Key.Name, figure(row)));
        json.EndObject();
    }

    private sealed record Row(MetricKey Key, string Label, double Measured, bool IsTime = false);
}
