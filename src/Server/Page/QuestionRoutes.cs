using Surrogate.Inference;

namespace Surrogate.Server;

/// <summary>
/// The page's answers in words, and its look into an uploaded file. Like <see cref="ExploreRoutes"/>, they are promised
/// to nobody else.
/// </summary>
internal sealed class QuestionRoutes(Predictor predictor, SolverQueue solvers)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost("/page/size", context => ExplainAsync(context, new SizeOperation()));
        routes.MapPost("/page/predict", context => ExplainAsync(context, new PredictOperation()));
        routes.MapPost(
            "/page/forecast",
            context => PreviewAsync(context, TablePreview.WriteForecast, RequestBody.MostForSystems)
        );
        routes.MapPost("/page/log", context => PreviewAsync(context, TablePreview.WriteLog, RequestBody.MostForLogs));
    }

    private static Reply Explain(Answer answer, CancellationToken token) =>
        Reply.Json(json =>
        {
            json.StartObject();
            json.Text("opening", answer.Opening);
            answer.Assumptions?.WriteJson(json, "assumptions", token);
            json.StartObject("result");
            json.Inline(answer.WriteJson);
            json.EndObject();
            json.EndObject();
        });

    private async Task ExplainAsync(HttpContext context, Operation operation)
    {
        var given = new QuerySettings(context.Request, operation.Options, predictor);
        var overrides = given.Overrides();
        var prepared = operation.Prepare(given);
        var body = await RequestBody.OpenAsync(context.Request, RequestBody.MostForSystems);
        await solvers.RunBriefAsync(
            context,
            body,
            token => Explain(body.Documents().First().Read(root => prepared(new(root, overrides), null, token)), token)
        );
    }

    private async Task PreviewAsync(HttpContext context, Action<JsonWriter, Stream, TableOptions> write, int mostBytes)
    {
        var options = TableSettings.Read(new QuerySettings(context.Request, TableSettings.ForTables, predictor));
        var body = await RequestBody.OpenAsync(context.Request, mostBytes);
        await solvers.RunAsync(context, body, _ => Reply.Json(json => write(json, body.Open(), options)));
    }
}
