using System.Buffers;
using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>
/// Copying from a page leaves no-break spaces, and some keyboards type wide colons and brackets. To YAML these are
/// letters, so they end up within keys and values, where nobody can see them.
/// </summary>
internal static partial class PastedYaml
{
    private const string Spaces = "\u00A0\u2002\u2003\u2007\u2009\u202F\u3000";

    private static readonly SearchValues<char> Lookalikes = SearchValues.Create(
        Spaces + "\uFF0C\uFF1A\uFF3B\uFF3D\uFF5B\uFF5D"
    );

    public static bool MayBe(string text) => text.AsSpan().ContainsAny(Lookalikes);

    /// <summary>Whether one of them stands where YAML's own mark was meant, and not within a name.</summary>
    public static bool IsMisread(Node node) =>
        (node.Key is { } key && (key.Trim(Spaces.ToCharArray()) != key || MisreadMark().IsMatch(key)))
        || (node.Key != "name" && MisreadMark().IsMatch(node.Text))
        || node.Children.Any(IsMisread);

    /// <summary>The text with plain marks in their place, except within quotes.</summary>
    public static string Repair(string text) =>
        QuotedOrMark()
            .Replace(
                text,
                match =>
                    match.Value switch
                    {
                        ['"' or '\'', ..] => match.Value,
                        "\uFF1A" => IsWithinClock(text, match.Index) ? ":" : ": ",
                        [var mark] when !char.IsWhiteSpace(mark) => FullWidth.Fold(match.Value),
                        _ => " ",
                    }
            );

    private static bool IsWithinClock(string text, int colon) =>
        colon >= 2
        && colon + 1 < text.Length
        && char.IsDigit(text[colon + 1])
        && char.IsDigit(text[colon - 1])
        && !text.AsSpan(0, colon).TrimEnd("0123456789").EndsWith('p');

    [GeneratedRegex(
        $@"[:,][{Spaces}]|^-[{Spaces}]|[{Spaces}]#|^[a-zA-Z]\w*\uFF1A|^[{Spaces}]*[\uFF3B\uFF5B]|^[{Spaces}]"
    )]
    private static partial Regex MisreadMark();

    [GeneratedRegex($@"""[^""\n]*""|'[^'\n]*'|[{Spaces}\uFF0C\uFF1A\uFF3B\uFF3D\uFF5B\uFF5D]")]
    private static partial Regex QuotedOrMark();
}
