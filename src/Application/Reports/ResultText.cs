using System.Globalization;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>The parts of a text report that every kind of system has.</summary>
internal sealed class ResultText(SystemResult result, TimeUnit? unit, int width)
{
    public const int LongestName = 40;

    private const int DistributionRows = 40;

    /// <summary>For whatever else a kind has to say.</summary>
    public TextReport Report { get; } = new(width);

    /// <summary>A result's field of any kind, by what its name says that it measures.</summary>
    public static string Field(string field, double value, Interval? interval, TimeUnit? unit) =>
        Figure.MeasureOf(field) switch
        {
            Measure.Time => Figures.Time(value, interval, unit),
            Measure.Rate => Figures.Rate(value, interval, unit),
            Measure.Share => Figures.Share(value, interval),
            _ when field == ClosedChainMetrics.PopulationField => Whole((int)value),
            _ => Figures.Count(value, interval),
        };

    public static string Whole(int number) => number.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A figure as a table shows it, or a dash where there is none.</summary>
    public static string Cell(string field, Reading? reading, TimeUnit? unit, bool withInterval = true) =>
        reading is var (value, interval) ? Field(field, value, withInterval ? interval : null, unit) : "-";

    /// <summary>Such as "1 server" or "1,200 servers".</summary>
    public static string Counted(int number, string noun) => $"{Whole(number)} {noun}{(number == 1 ? "" : "s")}";

    /// <summary>The requests that a percentile covers, such as "half" or "99.9%".</summary>
    public static string Portion(MetricKey percentile) =>
        percentile.Percent == 50 ? "half" : $"{Require.Show(percentile.Percent.GetValueOrDefault())}%";

    /// <summary>A network's percentiles, each with a label that is made from its <see cref="Portion"/>.</summary>
    public static IEnumerable<(string Field, string Label)> Labelled(
        (string Field, double Level)[] percentiles,
        Func<string, string> label
    ) => percentiles.Select(each => (each.Field, label(Portion(MetricKey.Find(each.Field)!.Value))));

    /// <summary>Says what the system is and how it was answered.</summary>
    public void Open(string heading, bool hasIntervals)
    {
        Report.Paragraph(result.Name is { Length: > 0 } name ? $"{name}: {heading}" : heading);
        Report.Paragraph(
            TextReport.Describe(result.Method) + (hasIntervals ? " Brackets hold 95% confidence intervals." : "")
        );
        if (result.Reason is { } reason)
        {
            Report.Paragraph($"Why this method: {reason}");
        }
    }

    /// <summary>
    /// A row for each part. A field that none has is left out; <paramref name="noun"/> stands for a missing name.
    /// </summary>
    public void PartsDown(
        string noun,
        IReadOnlyList<PartMetrics> parts,
        params (string Field, string Label)[] fields
    ) => Report.Table([.. Grid(noun, noun, parts, fields)]);

    /// <summary>As <see cref="PartsDown"/>, with a column for each part.</summary>
    public void PartsAcross(string noun, IReadOnlyList<PartMetrics> parts, params (string Field, string Label)[] fields)
    {
        string[][] rows = Grid("", noun, parts, fields);
        Report.Table([.. rows[0].Select((_, column) => Array.ConvertAll(rows, row => row[column]))]);
    }

    /// <summary>A long distribution is shown in equal bands, up to where next to nothing is left.</summary>
    public void DistributionTable(string heading, IReadOnlyList<double> distribution)
    {
        int low = 0;
        int high = distribution.Count;
        for (double tail = 0; high > 1 && (tail += distribution[high - 1]) < 1e-6; )
        {
            high--;
        }

        for (double head = 0; high - low > DistributionRows && (head += distribution[low]) < 1e-6; )
        {
            low++;
        }

        int band = (high - low + DistributionRows - 1) / DistributionRows;
        List<string[]> rows =
        [
            [heading, "share of the time", "this many or fewer"],
        ];
        double total = distribution.Take(low).Sum();
        for (int first = low; first < high; first += band)
        {
            int count = Math.Min(band, distribution.Count - first);
            double share = distribution.Skip(first).Take(count).Sum();
            total += share;
            string numbers = count == 1 ? Whole(first) : $"{Whole(first)} to {Whole(first + count - 1)}";
            rows.Add([numbers, Figures.Share(share), Figures.Share(total)]);
        }

        Report.Table(rows);
    }

    /// <summary>A figure with its unit and interval, marked if it is approximate.</summary>
    public string Cell(PartMetrics part, string field) =>
        part[field] is { } value
            ? (result.Approximate.Contains(field) ? "~" : "") + Field(field, value, part.IntervalOf(field), unit)
            : "-";

    /// <summary>Adds the legend, the unit and the warnings, and gives the whole text.</summary>
    public string Close(string legend)
    {
        Report.BlankLine();
        Report.Paragraph(legend + (result.Approximate.Count > 0 ? " ~ marks an estimate." : ""));
        if (unit is null)
        {
            Report.Paragraph("Times and rates are in the unit of your own numbers. Write 50ms or 3/s to see units.");
        }

        foreach (string warning in result.Warnings)
        {
            Report.Paragraph($"warning: {warning}");
        }

        return Report.ToString();
    }

    private string[][] Grid(
        string corner,
        string noun,
        IReadOnlyList<PartMetrics> parts,
        (string Field, string Label)[] fields
    )
    {
        var given = Array.FindAll(fields, each => parts.Any(part => part.Has(each.Field)));
        string Label(PartMetrics part, int index) =>
            Wording.Shorten(
                part.Name ?? (parts.Count == 1 || noun == ResultPart.Overall ? noun : $"{noun} {index}"),
                LongestName
            );
        return
        [
            [corner, .. given.Select(each => each.Label)],
            .. parts.Select(
                (part, index) => (string[])[Label(part, index), .. given.Select(each => Cell(part, each.Field))]
            ),
        ];
    }
}
