using System.Collections.Concurrent;

namespace Surrogate.Native;

/// <summary>Runs one operation on each of a request's systems.</summary>
internal sealed class SystemsCall(Operation operation, Request request, Reply reply)
{
    private readonly KeywordSettings given = new(
        request.Keywords,
        [
            .. operation.Options,
            .. operation is SolveOperation or SimulateOperation ? [] : (Setting[])[KeywordSettings.Model],
            .. operation.TakesSequence ? [RowSequence.Option] : (Setting[])[],
            .. operation.Replays ? LogSettings.All : [],
        ],
        Settings.Set,
        makesSystem: !request.HasSystems
    );

    private readonly bool keepsErrors = request.KeepsErrors;
    private readonly ResultFrame? frame = request.WantsColumns ? new() : null;

    public void Run(CancellationToken token)
    {
        var overrides = given.Overrides();
        var prepared = operation.Prepare(given);
        using var file = request.Path is { } path ? InputFile.Open(path) : null;
        var documents = Documents(file);
        LoadedLog? log = null;
        if (request.Logs is [_, ..] logs)
        {
            // The kind of system decides what a log is read for.
            documents = [.. documents];
            var options = LogSettings.Read(given, LoadedLlmTrace.IsAsked(documents, overrides));
            log = LogReader.Read(logs, options, null, token);
            reply.Notes.AddRange(log.Guesses);
        }
        else if (Array.Find(LogSettings.All, given.Has) is { } stray)
        {
            throw new InputException(stray.Name, "it describes a log; give the log as trace");
        }

        if (given.Has(RowSequence.Option))
        {
            Document[] rows = log is null ? [.. documents] : throw RowSequence.BesideLog();
            var next = RowSequence.Answer(rows, overrides, tree => prepared(tree, null, token));
            Finish(AnswerAll(rows, next, threads: 1, token));
            return;
        }

        // Quick answers are worked on side by side. A slow one uses the threads itself.
        bool isQuick = operation is PredictOperation or SizeOperation;
        Finish(
            AnswerAll(
                operation.TakesSequence ? RowSequence.Hinting(documents, overrides, reply.Warnings.Add) : documents,
                root => prepared(new(root, overrides) { Log = log }, null, token),
                isQuick && request.HasSystems && request.System is null ? given.ThreadCount : 1,
                token
            )
        );
    }

    private IEnumerable<Document> Documents(FileStream? file)
    {
        var options = TableSettings.Read(given);
        if (file is not null)
        {
            return SystemReader.Documents(file, request.Path!, reply.Warnings.Add, options);
        }

        if (request.Frame is { } table)
        {
            return SystemTable.Read(
                () => RowReader.Of(new FrameRows(table), FrameRows.Source, options),
                SystemReader.Readers,
                reply.Warnings.Add
            );
        }

        return request.Systems is { } list
            ? list.EnumerateArray().Select((each, i) => Document.FromJson(Request.BytesOf(each), $"systems[{i}]", 0, 1))
            : [Document.FromJson(request.System is { } one ? Request.BytesOf(one) : given.SystemJson, "", 0, 1)];
    }

    // In order, up to the first failure unless errors are kept.
    private Outcome[] AnswerAll(
        IEnumerable<Document> documents,
        Func<Node, Answer> answer,
        int threads,
        CancellationToken token
    )
    {
        List<Outcome> all = [];
        Parallel.ForEach(
            Partitioner.Create(documents, EnumerablePartitionerOptions.NoBuffering),
            new() { MaxDegreeOfParallelism = threads, CancellationToken = token },
            () => (Json: new JsonWriter { Diverted = frame is null ? null : [] }, Done: new List<Outcome>()),
            (document, loop, position, own) =>
            {
                var outcome = AnswerOne(document, position, answer, own.Json);
                own.Done.Add(outcome);
                if (outcome.Failure is not null && !keepsErrors)
                {
                    loop.Break();
                }

                return own;
            },
            own =>
            {
                lock (all)
                {
                    all.AddRange(own.Done);
                }
            }
        );
        token.ThrowIfCancellationRequested();
        return [.. all.OrderBy(outcome => outcome.Position)];
    }

    private Outcome AnswerOne(Document document, long position, Func<Node, Answer> answer, JsonWriter json)
    {
        Failure? failure = null;
        json.Clear();
        json.Diverted?.Clear();
        try
        {
            ForecastAnswer.For(document, answer).WriteJson(json);
        }
        catch (Exception error)
        {
            failure = Failure.From(error, document);
            json.Clear();
            json.Diverted?.Clear();
            Answer.WriteError(json, KeywordSettings.Reword(failure.Message), document.FindName());
        }

        json.EndLine();
        return new(position, document.IsRow ? document.Line - 1 : position, document.IsItem, failure)
        {
            Lines = frame is null ? json.Written.ToArray() : [],
            Rows = frame?.ToRows(json) ?? [],
        };
    }

    private void Finish(Outcome[] outcomes)
    {
        bool isBatch = request.Systems is not null || request.Frame is not null || outcomes is not [{ IsItem: false }];
        if (!keepsErrors && Array.Find(outcomes, outcome => outcome.Failure is not null) is { } failed)
        {
            reply.Fail(
                failed.Failure!,
                !isBatch ? null
                    : request.Frame is null ? failed.Position
                    : failed.Row
            );
        }
        else if (frame is null)
        {
            reply.Finish(
                json =>
                {
                    json.Flag("isBatch", isBatch);
                    json.StartList("lengths");
                    foreach (var outcome in outcomes)
                    {
                        WriteLengths(json, outcome.Lines);
                    }

                    json.EndList();
                },
                outcomes.Select(outcome => outcome.Lines)
            );
        }
        else
        {
            ResultFrame.Send(
                [.. outcomes.SelectMany(outcome => outcome.Rows)],
                outcomes.SelectMany(outcome => Enumerable.Repeat(outcome.Row, outcome.Rows.Length)),
                reply
            );
        }
    }

    // A sweep has a line for each point.
    private static void WriteLengths(JsonWriter json, ReadOnlySpan<byte> lines)
    {
        for (int length; (length = lines.IndexOf((byte)'\n') + 1) > 0; lines = lines[length..])
        {
            json.Figure(null, length);
        }
    }

    /// <param name="Position">Among the systems, from 0.</param>
    /// <param name="Row">Among a table's rows, of which some may be no systems.</param>
    /// <param name="IsItem">Whether it came from a list or a table, even as the only one.</param>
    /// <param name="Failure">Null where it was answered.</param>
    private sealed record Outcome(long Position, long Row, bool IsItem, Failure? Failure)
    {
        public required byte[] Lines { get; init; }

        public required ResultFrame.Row[] Rows { get; init; }
    }
}
