using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Server;

/// <summary>
/// Fits a log. Each <c>system</c> is what the command prints, and the rest is what it says on standard error.
/// </summary>
internal sealed class FitRoutes(Predictor predictor, SolverQueue solvers)
{
    public const string Path = "/v1/fit";

    private const int RequestsPerWindow = 25;
    private const int MostWindows = 200;

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost(Path, FitAsync);

    private static void Write(JsonWriter json, FitRequest request, LoadedLog log, IntervalFit[] intervals)
    {
        json.StartObject();
        if (request.IsWhole)
        {
            WriteFields(json, log, intervals[0]);
        }
        else
        {
            json.StartList("intervals");
            foreach (var interval in intervals)
            {
                json.StartObject();
                WriteFields(json, log, interval);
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
            [.. log.Guesses, .. FitRequest.Notes(log), .. request.ServersNote is { } note ? [note] : (string[])[]]
        );
        json.Texts("warnings", [.. request.Warnings(intervals, log)]);
        json.EndObject();
    }

    private static void WriteFields(JsonWriter json, LoadedLog log, IntervalFit interval)
    {
        json.Text("from", log.Label(interval.Start));
        json.Figure("requests", interval.Requests);
        if (interval.Fit is not { } fit)
        {
            return;
        }

        json.Raw("system", FittedFile.ToJson(fit.System));
        json.StartList("comparisons");
        foreach (var row in fit.Comparisons)
        {
            json.StartObject();
            json.Figure("servers", row.Servers);
            json.Figure("replay", row.Replay);
            json.Figure("fitted", row.Fitted);
            json.Figure("erlangC", row.ErlangC);
            json.Flag("agrees", row.Agrees);
            json.EndObject();
        }

        json.EndList();
    }

    private async Task FitAsync(HttpContext context)
    {
        var given = new QuerySettings(context.Request, FitRequest.Options, predictor);
        var request = new FitRequest(given);
        var options = LogSettings.Read(given);
        var body = await RequestBody.OpenAsync(context.Request, RequestBody.MostForLogs);
        await solvers.RunAsync(
            context,
            body,
            token =>
            {
                var log = body.ReadLog(options, token);
                var intervals = request.Fit(log, RequestBody.LogSource, null, token);
                return Reply.Json(json => Write(json, request, log, intervals));
            }
        );
    }
}
