using Surrogate.Inference;

namespace Surrogate.Server;

/// <summary>
/// What the page asks beyond the API. These routes change with the page, and are promised to nobody else.
/// </summary>
internal sealed class ExploreRoutes(Predictor predictor, SolverQueue solvers)
{
    private delegate void Write(JsonWriter json, Node root, Settings given, CancellationToken token);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost("/page/read", context => AnswerAsync(context, WriteTree));
        routes.MapPost("/page/curve", context => AnswerAsync(context, WriteCurve));
        routes.MapPost("/page/point", context => AnswerAsync(context, WritePoint));
    }

    private static void WriteTree(JsonWriter json, Node root, Settings given, CancellationToken token)
    {
        SystemReader.Read(root.Clone(), []);
        json.Tree(null, root);
    }

    private static void WriteCurve(JsonWriter json, Node root, Settings given, CancellationToken token)
    {
        var curve = new CurveOperation(root, given);
        json.StartObject();
        json.Figure("here", curve.Here);
        json.Text("counts", curve.Counts);
        json.StartList("points");
        foreach (var point in curve.Points(token))
        {
            json.StartObject();
            json.Figure("at", point.At);
            json.Flag("unstable", !point.IsStable);
            WriteAnswer(json, "result", point.Result);
            WriteAnswer(json, "estimate", point.Estimate);
            WriteAnswer(json, "erlangC", point.ErlangC);
            json.EndObject();
        }

        json.EndList();
        json.EndObject();
    }

    private static void WritePoint(JsonWriter json, Node root, Settings given, CancellationToken token) =>
        new CurveOperation(root, given).Point(token).WriteJson(json);

    private static void WriteAnswer(JsonWriter json, string name, Answer? answer)
    {
        if (answer is not null)
        {
            json.StartObject(name);
            json.Inline(answer.WriteJson);
            json.EndObject();
        }
    }

    private async Task AnswerAsync(HttpContext context, Write write)
    {
        var given = new QuerySettings(context.Request, [CurveOperation.OverLoad, CurveOperation.Place], predictor);
        var body = await RequestBody.OpenAsync(context.Request, RequestBody.MostForSystems);
        await solvers.RunBriefAsync(
            context,
            body,
            token =>
                body.Documents().Take(2).ToArray() is [var document]
                    ? document.Read(root => Reply.Json(json => write(json, root, given, token)))
                    : throw new InputException("", "there are several systems; the page shows one at a time")
        );
    }
}
