using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>Reads the results that <c>vllm bench serve</c> and GuideLLM save.</summary>
internal sealed partial class BenchmarkJson(string source, Benchmark benchmark)
{
    private const double Millisecond = 1e-3;

    // Above this share of failures, the rate and the times describe different requests.
    private const double MostFailed = 0.05;

    // Each time's name in vLLM's results and in GuideLLM's, and the unit of the second.
    private static readonly (string Time, string Vllm, string Guide, double Unit)[] Times =
    [
        (LlmMetrics.FirstToken, "ttft", "time_to_first_token_ms", Millisecond),
        (LlmMetrics.TokenGap, "tpot", "inter_token_latency_ms", Millisecond),
        (LlmMetrics.Response, "e2el", "request_latency", 1),
    ];

    private static readonly string[] Percentiles = ["p90", "p95", "p99"];

    private int count;

    private string Place => $"{source}, run {count}";

    /// <summary>Whether the start of a file shows it to be one of these.</summary>
    public static bool IsRecognised(string start) => start.TrimStart() is ['{' or '[', ..] && Marks().IsMatch(start);

    /// <summary>Takes one result, a list of them, or several in a row as <c>--append-result</c> leaves them.</summary>
    /// <exception cref="InputException">It is not valid JSON, or lacks a field.</exception>
    public void Read(string text)
    {
        // Python writes numbers that JSON does not have.
        text = NotFinite()
            .Replace(
                text,
                match =>
                    match.Value[0] == '"' ? match.Value
                    : match.Value == "NaN" ? "null"
                    : "\"inf\""
            );
        var reader = new Utf8JsonReader(
            Encoding.UTF8.GetBytes(text),
            new()
            {
                AllowMultipleValues = true,
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
            }
        );
        try
        {
            while (reader.Read())
            {
                using var document = JsonDocument.ParseValue(ref reader);
                ReadAll(document.RootElement);
            }
        }
        catch (JsonException error)
        {
            throw new InputException("", "it is not valid JSON, or is cut short", error).At(
                $"{source}, line {error.LineNumber + 1}"
            );
        }
    }

    private static JsonElement? Find(JsonElement? element, params string[] path) =>
        path.Aggregate(
            element,
            (parent, key) =>
                parent is { ValueKind: JsonValueKind.Object } map && map.TryGetProperty(key, out var child)
                    ? child
                    : null
        );

    private static string? Text(JsonElement? element) =>
        element?.ValueKind == JsonValueKind.String ? element.Value.GetString() : null;

    private static double? Number(JsonElement? parent, params string[] path) =>
        Find(parent, path) switch
        {
            { ValueKind: JsonValueKind.Number } number => number.GetDouble(),
            var other when Text(other) is "inf" => double.PositiveInfinity,
            var other => NodeValues.TryParseNumber(Text(other), out double number) ? number : null,
        };

    private static double? Scv(JsonElement? list)
    {
        double[] lengths =
            list?.ValueKind == JsonValueKind.Array
                ? [.. list.Value.EnumerateArray().Select(item => Number(item) ?? 0).Where(length => length > 0)]
                : [];
        return lengths.Length == 0
            ? null
            : Math.Max(0, lengths.Average(n => n * n) / Math.Pow(lengths.Average(), 2) - 1);
    }

    // A time of 0 is one that the tool did not measure.
    private static Dictionary<string, double> Measured(Func<int, string, double?> figure) =>
        (
            from time in Times.Index()
            from statistic in Percentiles.Prepend("mean")
            let value = figure(time.Index, statistic)
            where value > 0
            select (statistic + time.Item.Time, value.Value)
        ).ToDictionary();

    [GeneratedRegex("\"(total_input_tokens|benchmarks|guidellm_version)\"\\s*:")]
    private static partial Regex Marks();

    [GeneratedRegex("\"(?>[^\"\\\\]+|\\\\.)*\"|-?Infinity|NaN")]
    private static partial Regex NotFinite();

    private void ReadAll(JsonElement element)
    {
        if ((Find(element, "benchmarks") ?? element) is { ValueKind: JsonValueKind.Array } list)
        {
            list.EnumerateArray().ToList().ForEach(ReadAll);
            return;
        }

        count++;
        if (Find(element, "metrics") is { } metrics)
        {
            ReadGuide(element, metrics);
        }
        else
        {
            ReadVllm(element);
        }
    }

    private double Needed(JsonElement parent, params string[] path) =>
        Number(parent, path)
        ?? throw new InputException(string.Join('.', path), "it is missing, or is no number").At(Place);

    private void ReadVllm(JsonElement run)
    {
        double completed = Needed(run, "completed");
        double rate = Needed(run, "request_rate");
        double? most = Number(run, "max_concurrency");
        if (
            IsLeftOut(
                completed,
                Number(run, "num_prompts") - completed,
                rate,
                most,
                Text(Find(run, "ramp_up_strategy"))
            )
        )
        {
            return;
        }

        // The gaps are gamma, with the burstiness as their shape.
        BenchmarkRun read = new(
            Place,
            rate,
            Needed(run, "total_input_tokens") / completed,
            Needed(run, "total_output_tokens") / completed,
            Measured((t, statistic) => Number(run, $"{statistic}_{Times[t].Vllm}_ms") * Millisecond)
        )
        {
            GapScv = 1 / (Number(run, "burstiness") ?? 1),
            PromptScv = Scv(Find(run, "input_lens")),
            OutputScv = Scv(Find(run, "output_lens")),
        };
        Add(read, most, Number(run, "request_throughput"));
    }

    private void ReadGuide(JsonElement run, JsonElement metrics)
    {
        var strategy =
            Find(run, "config", "strategy") ?? Find(run, "args", "strategy") ?? Find(run, "scheduler", "strategy");
        string? type = Text(Find(strategy, "type_"))?.Trim().ToLowerInvariant();
        if (type is not ("constant" or "poisson" or "synchronous" or "concurrent" or "throughput"))
        {
            benchmark.Notes.Add($"{Place} is left out: its strategy {Wording.Quote(type ?? "")} is not known.");
            return;
        }

        double rate = type is "constant" or "poisson" ? Needed(strategy!.Value, "rate") : double.PositiveInfinity;
        double? most =
            type == "synchronous" ? 1 : Number(strategy, type == "concurrent" ? "streams" : "max_concurrency");
        var totals = Find(metrics, "request_totals") ?? Find(run, "request_totals");
        if (
            IsLeftOut(
                Number(totals, "successful"),
                Number(totals, "errored"),
                rate,
                type == "throughput" ? null : most,
                null
            )
        )
        {
            return;
        }

        double Mean(string name) => Needed(metrics, name, "successful", "mean");
        double? Spread(string name) => Number(metrics, name, "successful", "variance") / Math.Pow(Mean(name), 2);
        double? Figure(int t, string statistic) =>
            Times[t].Unit
            * Number(
                Find(metrics, Times[t].Guide, "successful"),
                statistic == "mean" ? ["mean"] : ["percentiles", statistic]
            );

        BenchmarkRun read = new(Place, rate, Mean("prompt_token_count"), Mean("output_token_count"), Measured(Figure))
        {
            GapScv = type == "poisson" ? 1 : 0,
            PromptScv = Spread("prompt_token_count"),
            OutputScv = Spread("output_token_count"),
        };
        Add(read, most, Number(metrics, "requests_per_second", "successful", "mean"));
    }

    private bool IsLeftOut(double? completed, double? failed, double rate, double? most, string? ramp)
    {
        string? reason =
            completed == 0 || failed > MostFailed * (completed + failed) ? "over 5% of its requests failed"
            : ramp is not null ? "its rate was ramped up"
            : double.IsInfinity(rate) && most is null ? "its requests were all sent at once, at no rate"
            : null;
        if (reason is not null)
        {
            benchmark.Notes.Add($"{Place} is left out: {reason}.");
        }

        return reason is not null;
    }

    // Clients that wait for each other send in waves, which a first token feels and the mean gap does not.
    private void Add(BenchmarkRun run, double? most, double? throughput)
    {
        double? gap = run.Measured.TryGetValue(LlmMetrics.MeanTokenGapField, out double mean) ? mean : null;
        if (!(run.Rate * (gap ?? 1e-9) * run.Output > 0.8 * most))
        {
            benchmark.Add(run);
        }
        else if (gap is not null && throughput > 0)
        {
            benchmark.Notes.Add(
                "Of a run that was limited by its number of clients, only the mean time per token is used."
            );
            benchmark.Add(
                run with
                {
                    Rate = throughput.Value,
                    GapScv = 0,
                    Measured = new() { [LlmMetrics.MeanTokenGapField] = mean },
                }
            );
        }
    }
}
