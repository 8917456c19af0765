using Parquet.Schema;
using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>The table of a template's dataset: a row for each system.</summary>
internal sealed class TemplateColumns(SystemTemplate template)
{
    // The system's number, split, method, customers and load come first.
    private const int FirstVaried = 5;

    private int FirstLearned => FirstVaried + template.Vary.Count;

    public TableLayout Layout =>
        new(
            [
                (new DataField<long?>("system"), null),
                (new DataField<string>("split"), DatasetColumns.SplitNames),
                (new DataField<string>("method"), PointLabel.Outcomes),
                (new DataField<long?>("customers"), null),
                Real("load"),
                .. template.Vary.Select(ColumnOf),
                .. template.Learn.Select(learned => Real($"learn:{learned.Path}")),
                .. template.Learn.Select(learned => Real($"error:{learned.Path}")),
                .. template.Learn.Select(learned => Real($"approximation:{learned.Path}")),
            ],
            [new DataField<string>("problem")]
        );

    public static DatasetTable FromSystems(IReadOnlyList<LabelledPoint> systems)
    {
        double[][] rows = [.. systems.Select(RowOf)];
        return new(
            [.. rows[0].Select((_, column) => Array.ConvertAll(rows, row => row[column]))],
            [
                [.. systems.Select(system => system.Label.Problem)],
            ]
        );
    }

    public LabelledPoint[] ToSystems(DatasetTable table) =>
        [.. table.Texts[0].Select((problem, i) => ToSystem(Array.ConvertAll(table.Numbers, all => all[i]), problem))];

    private static (DataField, string[]?) Real(string name) => (new DataField<double?>(name), null);

    private static (DataField, string[]?) ColumnOf(VariedField varied) =>
        varied.IsChoice
            ? (new DataField<string>($"vary:{varied.Path}"), [.. varied.Choices.Select((_, i) => varied.Show(i))])
            : Real($"vary:{varied.Path}");

    private static double[] RowOf(LabelledPoint system) =>
        [
            system.Number,
            (int)system.Split,
            Array.IndexOf(PointLabel.Outcomes, system.Label.Method),
            system.Label.Customers,
            system.Label.Load,
            .. system.Point,
            .. system.Label.Values,
            .. system.Label.Errors,
            .. system.Label.Approximations,
        ];

    private LabelledPoint ToSystem(double[] row, string? problem)
    {
        double[][] figures = [.. row[FirstLearned..].Chunk(template.Learn.Count)];
        string method = PointLabel.Outcomes[(int)row[2]];
        return new(
            (long)row[0],
            (Split)row[1],
            row[FirstVaried..FirstLearned],
            new(method, (long)row[3], row[4], figures[0], figures[1], figures[2], problem)
        );
    }
}
