using System.Globalization;

namespace Surrogate.Training;

/// <summary>A table as Markdown, padded so that it also reads well in a terminal.</summary>
internal sealed class Table(string[] header, IEnumerable<string[]> rows)
{
    public static string Percent(double share) =>
        double.IsNaN(share) ? "n/a" : Number(100 * share, share < 0.001 ? "0.000" : "0.00") + "%";

    public static string Number(double value, string format = "0.000") =>
        double.IsFinite(value) ? value.ToString(format, CultureInfo.InvariantCulture) : "n/a";

    public static string Count(double value) => Number(value, "#,0");

    public override string ToString()
    {
        string[][] lines = [header, .. rows];
        int[] widths = [.. header.Select((_, column) => lines.Max(line => Math.Max(3, line[column].Length)))];
        string Line(IEnumerable<string> cells) =>
            $"| {string.Join(" | ", cells.Zip(widths, (cell, width) => cell.PadRight(width)))} |";

        return string.Join(
            '\n',
            [Line(header), Line(widths.Select(width => new string('-', width))), .. lines.Skip(1).Select(Line)]
        );
    }
}
