namespace Surrogate.Native;

/// <summary>Fits a log, a load test or an LLM benchmark. The reply's <c>fit</c> is what the HTTP API gives.</summary>
internal sealed class FitCall(Request request, Reply reply)
{
    private readonly KeywordSettings given = new(
        request.Keywords,
        [.. FitRequest.Options, LlmFitRequest.Kind, .. LoadTestRequest.Options],
        FitRequest.Set,
        makesSystem: false
    );

    public void Run(CancellationToken token)
    {
        var json = new JsonWriter();
        Fit(request.Logs, token)(json);
        string report = System.Text.Encoding.UTF8.GetString(json.Written);
        using var parsed = JsonDocument.Parse(report);
        IEnumerable<string> Texts(string name) =>
            parsed.RootElement.TryGetProperty(name, out var list)
                ? list.EnumerateArray().Select(text => text.GetString()!)
                : [];

        reply.Notes.AddRange(Texts("notes"));
        reply.Warnings.AddRange(Texts("warnings"));
        reply.Finish(header => header.Raw("fit", report), []);
    }

    // A pipe can be read only once, and has no length.
    private static bool IsLoadTest(LoadTestRequest test, LogInput input)
    {
        if (File.Exists(input.Source) && new FileInfo(input.Source).Length == 0)
        {
            return false;
        }

        using var stream = input.Open();
        return stream.CanSeek && test.Recognises(stream);
    }

    private Action<JsonWriter> Fit(LogInput[] inputs, CancellationToken token)
    {
        if (new LlmFitRequest(given) is { IsAsked: true } llm)
        {
            return llm.Fit(inputs, null, token).WriteJson;
        }

        var test = new LoadTestRequest(given);
        if (inputs is [var only] && (test.IsAsked || IsLoadTest(test, only)))
        {
            using var stream = only.Open();
            return test.Fit(stream, only.Source).WriteJson;
        }

        var fit = test.IsAsked
            ? throw new InputException("", "a load test is one table; give one file")
            : new FitRequest(given);
        var log = LogReader.Read(inputs, LogSettings.Read(given), null, token);
        if (!fit.HasPeriods)
        {
            return fit.Fit(log, log.Source, null, token).WriteJson;
        }

        reply.Notes.AddRange([.. log.Guesses, .. FitRequest.Notes(log)]);
        return fit.FitPeriods(log, null, token).WriteJson;
    }
}
