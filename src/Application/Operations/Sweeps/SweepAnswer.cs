namespace Surrogate.Application;

/// <summary>One system's sweep: a line of JSON for each point, or one table.</summary>
/// <param name="kind">Chooses the figures, where none were asked for.</param>
/// <param name="name">The system's name, which the points' own answers leave out.</param>
/// <param name="axes">One or two.</param>
/// <param name="points">In order, the last axis changing fastest.</param>
/// <param name="shown">What was asked for; perhaps nothing.</param>
/// <param name="unit">Of the results' times and rates.</param>
/// <param name="system">The file's tree, whose unit the varied values are given in.</param>
internal sealed class SweepAnswer(
    SystemKind kind,
    string? name,
    IReadOnlyList<SweepAxis> axes,
    IReadOnlyList<SweepPoint> points,
    IReadOnlyList<FigurePath> shown,
    TimeUnit? unit,
    Node system
) : Answer
{
    private const int MostNotes = 8;

    public string? Name => name;

    public IReadOnlyList<SweepAxis> Axes => axes;

    public IReadOnlyList<SweepPoint> Points => points;

    public TimeUnit? Unit => unit;

    /// <summary>What a plot or a grid shows.</summary>
    public IReadOnlyList<FigurePath> MainFigures =>
        shown.Count > 0 ? shown : [.. kind.SweepPlots.Select(FigurePath.Parse)];

    /// <summary>Writes an object for each point, with line ends between them.</summary>
    public override void WriteJson(JsonWriter json)
    {
        for (int i = 0; i < points.Count; i++)
        {
            if (i > 0)
            {
                json.EndLine();
            }

            WritePoint(json, points[i]);
        }
    }

    public override string ToText(int width)
    {
        var report = new TextReport(width);
        string count = points.Count == 1 ? "1 point" : $"{points.Count} points";
        string lead = name is { Length: > 0 } ? $"{name}: " : "";
        report.Paragraph($"{lead}{count} over {string.Join(" and ", axes.Select(axis => axis.Path))}.");
        if (axes.Count == 1)
        {
            report.Table(List());
        }
        else
        {
            foreach (var figure in MainFigures)
            {
                report.BlankLine();
                report.Paragraph($"{figure.Text}, with {axes[0].Path} down and {axes[1].Path} across:");
                report.Table(Grid(figure));
            }
        }

        string[] notes = [.. Notes()];
        if (notes.Length > 0)
        {
            report.BlankLine();
            Array.ForEach(notes, report.Paragraph);
        }

        return report.ToString();
    }

    private void WritePoint(JsonWriter json, SweepPoint point)
    {
        json.StartObject();
        json.Text("name", name);
        json.StartObject("varied");
        foreach (var (axis, value) in axes.Zip(point.Values))
        {
            if (value.Quantity?.In(system) is { } number)
            {
                json.Figure(JsonWriter.Escape(axis.Path), number);
            }
            else if (value.Change.Value.Kind == NodeKind.Null)
            {
                json.Figure(JsonWriter.Escape(axis.Path), null);
            }
            else
            {
                json.Text(JsonWriter.Escape(axis.Path), value.Text);
            }
        }

        json.EndObject();
        if (point.Result is { } result)
        {
            json.Inline(result.WriteJson);
        }
        else
        {
            json.Flag("unstable", point.IsUnstable);
            json.Text("error", point.Error!.Message);
        }

        json.EndObject();
    }

    private string Cell(FigurePath figure, SweepPoint point, bool withInterval) =>
        ResultText.Cell(figure.Field, figure.In(point), unit, withInterval);

    private List<string[]> List()
    {
        FigurePath[] columns =
            shown.Count > 0
                ? [.. shown]
                :
                [
                    .. kind
                        .SweepColumns.Select(FigurePath.Parse)
                        .Where(figure => points.Any(point => figure.In(point)?.Value > 0)),
                ];
        return
        [
            [axes[0].Path, .. columns.Select(figure => figure.Text), "method"],
            .. points.Select(point =>
                (string[])
                    [
                        point.Values[0].Text,
                        .. point.Result is { } result
                            ? columns.Select(figure => Cell(figure, point, withInterval: true)).Append(result.Method)
                            : columns.Select(_ => "-").Prepend(point.Mark),
                    ]
            ),
        ];
    }

    private List<string[]> Grid(FigurePath figure) =>
        [
            ["", .. axes[1].Values.Select(value => value.Text)],
            .. points
                .Chunk(axes[1].Values.Count)
                .Select(row =>
                    (string[])
                        [
                            row[0].Values[0].Text,
                            .. row.Select(point =>
                                point.Result is null ? point.Mark : Cell(figure, point, withInterval: false)
                            ),
                        ]
                ),
        ];

    private IEnumerable<string> Notes()
    {
        if (points.Any(point => point.Result?.Method is not (null or Methods.Exact)))
        {
            bool hasIntervals = points.Any(point => point.Result?.Method is Methods.Simulation or Methods.Surrogate);
            yield return !hasIntervals ? "An approximation's figures have no interval: its error is not known."
            : axes.Count == 1 ? "Brackets hold 95% confidence intervals."
            : "Some figures are estimates; --json gives each one's method and interval.";
        }

        if (points.Any(point => point.IsUnstable))
        {
            yield return "Where it is unstable, work arrives faster than the servers can do it, "
                + "and the queue grows without end.";
        }

        if (unit is null && points.Any(point => point.Result is not null))
        {
            yield return "Times and rates are in the file's own unit; timeUnit would name it.";
        }

        string[] remarks = [.. points.SelectMany(Remarks)];
        foreach (string remark in remarks.Take(MostNotes))
        {
            yield return remark;
        }

        if (remarks.Length > MostNotes)
        {
            yield return $"There are {remarks.Length - MostNotes} more such remarks; --json gives them all.";
        }
    }

    private IEnumerable<string> Remarks(SweepPoint point)
    {
        string Place() => string.Join(", ", axes.Zip(point.Values, (axis, value) => $"{axis.Path}={value.Text}"));
        return point is { Error: { } error, IsUnstable: false }
            ? [$"{point.Mark} at {Place()}: {error.Message}"]
            : point.Result?.Warnings.Select(warning => $"warning at {Place()}: {warning}") ?? [];
    }
}
