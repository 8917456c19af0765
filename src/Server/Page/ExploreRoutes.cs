using System.Diagnostics;
using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Server;

/// <summary>
/// What the page asks beyond the API. These routes change with the page, and are promised to nobody else.
/// </summary>
internal sealed class ExploreRoutes(Predictor predictor, SolverQueue solvers)
{
    private static readonly Setting OverLoad = Setting.Flag("--load", "Vary the load, not the servers.");
    private static readonly Setting Place = Setting.Number("--at", "X", "The servers, or the load.");
    private static readonly PredictOptions Trusted = new() { Threads = 1 };
    private static readonly PredictOptions Learned = Trusted with { Fallback = false };
    private static readonly TimeSpan TimeForFormulas = TimeSpan.FromMilliseconds(15);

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

    private static LoadedQueue ReadQueue(Node root) =>
        SystemReader.Read(root, []) as LoadedQueue ?? throw new InputException("kind", "only a queue has these charts");

    private static void WriteResult(
        JsonWriter json,
        string name,
        QueueSystem system,
        QueueResult? result,
        TimeUnit? unit
    )
    {
        if (result is not null)
        {
            json.StartObject(name);
            json.Inline(new QueueAnswer(system, result, unit, Trusted.LossLimit).WriteJson);
            json.EndObject();
        }
    }

    /// <summary>
    /// Each point's result where that comes at once, else the learned model's estimate; and Erlang C's.
    /// </summary>
    private void WriteCurve(JsonWriter json, Node root, Settings given, CancellationToken token)
    {
        var queue = ReadQueue(root);
        var curve = new Curve(queue.System, given.Has(OverLoad));
        long start = Stopwatch.GetTimestamp();
        json.StartObject();
        json.Figure("here", curve.Here);
        json.StartList("points");

        // The nearest come first, since formulas get only so much time.
        foreach (double place in curve.Places.OrderBy(place => Math.Abs(place - curve.Here)))
        {
            token.ThrowIfCancellationRequested();
            var system = curve.At(place);
            bool byFormula =
                system.IsStable
                && Stopwatch.GetElapsedTime(start) < TimeForFormulas
                && QueueSolver.HasClosedForm(system);
            var result = byFormula
                ? predictor.Predict(system, Trusted, token)
                : predictor.PredictAtOnce(system, Trusted);
            json.StartObject();
            json.Figure("at", place);
            json.Flag("unstable", !system.IsStable);
            WriteResult(json, "result", system, result, queue.Unit);
            WriteResult(
                json,
                "estimate",
                system,
                result is null ? predictor.PredictAtOnce(system, Learned) : null,
                queue.Unit
            );
            WriteResult(json, "erlangC", system, ErlangC.Solve(system), queue.Unit);
            json.EndObject();
        }

        json.EndList();
        json.EndObject();
    }

    /// <summary>What <c>predict</c> gives at one point of the curve.</summary>
    private void WritePoint(JsonWriter json, Node root, Settings given, CancellationToken token)
    {
        var queue = ReadQueue(root);
        var curve = new Curve(queue.System, given.Has(OverLoad));
        var system = curve.At(given.Number(Place) ?? curve.Here);
        new QueueAnswer(system, predictor.Predict(system, Trusted, token), queue.Unit, Trusted.LossLimit).WriteJson(
            json
        );
    }

    private async Task AnswerAsync(HttpContext context, Write write)
    {
        var given = new QuerySettings(context.Request, [OverLoad, Place], predictor);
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
