using Surrogate.Inference;

namespace Surrogate.Server;

/// <summary>
/// Fits a log or a load test. Each <c>system</c> is what the command prints, and the rest is what it says on standard
/// error.
/// </summary>
internal sealed class FitRoutes(Predictor predictor, SolverQueue solvers)
{
    public const string Path = "/v1/fit";

    public static Setting[] Options => [.. FitRequest.Options, .. LoadTestRequest.Options];

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost(Path, FitAsync);

    private async Task FitAsync(HttpContext context)
    {
        var given = new QuerySettings(context.Request, Options, predictor);
        var request = new FitRequest(given);
        var loadTest = new LoadTestRequest(given);
        var options = LogSettings.Read(given);
        var body = await RequestBody.OpenAsync(context.Request, RequestBody.MostForLogs);
        await solvers.RunAsync(
            context,
            body,
            token =>
                loadTest.IsAsked ? Reply.Json(loadTest.Fit(body.Open(), "the load test").WriteJson)
                : request.HasPeriods
                    ? Reply.Json(request.FitPeriods(body.ReadLog(options, token), null, token).WriteJson)
                : Reply.Json(request.Fit(body.ReadLog(options, token), RequestBody.LogSource, null, token).WriteJson)
        );
    }
}
