using static Surrogate.Solvers.QueueField;

namespace Surrogate.Application;

/// <summary>
/// The parts of a queue's report that are about time: a row for each period, and when a backlog drains.
/// </summary>
internal static class PeriodTable
{
    private static readonly (QueueField Field, string Label)[] Columns =
    [
        (MeanWait, "average wait"),
        (P99Response, "99% finish within"),
        (ServiceLevel, "service level"),
        (LossProbability, "lost"),
        (FailureProbability, "failed"),
    ];

    public static string Label(PeriodResult period, int index) =>
        Wording.Shorten(period.Name ?? $"period {index}", ResultText.LongestName);

    public static List<string[]> Rows(IReadOnlyList<PeriodResult> periods, TimeUnit? unit)
    {
        var shown = Array.FindAll(Columns, column => periods.Any(period => period.Overall[column.Field] > 0));
        bool isFleet = periods.Any(period => period.Replicas > 1);
        return
        [
            ["", "length", isFleet ? "replicas" : "servers", "busy", .. shown.Select(column => column.Label)],
            .. periods.Select(
                (period, p) =>
                    (string[])
                        [
                            Label(period, p),
                            Figures.Time(period.Stage.Length, null, unit),
                            ResultText.Whole(isFleet ? period.Replicas : period.Servers),
                            Figures.Share(period.Utilization),
                            .. shown.Select(column => Cell(period.Overall, column.Field, unit)),
                        ]
            ),
        ];
    }

    public static string Draining(DrainMetrics drain, TimeUnit? unit) =>
        "The backlog drains in "
        + $"{Figures.Time(drain.DrainTime!.Value, drain.IntervalOf(DrainMetrics.TimeField), unit)} on average"
        + (drain.Percentile(95) is { } most ? $", and 95 times in 100 within {Figures.Time(most, null, unit)}." : ".");

    private static string Cell(QueueMetrics metrics, QueueField field, TimeUnit? unit) =>
        metrics[field] is { } value ? ResultText.Field(field.Name(), value, metrics.IntervalOf(field), unit) : "-";
}
