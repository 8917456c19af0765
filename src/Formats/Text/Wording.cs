using System.Globalization;
using System.Text;

namespace Surrogate.Formats;

/// <summary>Puts what users typed into messages and tables.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;
    private const int MostChoices = 24;

    public static string Quote(string text) => $"'{Shorten(text, LongestQuote)}'";

    public static string Shorten(string text, int longest) =>
        text.Length <= longest
            ? text
            : $"{text[..(char.IsHighSurrogate(text[longest - 2]) ? longest - 2 : longest - 1)]}…";

    /// <summary>
    /// Spells out the characters that would move a terminal's cursor, restyle it or reorder its text.
    /// </summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            if (char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069'))
            {
                printable.Append("\\u").Append(((int)c).ToString("x4", CultureInfo.InvariantCulture));
            }
            else
            {
                printable.Append(c);
            }
        }

        return printable.ToString();
    }

    /// <summary>
    /// What to type instead of <paramref name="typed"/>: the nearest name if one is near, else all of them.
    /// </summary>
    public static string Suggest(string typed, IReadOnlyList<string> names)
    {
        if (names.Count == 0)
        {
            return "there are none";
        }

        if (OtherNames.Find(typed, names) is { } meant)
        {
            return $"did you mean {Quote(meant)}?";
        }

        string? nearest = typed.Length > LongestQuote ? null : names.MinBy(name => Distance(typed, name));
        return
            nearest is not null && Distance(typed, nearest) <= Math.Max(1, Math.Max(typed.Length, nearest.Length) / 3)
            ? $"did you mean {Quote(nearest)}?"
            : $"use {Choices(names)}";
    }

    /// <summary>Whether one slip of the fingers would turn a long name into <paramref name="typed"/>.</summary>
    public static bool IsMisspelling(string typed, string name) =>
        name.Length > 6 && Math.Abs(typed.Length - name.Length) <= 1 && Distance(typed, name) == 1;

    /// <summary>Such as <c>a, b and c</c>.</summary>
    public static string List(IReadOnlyList<string> parts) =>
        parts.Count == 1 ? parts[0] : $"{string.Join(", ", parts.SkipLast(1))} and {parts[^1]}";

    /// <summary>As <see cref="List"/>, with a count in place of those beyond the <paramref name="most"/>.</summary>
    public static string Some(IReadOnlyList<string> parts, int most) =>
        List(parts.Count <= most ? parts : [.. parts.Take(most), $"{parts.Count - most} more"]);

    /// <summary>Advice on what copying from a page leaves in a text, and a syntax error would not show.</summary>
    public static string? HiddenCause(string text) =>
        text.Contains('\u00A0', StringComparison.Ordinal) ? "It holds no-break spaces; replace them with plain ones."
        : FullWidth.IsIn(text) ? "It holds full-width characters; outside names, replace them with plain ones."
        : null;

    private static string Choices(IReadOnlyList<string> names) =>
        names.Count == 1 ? names[0]
        : names.Count > MostChoices
            ? $"{string.Join(", ", names.Take(MostChoices / 2))} or one of {names.Count - MostChoices / 2} more"
        : $"{string.Join(", ", names.SkipLast(1))} or {names[^1]}";

    // Edits that turn one into the other, where letter case is free and swapping neighbours is one edit.
    private static int Distance(string typed, string name)
    {
        string a = typed.ToUpperInvariant();
        string b = Shorten(name, LongestQuote).ToUpperInvariant();
        int[] older = [];
        int[] above = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int[] row = new int[b.Length + 1];
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }
            }

            older = above;
            above = row;
        }

        return above[^1];
    }
}
