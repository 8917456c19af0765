using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>A metric's name and its label matchers. Nothing else that a user types gets into a query.</summary>
internal sealed partial record Selector(string Name, string Matchers)
{
    private const string Label = "[a-zA-Z_][a-zA-Z0-9_]*";
    private const string Matcher = $"""\s*{Label}\s*(=|!=|=~|!~)\s*("([^"\\]|\\.)*"|'([^'\\]|\\.)*'|`[^`]*`)\s*""";

    /// <summary>Null where the text is no selector.</summary>
    public static Selector? Parse(string text) =>
        Whole().Match(text.Trim()) is { Success: true } match
            ? new(match.Groups["name"].Value, match.Groups["matchers"].Value)
            : null;

    public static bool IsLabel(string text) => LabelAlone().IsMatch(text);

    public Selector With(string suffix) => this with { Name = Name + suffix };

    public override string ToString() => Name + Matchers;

    [GeneratedRegex($@"^(?<name>[a-zA-Z_:][a-zA-Z0-9_:]*)\s*(?<matchers>\{{({Matcher}(,{Matcher})*,?)?\s*\}})?\z")]
    private static partial Regex Whole();

    [GeneratedRegex($@"^{Label}\z")]
    private static partial Regex LabelAlone();
}
