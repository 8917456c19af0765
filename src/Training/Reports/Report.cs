using System.Text;
using Surrogate.DataGen;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>A Markdown page with its plots, held whole in memory before any of it is written.</summary>
internal sealed class Report
{
    public const string CardName = "card.md";
    public const string EvaluationName = "report.md";

    private readonly string name;
    private readonly StringBuilder page = new();
    private readonly List<(string File, byte[] Png)> plots = [];

    public Report(string name, string title)
    {
        this.name = name;
        Add($"# {title}");
    }

    public static Report Card(
        Assessment assessment,
        IReadOnlyList<ComparisonRow> comparison,
        IReadOnlyList<(int Systems, ComparisonRow ComparisonRow)> curve,
        IReadOnlyList<Dataset> datasets,
        TrainingOptions options
    )
    {
        var card = new Report(CardName, "Model card");
        card.Add(
            $"A {ComparisonRow.NameOf(assessment.Model.Learner.Kind)} for the wait in a priority queue, the best of "
                + $"the learners on the validation split. Training had seed {options.Seed}"
                + $"{(options.Start is null ? "" : ", and started from an earlier network")}"
                + $"{(options.Teacher is null ? "" : ", and an earlier model labelled further systems")}. "
                + "`surrogate train` wrote this page."
        );
        if (assessment.Model.Specialist is not null)
        {
            card.Add(
                "An earlier network for distributions given by three moments is the more accurate within its own "
                    + "ranges, and gives the means there. The tables of learners and the learning curve are without it."
            );
        }

        card.Add("## Ranges", "Outside them, `predict` falls back to a solver.");
        card.Add([.. assessment.Model.Ranges.Select(ReportTables.Ranges)]);
        card.AddMeasurements(assessment, comparison, datasets);
        if (curve.Count > 0)
        {
            card.Add(
                "## Learning curve",
                "The mean response's error, for networks trained on the first systems alone."
            );
            card.Add(ReportTables.Curve(curve));
        }

        return card.WithPlots(ReportPlots.Of(assessment), "card");
    }

    public static Report Evaluation(
        Assessment assessment,
        IReadOnlyList<ComparisonRow> comparison,
        IReadOnlyList<Dataset> datasets,
        int outside
    )
    {
        var report = new Report(EvaluationName, "Evaluation");
        if (outside > 0)
        {
            report.Add($"{Table.Count(outside)} test systems lie outside the model's ranges, and are left out.");
        }

        report.AddMeasurements(assessment, comparison, datasets);
        return report.WithPlots(ReportPlots.Of(assessment), "report");
    }

    public void WriteTo(string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (var (file, png) in plots)
        {
            WholeFile.Write(Path.Combine(folder, file), stream => stream.Write(png));
        }

        WholeFile.Write(
            Path.Combine(folder, name),
            stream => stream.Write(Encoding.UTF8.GetBytes(page.ToString().TrimEnd() + "\n"))
        );
    }

    public void Add(params ReadOnlySpan<object> paragraphs)
    {
        foreach (object paragraph in paragraphs)
        {
            page.Append(paragraph).Append("\n\n");
        }
    }

    private void AddMeasurements(
        Assessment assessment,
        IReadOnlyList<ComparisonRow> comparison,
        IReadOnlyList<Dataset> datasets
    )
    {
        Add(
            "## Data",
            "Systems are drawn at random from the ranges, and labelled by the exact solver or the simulator.",
            ReportTables.Data(datasets),
            $"Every figure below is over the classes of {Table.Count(assessment.Systems.Count)} test systems, "
                + $"which took no part in "
                + "training, tuning or calibration. "
                + "Relative errors leave out classes whose label has a standard error above 1% of the "
                + "mean response, and include the noise of the other labels. "
                + "A congested class waits for over a fifth of its response.",
            "## Learners",
            "The mean response, in units of the class's mean service:",
            ReportTables.Regression(comparison),
            $"The classification of `reliable`, a loss below {Require.Show(assessment.Model.LossLimit)}:",
            ReportTables.Classification(comparison),
            "## Accuracy",
            ReportTables.Figures(assessment),
            "## Coverage",
            "The share of 95% intervals that hold the label, "
                + "after its own 95% margin is taken out of the miss in quadrature.",
            ReportTables.Coverage(assessment),
            "## Where it is weakest",
            "The weakest first. `predict` falls back to a solver for systems that are not within the tolerance.",
            ReportTables.Weaknesses(assessment)
        );
    }

    public Report WithPlots(IEnumerable<(string File, string Title, byte[] Png)> pictures, string prefix)
    {
        Add("## Plots");
        foreach (var (file, title, png) in pictures)
        {
            plots.Add(($"{prefix}-{file}", png));
            Add($"![{title}]({prefix}-{file})");
        }

        return this;
    }
}
