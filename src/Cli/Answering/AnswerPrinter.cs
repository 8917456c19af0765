using System.Text;
using Surrogate.Inference;

namespace Surrogate.Cli;

/// <summary>Answers a file's systems, and prints each result or error in the file's order.</summary>
/// <param name="terminal">Where results and errors go.</param>
/// <param name="meter">Told how far the whole file is.</param>
/// <param name="asJson">JSON Lines, else reports.</param>
/// <param name="file">Takes the results in place of the reports, and beside any JSON.</param>
internal sealed class AnswerPrinter(Terminal terminal, ProgressMeter meter, bool asJson, ResultFile? file = null)
{
    // A program that reads only standard output must never be blocked by a full standard error.
    private const int MostErrorsRepeated = 10;

    [ThreadStatic]
    private static JsonWriter? writer;

    private int forewarnings;

    private readonly int width = asJson ? 0 : terminal.Width;
    private readonly HeldRows held = new();
    private readonly RepeatedFaults faults = new();
    private long printed;
    private long failed;
    private long told;
    private double printedShare;
    private int status;
    private Answer? first;

    /// <returns>The exit status.</returns>
    public int Print(
        IEnumerable<Document> documents,
        Func<Node, IProgress<double>?, Answer> answer,
        int threads,
        CancellationToken token
    )
    {
        Outcome Work(Document document, long position)
        {
            try
            {
                var progress = new SystemProgress(this, document, position);
                var result = ForecastAnswer.For(document, root => answer(root, progress));
                return asJson || file is not null
                    ? new(document, JsonLine(result.WriteJson), null)
                    {
                        Forecast = (result as ForecastAnswer)?.Forecast,
                    }
                    : new(document, Encoding.UTF8.GetBytes(result.ToReport(width)), null, result.Row)
                    {
                        Answer = result,
                    };
            }
            catch (Exception error) when (!token.IsCancellationRequested)
            {
                var failure = Failure.From(error, document);
                return new(document, asJson ? JsonLine(json => Answer.WriteError(json, failure.Message)) : [], failure);
            }
        }

        meter.Report(0);
        new OrderedParallel<Document, Outcome>(documents.GetEnumerator(), Work, Emit, terminal.Flush).Run(
            threads,
            token
        );
        terminal.Write(held.ToText(width));

        // Weighing the assumptions takes longer than an answer, so it is done only for a system that comes alone.
        if (printed == 1 && first?.Assumptions is { } assumptions)
        {
            terminal.Write(Encoding.UTF8.GetBytes(assumptions.ToText(width, token)));
        }

        foreach (string message in faults.Untold())
        {
            Tell(message);
        }

        if (failed > 0 && printed > 1)
        {
            terminal.Error($"{failed} of {printed} systems failed");
        }

        if (file is not null)
        {
            Save(file, token);
        }

        return status;
    }

    private static byte[] JsonLine(Action<JsonWriter> write)
    {
        var json = writer ??= new();
        json.Clear();
        write(json);
        json.EndLine();
        return json.Written.ToArray();
    }

    // A run that answers nothing must not replace an earlier one's results.
    private void Save(ResultFile results, CancellationToken token)
    {
        if (failed == printed)
        {
            terminal.Error($"{results.Name} was not written, since no system was answered");
            return;
        }

        results.Save(token);
        if (!asJson)
        {
            string rows = results.Count == 1 ? "1 row" : $"{results.Count} rows";
            terminal.Write(Encoding.UTF8.GetBytes($"Wrote {rows} to {Wording.Printable(results.Name)}.\n"));
        }
    }

    private void Emit(Outcome outcome)
    {
        file?.Add(
            outcome.Failure is { Message: var message }
                ? JsonLine(json => Answer.WriteError(json, message, outcome.Document.FindName()))
                : outcome.Output,
            outcome.Forecast
        );
        first = printed == 0 ? outcome.Answer : null;
        if (asJson || (file is null && !held.Take(outcome.Row, outcome.Answer, outcome.Output)))
        {
            terminal.Write(!asJson && outcome.Failure is null && printed > failed ? "\n"u8 : []);
            terminal.Write(outcome.Output);
        }

        if (outcome.Failure is { } failure)
        {
            status = status == ExitStatus.Failed ? status : failure.Status;
            failed++;
            if (faults.Add(outcome.Document, failure.Message))
            {
                Tell(failure.Message);
            }
        }

        printedShare = outcome.Document.Share;
        Volatile.Write(ref printed, printed + 1);
        meter.Report(printedShare);
    }

    private void Tell(string error)
    {
        if (++told <= MostErrorsRepeated || !asJson)
        {
            terminal.Error(error);
        }
    }

    private void Expect(string activity, double seconds)
    {
        if (Interlocked.Increment(ref forewarnings) <= MostErrorsRepeated)
        {
            meter.Expect(activity, seconds);
        }
    }

    private void ReportWithin(Document document, long position, double share)
    {
        if (!meter.IsVisible || position != Volatile.Read(ref printed))
        {
            return;
        }

        // A pipe has no known length, so there each system is a job of its own.
        if (double.IsNaN(document.Share))
        {
            meter.Report($"System {position + 1}", share);
        }
        else
        {
            meter.Report(printedShare + share * (document.Share - printedShare));
        }
    }

    private sealed record Outcome(Document Document, byte[] Output, Failure? Failure, AnswerRow? Row = null)
    {
        public ForecastRow? Forecast { get; init; } = Document.Forecast;

        /// <summary>Null where it failed, or is given only as JSON.</summary>
        public Answer? Answer { get; init; }
    }

    private sealed class SystemProgress(AnswerPrinter printer, Document document, long position)
        : IProgress<double>,
            IForewarned
    {
        public void Expect(string activity, double seconds) => printer.Expect(activity, seconds);

        public void Report(double value) => printer.ReportWithin(document, position, value);
    }
}
