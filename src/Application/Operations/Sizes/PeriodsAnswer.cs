using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A count for each period beside the steady answer, and then the whole result with those counts.</summary>
internal sealed class PeriodsAnswer(
    string? name,
    SizeRequest request,
    Target[] targets,
    string counted,
    PeriodSizing sizing,
    int?[] steady,
    QueueAnswer sized,
    TimeUnit? unit
) : SizeAnswer(name, request), IPeriodAnswer
{
    public QueueAnswer Queue => sized;

    /// <summary>The targets on the backlog, which are for the whole span and not among the request's.</summary>
    public PathTarget[] DrainTargets { get; init; } = [];

    public override string Opening
    {
        get
        {
            int least = sizing.Counts.Min();
            string most = ResultText.Counted(sizing.Counts.Max(), Noun);
            string need =
                least == sizing.Counts.Max()
                    ? $"{most} throughout"
                    : $"from {Whole(least)} to {most}, period by period";
            string what = targets.Length == 1 ? "the target" : "every target";
            string?[] met =
            [
                targets.Length == 0 ? null : $"every period meets {what}, with the queue carried over",
                DrainTargets.Length == 0 ? null : sized.Phrases.Say(DrainTargets, sizing.Result),
            ];
            return Begin($"you need {need}: {string.Join(", and ", met.OfType<string>())}.")
                + $" That is {ShowTime(Time(sizing.Counts))}"
                + (SteadyTime is { } alone ? $"; taking each period as steady would give {ShowTime(alone)}." : ".");
        }
    }

    public override Assumptions Assumptions => sized.Assumptions;

    private string Noun => counted == SizeRequest.ReplicasGoal ? "replica" : sized.Nouns.Server;

    public override AnswerRow Row =>
        new(
            Name,
            [
                ($"most {counted}", Whole(sizing.Counts.Max()) + (sizing.Unsure.Length == 0 ? "" : "?")),
                ("method", sizing.Result.Method),
            ],
            [.. Doubts, .. sizing.Result.Warnings]
        );

    private string[] Doubts =>
        sizing.Unsure.Length == 0
            ? []
            :
            [
                "A target lies within its interval in "
                    + $"{ResultText.Counted(sizing.Unsure.Length, "period")}, such as "
                    + $"{Label(sizing.Unsure[0])}, so one more may be needed there. Allow more "
                    + "customers to settle it.",
            ];

    private double? SteadyTime => steady.Contains(null) ? null : Time([.. steady.OfType<int>()]);

    public Answer OfPeriod(int p) =>
        new PeriodCountAnswer(
            Request,
            targets,
            counted,
            sizing.Counts[p],
            steady[p],
            !sizing.Unsure.Contains(p),
            sized.OfPeriod(p),
            unit
        );

    public override string ToText(int width)
    {
        var report = new TextReport(width);
        bool hasSteady = steady.Any(count => count is not null);
        string[] Optional(bool isShown, string cell) => isShown ? [cell] : [];
        report.Table([
            [
                "period",
                counted,
                .. Optional(Request.Shrinkage is not null, "staff"),
                .. Optional(hasSteady, "if steady"),
                .. targets.Select(target => target.ToString()),
            ],
            .. sizing.Result.Periods.Select(
                (period, p) =>
                    (string[])
                        [
                            Label(p),
                            Whole(sizing.Counts[p]) + (sizing.Unsure.Contains(p) ? "?" : ""),
                            .. Optional(Request.Shrinkage is not null, Whole(Request.Staff(sizing.Counts[p]) ?? 0)),
                            .. Optional(hasSteady, steady[p] is { } count ? Whole(count) : "-"),
                            .. targets.Select(target => Cell(target, period.Figures, unit, withInterval: true)),
                        ]
            ),
        ]);
        foreach (string doubt in Doubts)
        {
            report.BlankLine();
            report.Paragraph($"warning: {doubt}");
        }

        return $"{report}\n{sized.ToText(width)}";
    }

    protected override void WriteFields(JsonWriter json)
    {
        json.Figure(counted, sizing.Counts.Max());
        json.Flag("confirmed", sizing.Unsure.Length == 0);
        json.Texts("doubts", Doubts);
        json.Figure("serverTime", Time(sizing.Counts));
        json.Figure("steadyServerTime", SteadyTime);
        json.Inline(writer =>
            sized.WriteJson(
                writer,
                p =>
                {
                    if (Request.Staff(sizing.Counts[p]) is { } staff)
                    {
                        writer.Figure("staff", staff);
                    }

                    writer.Figure("steadyServers", steady[p]);
                }
            )
        );
    }

    private string Label(int p) => PeriodTable.Label(sizing.Result.Periods[p], p);

    private double Time(int[] counts) =>
        counts.Zip(sizing.System.Periods, (count, period) => count * period.Length).Sum();

    private string ShowTime(double time) =>
        unit is null
            ? $"{Figures.Count(time)} units of {Noun} time"
            : $"{Figures.Count(time * unit.Nanoseconds / 3.6e12)} {Noun}-hours";
}
