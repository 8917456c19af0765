using Surrogate.Inference;

namespace Surrogate.Server;

/// <summary>
/// Fits a log. Each <c>system</c> is what the command prints, and the rest is what it says on standard error.
/// </summary>
internal sealed class FitRoutes(Predictor predictor, SolverQueue solvers)
{
    public const string Path = "/v1/fit";

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost(Path, FitAsync);

    private async Task FitAsync(HttpContext context)
    {
        var given = new QuerySettings(context.Request, FitRequest.Options, predictor);
        var request = new FitRequest(given);
        var options = LogSettings.Read(given);
        var body = await RequestBody.OpenAsync(context.Request, RequestBody.MostForLogs);
        await solvers.RunAsync(
            context,
            body,
            token => Reply.Json(request.Fit(body.ReadLog(options, token), RequestBody.LogSource, null, token).WriteJson)
        );
    }
}
