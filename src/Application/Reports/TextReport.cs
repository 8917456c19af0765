using System.Globalization;
using System.Text;

namespace Surrogate.Application;

/// <summary>Paragraphs and tables that fit a terminal. All text goes through <see cref="Wording.Printable"/>.</summary>
internal sealed class TextReport(int width)
{
    private const int Gap = 3;

    private readonly StringBuilder text = new();

    /// <summary>How a result was found, in plain words.</summary>
    public static string Describe(string method) =>
        method switch
        {
            Methods.Surrogate => "Estimated by the learned model.",
            Methods.Exact => "Calculated exactly.",
            Methods.Simulation => "Estimated by simulation.",
            Methods.Asymptotic => "Estimated by an asymptotic expansion. Brackets hold bounds that are certain.",
            Methods.Bound => "A bound shows that nobody waits, so each response is its service alone.",
            Methods.Replay => "Replayed from the log, request by request.",
            Methods.HeavyTraffic => "Estimated by the heavy-traffic approximation.",
            LlmFormula.Name => "Estimated by the fluid formula.",
            Multiscale.Name => "Estimated by the multiscale approximation.",
            _ => $"Estimated by the {method} approximation, whose error is not known.",
        };

    public void BlankLine() => text.Append('\n');

    /// <summary>Adds a paragraph, wrapped between words.</summary>
    public void Paragraph(string paragraph)
    {
        int column = 0;
        foreach (string word in Words(Wording.Printable(paragraph)))
        {
            int size = Columns(word);
            if (column > 0)
            {
                bool fits = column + 1 + size <= width;
                text.Append(fits ? " " : "\n  ");
                column = fits ? column + 1 : 2;
            }

            text.Append(word);
            column += size;
        }

        text.Append('\n');
    }

    /// <summary>Adds rows of equal length. Columns that do not fit go on below, with the first one repeated.</summary>
    public void Table(List<string[]> rows)
    {
        rows = rows.ConvertAll(row => Array.ConvertAll(row, Wording.Printable));
        int[] widths = new int[rows[0].Length];
        foreach (string[] row in rows)
        {
            for (int column = 0; column < widths.Length; column++)
            {
                widths[column] = Math.Max(widths[column], Columns(row[column]));
            }
        }

        for (int first = 1, end; first < widths.Length; first = end)
        {
            int used = widths[0] + Gap + widths[first];
            for (end = first + 1; end < widths.Length && (used += Gap + widths[end]) <= width; )
            {
                end++;
            }

            BlankLine();
            foreach (string[] row in rows)
            {
                Cell(row[0], widths[0]);
                for (int column = first; column < end - 1; column++)
                {
                    Cell(row[column], widths[column]);
                }

                text.Append(row[end - 1]).Append('\n');
            }
        }
    }

    public override string ToString() => text.ToString();

    // A figure keeps its unit on the same line.
    private static List<string> Words(string paragraph)
    {
        List<string> words = [];
        foreach (string word in paragraph.Split(' '))
        {
            if (words is [.., [.., >= '0' and <= '9']] && TimeUnit.Find(word.TrimEnd('.', ',', ':')) is not null)
            {
                words[^1] += $" {word}";
            }
            else
            {
                words.Add(word);
            }
        }

        return words;
    }

    private void Cell(string cell, int columns)
    {
        text.Append(cell);
        for (int used = Columns(cell); used < columns + Gap; used++)
        {
            text.Append(' ');
        }
    }

    // East Asian characters take two cells, as do the two halves of an emoji; accents take none.
    private static int Columns(string cell)
    {
        int columns = 0;
        foreach (char c in cell)
        {
            columns += c switch
            {
                < '\u0300' => 1,
                (>= '\u2E80' and <= '\uA4CF') or (>= '\uAC00' and <= '\uD7A3') or (>= '\uFF01' and <= '\uFF60') => 2,
                _ => char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format ? 0 : 1,
            };
        }

        return columns;
    }
}
