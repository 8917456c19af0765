using Surrogate.Inference;

namespace Surrogate.Server;

/// <summary>The routes that take systems and give results: one for each command that does.</summary>
internal sealed class AnswerRoutes(Predictor predictor, SolverQueue solvers, ServerMetrics metrics)
{
    private static readonly Setting Trace = Setting.Flag(
        "--trace",
        "The body is a request log, to be replayed. Give servers with set."
    );
    private static readonly PredictOperation Predict = new();
    private static readonly Setting[] PredictSettings = OptionsOf(Predict);

    [ThreadStatic]
    private static JsonWriter? writer;

    private readonly RecentAnswers recent = new(
        metrics.Count("surrogate_predictions_repeated_total", "Predictions that were given from memory.")
    );

    public static Operation[] Operations =>
        [Predict, new SolveOperation(), new SimulateOperation(), new SizeOperation(), new SweepOperation()];

    public static Setting[] OptionsOf(Operation operation) =>
        [
            .. operation.Options,
            ResultLines.Format,
            .. operation.TakesSequence ? [RowSequence.Option] : (Setting[])[],
            .. operation.Replays ? [Trace, .. LogSettings.All] : (Setting[])[],
        ];

    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (var operation in Operations)
        {
            var known = OptionsOf(operation);
            routes.MapPost(
                $"/v1/{operation.Name}",
                operation == Predict ? PredictAsync : context => AnswerAsync(context, operation, known)
            );
        }
    }

    /// <summary>Checks the options at once, and gives the work that answers the body.</summary>
    private static Job Prepare(Operation operation, Settings given, RequestBody body)
    {
        var overrides = given.Overrides();
        var prepared = operation.Prepare(given);
        var table = TableSettings.Read(given);
        var format = ResultLines.ReadFormat(given);
        bool inSequence = given.Has(RowSequence.Option);
        var logOptions =
            given.Has(Trace) ? LogSettings.Read(given, LoadedLlmTrace.IsAsked(null, overrides))
            : Array.Find(LogSettings.All, given.Has) is { } stray
                ? throw new InputException(
                    stray.Name,
                    "it describes a log; send the log as the body, and add the parameter trace"
                )
            : null;
        return token =>
        {
            var log = logOptions is null ? null : body.ReadLog(logOptions, token);
            List<string> notes = [.. log?.Guesses ?? []];
            var documents = log is null ? body.Documents(table, notes.Add) : LoadedTrace.NoFile(RequestBody.LogSource);
            Func<Node, Answer> answer = root => prepared(new(root, overrides) { Log = log }, null, token);
            if (inSequence)
            {
                Document[] rows = log is null ? [.. documents] : throw RowSequence.BesideLog();
                answer = RowSequence.Answer(rows, overrides, tree => prepared(tree, null, token));
                documents = rows;
            }
            else if (operation.TakesSequence)
            {
                documents = RowSequence.Hinting(documents, overrides, notes.Add);
            }

            var reply = AnswerAll(documents, answer, format, token);
            return reply with { Notes = notes };
        };
    }

    // As in the command, a system that fails has its error in its place. Only where none is answered does the request
    // fail.
    private static Reply AnswerAll(
        IEnumerable<Document> documents,
        Func<Node, Answer> answer,
        string format,
        CancellationToken token
    )
    {
        using var results = new ResultLines(format);
        Failure? first = null;
        bool isList = false;
        bool isAnswered = false;
        foreach (var (index, document) in documents.Index())
        {
            token.ThrowIfCancellationRequested();
            isList |= index > 0 || document.IsItem;
            try
            {
                var result = ForecastAnswer.For(document, answer);
                results.Add(result.WriteJson, (result as ForecastAnswer)?.Forecast);
                isAnswered = true;
                isList = isList || result is SweepAnswer;
            }
            catch (Exception error)
                when (Failure.From(error, document) is { Cause: InputException or ConvergenceException } failure)
            {
                first ??= failure;
                results.AddError(failure, document);
            }
        }

        return isAnswered ? results.ToReply(isList, token) : throw first!.Cause;
    }

    private static Reply ToReply(Answer answer)
    {
        var json = writer ??= new();
        json.Clear();
        answer.WriteJson(json);
        json.EndLine();
        return Reply.Json(json.Written);
    }

    private static Reply Finish(PendingPrediction pending, CancellationToken token)
    {
        using var results = new ResultLines("json");
        results.Add(pending.Finish(token).WriteJson);
        return results.ToReply(isList: false, token);
    }

    private async Task AnswerAsync(HttpContext context, Operation operation, Setting[] known)
    {
        var given = new QuerySettings(context.Request, known, predictor);
        var body = await RequestBody.OpenAsync(
            context.Request,
            given.Has(Trace) ? RequestBody.MostForLogs : RequestBody.MostForSystems
        );
        await solvers.RunAsync(context, body, Prepare(operation, given, body));
    }

    private async Task PredictAsync(HttpContext context)
    {
        var body = await RequestBody.OpenAsync(context.Request, RequestBody.MostForSystems);
        string query = context.Request.QueryString.Value ?? "";
        if (body.IsWhole && recent.Find(query, body.Bytes) is { } known)
        {
            await known.SendAsync(context);
            return;
        }

        var given = new QuerySettings(context.Request, PredictSettings, predictor);
        var job = Prepare(Predict, given, body);
        var pending =
            !given.Has(ResultLines.Format) && !given.Has(RowSequence.Option) && body.AsOneJsonObject() is { } document
                ? PendingPrediction.Start(document, given)
                : null;
        Reply reply;
        if (pending?.AtOnce is { } answer)
        {
            // The learned model's answer is not worth a solver's thread.
            reply = ToReply(answer);
            await reply.SendAsync(context);
        }
        else
        {
            reply = await solvers.RunBriefAsync(context, body, pending is null ? job : token => Finish(pending, token));
        }

        recent.Keep(query, body.Bytes, reply);
    }
}
