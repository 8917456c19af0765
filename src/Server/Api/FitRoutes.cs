using Surrogate.Inference;

namespace Surrogate.Server;

/// <summary>
/// Fits a log or a load test. Each <c>system</c> is what the command prints, and the rest is what it says on standard
/// error.
/// </summary>
internal sealed class FitRoutes(Predictor predictor, SolverQueue solvers)
{
    public const string Path = "/v1/fit";

    public static Setting[] Options => [.. FitRequest.Options, LlmFitRequest.Kind, .. LoadTestRequest.Options];

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost(Path, FitAsync);

    private async Task FitAsync(HttpContext context)
    {
        var given = new QuerySettings(context.Request, Options, predictor);
        var llm = new LlmFitRequest(given);
        var request = llm.IsAsked ? null : new FitRequest(given);
        var loadTest = new LoadTestRequest(given);
        var options = LogSettings.Read(given);
        var body = await RequestBody.OpenAsync(context.Request, RequestBody.MostForLogs);
        await solvers.RunAsync(
            context,
            body,
            token =>
                request is null ? Reply.Json(llm.Fit(body.Files(), null, token).WriteJson)
                : loadTest.IsAsked ? Reply.Json(loadTest.Fit(body.Open(), "the load test").WriteJson)
                : request.HasPeriods
                    ? Reply.Json(request.FitPeriods(body.ReadLog(options, token), null, token).WriteJson)
                : Reply.Json(request.Fit(body.ReadLog(options, token), RequestBody.LogSource, null, token).WriteJson)
        );
    }
}
