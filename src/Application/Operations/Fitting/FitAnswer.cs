using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>The systems that were fitted to a log, and how they compare with its replay.</summary>
/// <param name="request">What was asked.</param>
/// <param name="log">What was fitted.</param>
/// <param name="intervals">Only one where the log is fitted whole.</param>
internal sealed class FitAnswer(FitRequest request, LoadedLog log, IntervalFit[] intervals)
{
    private const int RequestsPerWindow = 25;
    private const int MostWindows = 200;

    public IEnumerable<string> Warnings =>
        request.IsWhole ? FitReport.Warnings(intervals[0].Fit!, log.Requests) : FitReport.Warnings(intervals, log);

    /// <inheritdoc cref="FitRequest.ServersNote"/>
    public string? ServersNote => request.ServersNote;

    /// <summary>How the patience was estimated, where requests left.</summary>
    public required string[] PatienceNotes { get; init; }

    /// <summary>By the start of each interval that has a system; empty unless the waits were asked for.</summary>
    public required Dictionary<long, WaitComparison> Waits { get; init; }

    /// <summary>The systems as a file, in JSON Lines or else YAML.</summary>
    public string ToFile(bool asJson)
    {
        var systems = intervals.Select(interval => interval.Fit?.System).OfType<QueueSystem>();
        return asJson
            ? string.Join('\n', systems.Select(FittedFile.ToJson))
            : string.Join("\n---\n", systems.Select(FittedFile.ToYaml));
    }

    /// <summary>The lines of the comparison with the replay.</summary>
    public string[] ToTable(int width) =>
        [
            .. request.IsWhole ? FitReport.Table(intervals[0].Fit!, width) : FitReport.Table(intervals, log, width),
            .. WaitLines(width),
        ];

    public byte[] ToPng() => FitPlot.Draw(log, intervals);

    /// <summary>Everything as one object, with the rate over time.</summary>
    public void WriteJson(JsonWriter json)
    {
        json.StartObject();
        if (request.IsWhole)
        {
            WriteFields(json, intervals[0]);
        }
        else
        {
            json.StartList("intervals");
            foreach (var interval in intervals)
            {
                json.StartObject();
                WriteFields(json, interval);
                json.EndObject();
            }

            json.EndList();
        }

        var requests = log.Requests;
        int windows = Math.Clamp(requests.Count / RequestsPerWindow, 4, MostWindows);
        json.Figure("seconds", requests.Seconds);
        json.StartList("rates");
        Array.ForEach(
            requests.CountsPerWindow(windows),
            count => json.Figure(null, count * windows / requests.Seconds)
        );
        json.EndList();
        json.Texts(
            "notes",
            [
                .. log.Guesses,
                .. FitRequest.Notes(log),
                .. PatienceNotes,
                .. ServersNote is { } note ? [note] : (string[])[],
            ]
        );
        json.Texts("warnings", [.. Warnings]);
        json.EndObject();
    }

    private string[] WaitLines(int width)
    {
        if (Waits.Count == 0 || request.IsWhole)
        {
            return [.. Waits.Values.SelectMany(waits => waits.ToText(width).Split('\n').Skip(1))];
        }

        var report = new TextReport(width);
        report.Paragraph("Average wait, which can agree with the measured one only where the log had as many servers:");
        report.Table([
            ["From", "Measured", "Replay", "Fitted system"],
            .. Waits.Select(each => (string[])[log.Label(each.Key), .. each.Value.MeanWaits]),
        ]);
        return report.ToString().Split('\n');
    }

    private void WriteFields(JsonWriter json, IntervalFit interval)
    {
        json.Text("from", log.Label(interval.Start));
        json.Figure("requests", interval.Requests);
        if (interval.Fit is not { } fit)
        {
            return;
        }

        json.Raw("system", FittedFile.ToJson(fit.System));
        Waits.GetValueOrDefault(interval.Start)?.WriteAll(json);
        json.StartList("comparisons");
        foreach (var row in fit.Comparisons)
        {
            json.StartObject();
            json.Figure("servers", row.Servers);
            json.Figure("replay", row.Replay);
            json.Figure("fitted", row.Fitted);
            json.Figure("erlangC", row.ErlangC);
            json.Figure("replayP99", row.ReplayP99);
            json.Figure("fittedP99", row.FittedP99);
            json.Flag("agrees", row.Agrees);
            json.EndObject();
        }

        json.EndList();
    }
}
