using System.Globalization;
using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>Reads a benchmark's table, which has a row for each run.</summary>
internal sealed partial class BenchmarkTable(RowReader rows)
{
    private static readonly string[] Rates = ["rate", "requestrate", "arrivalrate", "rps", "qps", "raterps"];
    private static readonly string[] Counted = ["requests", "req", "reqs", "ratereq", "raterequests"];

    private readonly ColumnTitle[] titles = [.. rows.Header.Select(ColumnTitle.Parse)];

    /// <summary>Whether the headers are those of runs, and not of single requests.</summary>
    public bool IsRecognised =>
        titles.Any(title =>
            IsRate(title) || (FieldOf(title) is not null && Figure().Match(title.Key).Groups["of"].Success)
        );

    /// <exception cref="InputException">A column is missing, or a value is no number above 0.</exception>
    public void ReadInto(Benchmark benchmark)
    {
        int rate = Column("rate", IsRate);
        int prompt = Column(LlmReader.Prompt, title => TokenColumns.IsPrompt(title.Key));
        int output = Column(LlmReader.Output, title => TokenColumns.IsOutput(title.Key));
        var times = TimeColumns();
        string[] unused =
        [
            .. rows
                .Header.Where(
                    (name, i) => name.Length > 0 && i != rate && i != prompt && i != output && !times.ContainsValue(i)
                )
                .Select(Wording.Quote),
        ];
        if (unused.Length > 0)
        {
            benchmark.Notes.Add($"These columns are not used: {Wording.Some(unused, 12)}.");
        }

        while (rows.Read())
        {
            BenchmarkRun run;
            try
            {
                run = rows.Flaw is { } flaw
                    ? throw new InputException("", flaw)
                    : new(
                        rows.Place,
                        Rate(rate),
                        Tokens(prompt),
                        Tokens(output),
                        times
                            .Where(time => !IsMissing(time.Value))
                            .ToDictionary(time => time.Key, time => Time(time.Value))
                    );
            }
            catch (InputException error)
            {
                throw error.At(rows.Place);
            }

            benchmark.Add(run);
        }
    }

    private static bool IsRate(ColumnTitle title) =>
        Rates.Contains(title.Key) || (title.IsRate && Counted.Contains(title.Key));

    // A percentile of the inter-token latency is over single gaps, where ours is over requests.
    private static string? FieldOf(ColumnTitle title)
    {
        var match = Figure().Match(title.Key);
        string statistic = match.Groups["of"].Value;
        string? prefix =
            statistic is "" or "mean" or "avg" or "average" ? "mean"
            : PercentileReader.Percent(statistic) is >= 1 and < 100 and var percent ? Percentile.Prefix(percent)
            : null;
        return !match.Success || prefix is null || (match.Groups["single"].Success && prefix != "mean") ? null
            : match.Groups["first"].Success ? prefix + LlmMetrics.FirstToken
            : match.Groups["response"].Success ? prefix + LlmMetrics.Response
            : prefix + LlmMetrics.TokenGap;
    }

    private static double Seconds(string unit) => TimeUnit.Find(unit)!.Nanoseconds / TimeUnit.Second.Nanoseconds;

    [GeneratedRegex(
        @"^(?<of>mean|avg|average|median|p\d{1,6})?"
            + "((?<first>(timeto)?firsttoken|ttft)|tokengap|tpot|timeper(output)?token|(?<single>itl|intertokenlatency)"
            + "|(?<response>response(time)?|e2el?|(e2e|request)?latency))"
            + @"(?<of>mean|avg|average|median|p\d{1,6})?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Figure();

    private Dictionary<string, int> TimeColumns()
    {
        Dictionary<string, int> times = [];
        foreach (
            var (column, title) in titles
                .Index()
                .OrderBy(each => Figure().Match(each.Item.Key).Groups["single"].Success)
        )
        {
            if (FieldOf(title) is { } field)
            {
                times.TryAdd(field, column);
            }
        }

        return times.Count > 0
            ? times
            : throw Missing("a measured time, such as meanFirstToken, meanTokenGap or p95Response");
    }

    private int Column(string name, Predicate<ColumnTitle> fits) =>
        Array.FindIndex(titles, fits) is >= 0 and var column ? column : throw Missing(name);

    private InputException Missing(string what) =>
        new InputException(
            "",
            $"no column gives {what}. The columns are {Wording.Some([.. rows.Header.Select(Wording.Quote)], 12)}"
        ).At(rows.Source);

    private bool IsMissing(int column) =>
        rows[column].IsAbsent()
        || rows[column].ToString().ToUpper(CultureInfo.InvariantCulture) is "NA" or "N/A" or "NAN" or "NULL" or "#N/A";

    // Nobody benchmarks a mean of 1.024 tokens.
    private double Tokens(int column) =>
        !rows.Values.TryNumber(rows[column], column, out double number) ? throw Unreadable(column, "number")
        : double.IsInteger(number) || rows[column].ToString().Trim() is not [_, '.' or ',', _, _, _] ? number
        : throw new InputException(
            rows.Header[column],
            $"{Wording.Quote(rows[column].ToString())} may be in thousands; write it with no separator"
        );

    private double Rate(int column) =>
        rows.Values.TryNumber(rows[column], column, out double number)
            ? number / (titles[column].IsRate ? Seconds(titles[column].Unit!["per ".Length..]) : 1)
        : Quantity.Parse(rows.Values.Plain(rows[column], column)) is { Unit: ['/', .. var unit] } rate
        && TimeUnit.Find(unit) is not null
            ? rate.Number / Seconds(unit)
        : throw Unreadable(column, "rate");

    private double Time(int column) =>
        rows.Values.TryNumber(rows[column], column, out double number)
            ? number * (titles[column].Unit is { } unit && TimeUnit.Find(unit) is not null ? Seconds(unit) : 1)
        : rows.Values.TryDuration(rows[column], column, out double seconds) ? seconds
        : throw Unreadable(column, "time");

    private InputException Unreadable(int column, string wanted) =>
        new(
            rows.Header[column],
            rows[column].IsEmpty
                ? "it is empty; fill it, or remove the row"
                : $"{Wording.Quote(rows[column].ToString())} is no {wanted}"
        );
}
