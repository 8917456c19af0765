using System.Globalization;
using static Surrogate.Application.ResultText;

namespace Surrogate.Application;

/// <summary>A queue's result for someone who knows no queueing theory.</summary>
internal sealed class QueueReport(QueueSystem system, QueueResult result, TimeUnit? unit, double lossLimit, Nouns nouns)
{
    private static readonly Row[] Rows =
    [
        new(QueueField.MeanResponse, "Average response", Figures.Time),
        new(QueueField.OnTimeProbability, "Finish within", (value, interval, _) => Figures.Share(value, interval)),
        new(QueueField.MeanWait, "Average wait", Figures.Time),
        new(QueueField.WaitProbability, "Have to wait", (value, interval, _) => Figures.Share(value, interval)),
        new(QueueField.ServiceLevel, "Start within", (value, interval, _) => Figures.Share(value, interval)),
        new(QueueField.LossProbability, "Lost, never served", (value, interval, _) => Figures.Share(value, interval)),
        new(QueueField.AbandonProbability, "  gave up waiting", (value, interval, _) => Figures.Share(value, interval)),
        new(QueueField.FailureProbability, "No answer in time", (value, interval, _) => Figures.Share(value, interval)),
        new(QueueField.MeanAttempts, "Attempts for each", (value, interval, _) => Figures.Count(value, interval)),
        new(QueueField.Throughput, "Served", Figures.Rate),
        new(QueueField.MeanInQueue, "Number waiting", (value, interval, _) => Figures.Count(value, interval)),
        new(QueueField.MeanBusy, "Number in service", (value, interval, _) => Figures.Count(value, interval)),
    ];

    /// <summary>The figures that matter most, in a sentence, and where there are periods the worst of them.</summary>
    public static string? Opening(QueueResult result, Phrases phrases)
    {
        QueueField[] times =
            phrases.Nouns == Nouns.CallCentre
                ? [QueueField.MeanWait]
                : [QueueField.MeanResponse, QueueField.P99Response];
        QueueField[] fields =
        [
            QueueField.ServiceLevel,
            QueueField.OnTimeProbability,
            .. times,
            QueueField.LossProbability,
            QueueField.FailureProbability,
        ];
        string? sentence = phrases.Sentence([
            (DrainMetrics.TimeField, result.Drain?.DrainTime),
            .. fields.Select(field => (field.Name(), result.Overall[field])),
        ]);
        if (result.Periods.Count < 2 || !result.Periods.Any(period => period.Overall.MeanWait > 0))
        {
            return sentence;
        }

        var (p, worst) = result.Periods.Index().MaxBy(each => each.Item.Overall.MeanWait ?? 0);
        return $"{sentence} The wait is longest in {PeriodTable.Label(worst, p)}: "
            + $"{Figures.Time(worst.Overall.MeanWait!.Value, null, phrases.Unit)} on average.";
    }

    public string ToText(int width)
    {
        var text = new ResultText(result, unit, width);
        text.Open(Heading(), result.Overall.HasIntervals);
        if (result.Drain is { } drain)
        {
            text.Report.Paragraph(PeriodTable.Draining(drain, unit));
        }

        text.Report.Table(Table());
        if (result.Periods.Count > 0)
        {
            text.Report.Table(PeriodTable.Rows(result.Periods, unit));
        }

        if (result.Overall.HasParts)
        {
            text.Report.BlankLine();
            text.Report.Paragraph(
                "The system was fitted to a log, so its intervals have two parts. The model's is how far it was from "
                    + "the log's replay. The log's is how far another log of that length may be; "
                    + "a longer log narrows it."
            );
            text.Report.Table(Parts());
        }

        if (result.Overall.Distribution is { } distribution)
        {
            text.DistributionTable("Number in the system", distribution);
        }

        return text.Close(
            system.Has(Traits.Speed)
                ? "A response is the wait plus the service, which sharing slows."
                : "A response is the wait plus the service."
        );
    }

    private static string Verdict(QueueMetrics metrics) =>
        metrics.Reliable switch
        {
            true => "yes",
            false => "NO",
            null => "-",
        };

    private string Heading()
    {
        string room = system.Buffer switch
        {
            null => "no limit on the queue",
            0 => "no room to wait",
            { } places => $"room for {Whole(places)} to wait",
        };
        var fleet = system.Fleet;
        string busy = fleet.Speed is { Cores: null }
            ? $"at {Figures.Share(result.Utilization)} of the peak speed"
            : $"busy {Figures.Share(result.Utilization)} of the time";
        string each = fleet.Replicas > 1 && system.Buffer > 0 ? " for each" : "";
        string span =
            result.Periods.Count > 0
                ? Counted(result.Periods.Count, "period") + (system.Repeat ? " in a cycle" : "")
                : Capacity();
        return $"{span}, {busy}{(system.HasThreadLimit ? $", with {room}{each}" : "")}."
            + (fleet.Replicas > 1 ? $" The balancer is {FleetReader.Balancers[(int)fleet.Balancer]}." : "")
            + (system.Has(Traits.Preemption) ? " Higher classes interrupt lower ones." : "");
    }

    private string Capacity()
    {
        var fleet = system.Fleet;
        string threads = system.HasThreadLimit
            ? Counted(system.Servers, fleet.Speed is null ? nouns.Server : "thread")
            : "any number of threads";
        string replica = fleet.Speed?.Cores is { } cores
            ? $"{threads} on {Require.Show(cores)} {(cores == 1 ? "core" : "cores")}"
            : threads;
        return fleet.Replicas > 1
            ? $"{Counted(fleet.Replicas, "replica")} of {replica}"
            : char.ToUpperInvariant(replica[0]) + replica[1..];
    }

    private List<string[]> Table()
    {
        QueueMetrics[] columns = result.Classes.Count == 1 ? [result.Classes[0]] : [.. result.Classes, result.Overall];
        string[] header = new string[columns.Length];
        for (int k = 0; k < header.Length; k++)
        {
            bool isOverall = k == result.Classes.Count || header.Length == 1;
            header[k] = Wording.Shorten(columns[k].Name ?? (isOverall ? "overall" : $"class {k}"), LongestName);
        }

        List<string[]> rows =
        [
            ["", .. header],
        ];
        foreach (var row in Rows.SelectMany(WithPercentiles))
        {
            if (Array.Exists(columns, metrics => metrics.Has(row.Key)))
            {
                rows.Add([Label(row), .. Array.ConvertAll(columns, metrics => Cell(row, metrics))]);
            }
        }

        string limit = (100 * lossLimit).ToString("g6", CultureInfo.InvariantCulture);
        if (result.Overall.LossProbability is not 0)
        {
            rows.Add([$"Loses under {limit}%", .. Array.ConvertAll(columns, Verdict)]);
        }

        return rows;
    }

    private List<string[]> Parts()
    {
        List<string[]> rows =
        [
            ["", "the model's part", "the log's part"],
        ];
        foreach (var row in WithPercentiles(Rows[0]))
        {
            if (result.Overall.PartsOf(row.Key) is var (model, log))
            {
                string Ends(Interval part) => $"{row.Show(part.Low, null, unit)} to {row.Show(part.High, null, unit)}";

                rows.Add([Label(row), Ends(model), Ends(log)]);
            }
        }

        return rows;
    }

    // A time's percentiles stand below its mean. LINQ over the keys would be compiled at each start, which shows.
    private List<Row> WithPercentiles(Row row)
    {
        List<Row> rows = [];
        foreach (var field in QueueFields.All)
        {
            Add(field);
        }

        var asked = result.Overall.AskedKeys;
        for (int i = 0; i < asked.Count; i++)
        {
            Add(asked[i]);
        }

        rows.Sort((one, other) => one.Key.Percent!.Value.CompareTo(other.Key.Percent!.Value));
        rows.Insert(0, row);
        return rows;

        void Add(MetricKey key)
        {
            bool belongs = key.IsWaitPercentile
                ? row.Key.Field == QueueField.MeanWait
                : key.IsResponsePercentile && row.Key.Field == QueueField.MeanResponse;
            if (belongs && result.Overall.Has(key))
            {
                rows.Add(
                    new(key, $"  {Portion(key)} {(key.IsWaitPercentile ? "start" : "finish")} within", Figures.Time)
                );
            }
        }
    }

    private string Label(Row row) =>
        row.Key.Field switch
        {
            QueueField.ServiceLevel => $"{row.Label} {Figures.GivenTime(system.WaitLimit.GetValueOrDefault(), unit)}",
            QueueField.OnTimeProbability =>
                $"{row.Label} {Figures.GivenTime(system.ResponseLimit.GetValueOrDefault(), unit)}",
            _ => row.Label,
        };

    private string Cell(Row row, QueueMetrics metrics) =>
        metrics[row.Key] is { } value
            ? (result.Approximate.Contains(row.Key.Name) ? "~" : "")
                + row.Show(value, metrics.IntervalOf(row.Key), unit)
            : "-";

    private sealed record Row(MetricKey Key, string Label, Func<double, Interval?, TimeUnit?, string> Show);
}
