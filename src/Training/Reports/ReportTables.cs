using Surrogate.DataGen;
using Surrogate.Solvers;
using static Surrogate.Solvers.QueueField;
using static Surrogate.Solvers.Require;
using static Surrogate.Training.Table;

namespace Surrogate.Training;

internal static class ReportTables
{
    public static Table Regression(IEnumerable<ComparisonRow> comparison) =>
        new(
            ["learner", "R²", "correlation", "error", "error when congested", "settings"],
            comparison.Select(s =>
                new[]
                {
                    s.Name,
                    Number(s.Score.RSquared, "0.0000"),
                    Number(s.Score.Correlation, "0.0000"),
                    Percent(s.Score.Error),
                    Percent(s.Score.CongestedError),
                    s.Settings,
                }
            )
        );

    public static Table Classification(IEnumerable<ComparisonRow> comparison) =>
        new(
            ["learner", "precision", "recall", "F1"],
            comparison
                .Select(s => (s.Name, Verdicts: s.Score.Reliable))
                .Select(s =>
                    new[]
                    {
                        s.Name,
                        Number(s.Verdicts.Precision, "0.0000"),
                        Number(s.Verdicts.Recall, "0.0000"),
                        Number(s.Verdicts.F1, "0.0000"),
                    }
                )
        );

    public static Table Figures(Assessment assessment) =>
        new(["figure", "value"], assessment.Figures().Select(figure => new[] { figure.Name, Percent(figure.Value) }));

    public static Table Coverage(Assessment assessment) =>
        new(
            ["classes of systems that are", "count", .. Label.Fields.Select(field => field.Name())],
            Groups(assessment)
                .Append((Name: "overall figures of all", Rows: [.. assessment.Overall]))
                .Select(group =>
                    (string[])
                        [
                            group.Name,
                            Count(group.Rows.Length),
                            .. Label.Fields.Select(field => Percent(Assessment.Coverage(group.Rows, field))),
                        ]
                )
        );

    public static Table Weaknesses(Assessment assessment) =>
        new(
            ["classes of systems that are", "meanResponse error", "p99Response error", "within the default tolerance"],
            Groups(assessment)
                .OrderByDescending(group => Assessment.MeanError(group.Rows, MeanResponse))
                .Select(group =>
                    new[]
                    {
                        group.Name,
                        Percent(Assessment.MeanError(group.Rows, MeanResponse)),
                        Percent(Assessment.MeanError(group.Rows, P99Response)),
                        Percent(Assessment.Share(group.Rows, row => row.Trusted)),
                    }
                )
        );

    public static Table Curve(IEnumerable<(int Systems, ComparisonRow ComparisonRow)> points) =>
        new(
            ["training systems", "error", "error when congested", "network"],
            points.Select(p =>
                new[]
                {
                    Count(p.Systems),
                    Percent(p.ComparisonRow.Score.Error),
                    Percent(p.ComparisonRow.Score.CongestedError),
                    p.ComparisonRow.Settings,
                }
            )
        );

    public static Table Data(IEnumerable<Dataset> datasets) =>
        new(
            ["systems", "held out", "solved exactly", "simulated customers", "seed", "shortest run"],
            datasets.Select(dataset =>
                new[]
                {
                    Count(dataset.Systems.Count),
                    Count(dataset.Systems.Count(system => system.Split != Split.Training)),
                    Count(dataset.Systems.Count(system => system.Method == Methods.Exact)),
                    Count(dataset.Systems.Sum(system => system.Customers)),
                    $"{dataset.Recipe.Seed}",
                    Count(dataset.Recipe.Customers),
                }
            )
        );

    /// <summary>As a ranges file has them.</summary>
    public static string Ranges(SystemRanges r)
    {
        static string Span(Interval range) => $"[{Show(range.Low)}, {Show(range.High)}]";

        static string Shapes(ShapeFamilies families) =>
            $"[{string.Join(", ", ShapeFamily.NamesOf(families).DefaultIfEmpty(ShapeFamily.Names[0]))}]";

        string patience = r.Patience is var (share, mean, scv, shapes)
            ? $"share: {Show(share)}\n  mean: {Span(mean)}\n  shapes: {Shapes(shapes)}\n  scv: {Span(scv)}"
            : "share: 0";
        return $$"""
            ```yaml
            classes: {{Span(r.Classes)}}
            servers: {{Span(r.Servers)}}
            buffer: {{Span(r.Buffer)}}
            unlimitedShare: {{Show(r.UnlimitedShare)}}
            leastStaffingMargin: {{Show(r.LeastStaffingMargin)}}
            load: {{Span(r.Load)}}
            arrivals:
              shapes: {{Shapes(r.GapShapes)}}
              scv: {{Span(r.ArrivalScv)}}
              skewnessFactor: {{Span(r.ArrivalSkewnessFactor)}}
              lag1: {{Span(r.Lag1)}}
              decay: {{Span(r.Decay)}}
            service:
              shapes: {{Shapes(r.ServiceShapes)}}
              scv: {{Span(r.ServiceScv)}}
              skewnessFactor: {{Span(r.ServiceSkewnessFactor)}}
            patience:
              {{patience}}
            equalPriorityShare: {{Show(r.EqualPriorityShare)}}
            serviceSpread: {{Show(r.ServiceSpread)}}
            rateSpread: {{Show(r.RateSpread)}}
            leastWorkShare: {{Show(r.LeastWorkShare)}}
            profile: {{r.Profile.ToString().ToLowerInvariant()}}
            join: {{Span(r.Join)}}
            ```
            """;
    }

    private static IEnumerable<(string Name, Comparison[] Rows)> Groups(Assessment assessment) =>
        Assessment
            .Groups.Select(group => (group.Name, Rows: assessment.Classes.Where(group.Holds).ToArray()))
            .Where(group => group.Rows.Length > 0);
}
