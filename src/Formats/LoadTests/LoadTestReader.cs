using static Surrogate.Solvers.Require;

namespace Surrogate.Formats;

/// <summary>The throughput that a system gave at each of several concurrencies.</summary>
/// <param name="Points">Throughputs are per second.</param>
/// <param name="Notes">How the table was read.</param>
/// <param name="Warnings">What the table shows to be wrong with the test.</param>
internal sealed record LoadTest(
    IReadOnlyList<(double Concurrency, double Throughput)> Points,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Warnings
);

/// <summary>Reads a load test's table, which has a row for each run.</summary>
/// <param name="rows">The table.</param>
/// <param name="concurrencyName">The header of the concurrency; null to look for a usual one.</param>
/// <param name="throughputName">Likewise, of the throughput.</param>
internal sealed class LoadTestReader(RowReader rows, string? concurrencyName, string? throughputName)
{
    public const string ConcurrencyOption = "--concurrency";
    public const string ThroughputOption = "--throughput";

    private const int MostRows = 100_000;

    // By Little's law, throughput times response is the number in service. Below this share, users were pausing.
    private const double LeastInService = 0.8;

    private static readonly string[] Concurrencies =
    [
        "concurrency",
        "concurrencylevel",
        "concurrentrequests",
        "concurrentusers",
        "inflight",
        "threads",
        "clients",
        "connections",
        "users",
        "usercount",
        "vus",
        "virtualusers",
        "workers",
        "processors",
        "load",
        "n",
    ];

    private static readonly string[] PerSecond = ["rps", "qps", "tps", "throughputrps"];
    private static readonly string[] Throughputs = ["throughput", "tput", .. PerSecond];
    private static readonly string[] Counted = ["requests", "reqs", "req", "transactions", "queries", "ops", "jobs"];
    private static readonly string[] Responses = ["latency", "response", "responsetime"];
    private static readonly string[] Averages = ["mean", "avg", "average"];

    private readonly ColumnTitle[] titles = [.. rows.Header.Select(ColumnTitle.Parse)];

    /// <summary>Whether the headers alone show it to be a load test.</summary>
    public bool IsRecognised => FindConcurrency() >= 0 && FindThroughput() >= 0;

    /// <exception cref="InputException">A column is missing, or a value is no number of 0 or more.</exception>
    public LoadTest Read()
    {
        int concurrency = Column(ConcurrencyOption, concurrencyName, FindConcurrency(), ofTwo: 0);
        int throughput = Column(ThroughputOption, throughputName, FindThroughput(), ofTwo: 1);
        if (concurrency == throughput)
        {
            throw new InputException(
                "",
                $"one column cannot be both; name them with {ConcurrencyOption} and {ThroughputOption}"
            ).At(rows.Source);
        }

        int response = Array.FindIndex(titles, IsMeanResponse);
        List<(double, double)> points = [];
        List<double> inService = [];
        bool isUnitGuessed = false;
        int idle = 0;
        while (rows.Read())
        {
            try
            {
                RequireSoundRow(points.Count);
                double count = Number(concurrency);
                double rate = Rate(throughput, ref isUnitGuessed);
                if (count == 0 || rate == 0)
                {
                    idle++;
                    continue;
                }

                points.Add((count, rate));
                if (response >= 0 && rows.Values.TryNumber(rows[response], response, out double time))
                {
                    inService.Add(rate * time * Seconds(titles[response].Unit!) / count);
                }
            }
            catch (InputException error)
            {
                throw error.At(rows.Place);
            }
        }

        string[] notes =
        [
            $"It is read as a load test: the concurrency is column {Quoted(concurrency)}, and the throughput is "
                + Quoted(throughput)
                + (isUnitGuessed ? ", taken to be per second. A header such as 'throughput/min' says otherwise." : "."),
            .. idle > 0 ? [$"Rows with nothing running are left out: {idle}."] : Array.Empty<string>(),
        ];
        return new(points, notes, [.. Pauses(inService)]);
    }

    private static IEnumerable<string> Pauses(List<double> inService)
    {
        if (inService.Count > 0 && inService.Min() is < LeastInService and var least)
        {
            yield return $"The responses show that as few as {100 * least:0}% of the users had a "
                + "request in service, so "
                + "they paused between requests, and the speed and the service are wrong. "
                + "Give the throughput times the mean response as the concurrency.";
        }
    }

    private static double Seconds(string unit) => TimeUnit.Find(unit)!.Nanoseconds / TimeUnit.Second.Nanoseconds;

    private static bool IsMeanResponse(ColumnTitle title) =>
        title.Unit is { } unit
        && TimeUnit.Find(unit) is not null
        && Responses.Contains(string.Concat(title.Words.Except(Averages)));

    private void RequireSoundRow(int read)
    {
        if ((rows.Flaw ?? (read < MostRows ? null : $"a load test may have {MostRows} rows at most")) is { } problem)
        {
            throw new InputException("", problem);
        }
    }

    private string Quoted(int column) => Wording.Quote(rows.Header[column]);

    // The list is in order of preference. The title of "VUs" ends in a unit, so the header itself counts too.
    private int FindConcurrency() =>
        Concurrencies
            .Select(key => Enumerable.Range(0, titles.Length).FirstOrDefault(i => IsNamed(i, key), -1))
            .FirstOrDefault(i => i >= 0, -1);

    private bool IsNamed(int column, string key) =>
        titles[column].Key == key || rows.Header[column].Equals(key, StringComparison.OrdinalIgnoreCase);

    private int FindThroughput() =>
        Array.FindIndex(
            titles,
            title =>
                Throughputs.Contains(title.Key)
                || (title.IsRate && (Counted.Contains(title.Key) || title.Words is ["throughput", _]))
        );

    private int Column(string option, string? name, int usual, int ofTwo)
    {
        int named = rows.Header.ToList().FindIndex(header => header.Equals(name, StringComparison.OrdinalIgnoreCase));
        int column =
            name is not null ? named
            : usual >= 0 ? usual
            : titles.Length == 2 ? ofTwo
            : -1;
        return column >= 0
            ? column
            : throw new InputException(
                option,
                (name is null ? "no column has a usual name for it" : $"there is no column {Wording.Quote(name)}")
                    + $"; name one of {Wording.Some([.. rows.Header.Select(Wording.Quote)], 12)}"
            ).At(rows.Source);
    }

    private double Number(int column) =>
        rows.Values.TryNumber(rows[column], column, out double number)
            ? Checked(column, number)
            : throw NoNumber(column);

    private double Checked(int column, double number) =>
        number == 0 ? 0 : Between(rows.Header[column], number, 1e-9, 1e15);

    private double Rate(int column, ref bool isUnitGuessed)
    {
        if (rows.Values.TryNumber(rows[column], column, out double number))
        {
            var title = titles[column];
            isUnitGuessed |= !title.IsRate && !PerSecond.Contains(title.Key);
            return Checked(column, number) / (title.IsRate ? Seconds(title.Unit!["per ".Length..]) : 1);
        }

        return
            Quantity.Parse(rows.Values.Plain(rows[column], column)) is { Unit: ['/', .. var unit] } rate
            && TimeUnit.Find(unit) is not null
            ? Checked(column, rate.Number) / Seconds(unit)
            : throw NoNumber(column);
    }

    private InputException NoNumber(int column) =>
        new(
            "",
            rows[column].IsEmpty
                ? $"column {Quoted(column)} is empty; fill it, or remove the row"
                : $"{Wording.Quote(rows[column].ToString())} in column {Quoted(column)} is no number"
        );
}
