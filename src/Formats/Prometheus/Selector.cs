using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>A metric's name and its label matchers. Nothing else that a user types gets into a query.</summary>
/// <param name="Name">It may have dots, as OpenTelemetry's names do; so may a label.</param>
/// <param name="Matchers">Each label, with the operator and the quoted value that follow it.</param>
internal sealed partial record Selector(string Name, (string Label, string Test)[] Matchers)
{
    private const string NameLabel = "__name__";
    private const string Metric = "[a-zA-Z_:][a-zA-Z0-9_:.]*";
    private const string Label = "[a-zA-Z_][a-zA-Z0-9_.]*";
    private const string Matcher =
        $"""\s*((?<label>{Label})|"(?<label>{Label})")\s*"""
        + """(?<test>(=|!=|=~|!~)\s*("([^"\\]|\\.)*"|'([^'\\]|\\.)*'|`[^`]*`))\s*""";
    private const string Item = $"""(\s*({NameLabel}\s*=\s*)?"(?<name>{Metric})"\s*|{Matcher})""";

    /// <summary>Reads <c>a.b{c="d"}</c>, <c>{"a.b", c="d"}</c> or <c>{__name__="a.b"}</c>; null for all else.</summary>
    public static Selector? Parse(string text)
    {
        var groups = Whole().Match(text.Trim()).Groups;
        return groups["name"].Captures is [var name]
            ? new(name.Value, [.. groups["label"].Captures.Zip(groups["test"].Captures, (a, b) => (a.Value, b.Value))])
            : null;
    }

    public static bool IsLabel(string text) => LabelAlone().IsMatch(text);

    /// <summary>
    /// A label in a query. PromQL takes one with dots only in quotes, and older VictoriaMetrics only bare.
    /// </summary>
    public static string Spell(string label, bool quotesDots) =>
        quotesDots && label.Contains('.') ? $"\"{label}\"" : label;

    public Selector With(string suffix) => this with { Name = Name + suffix };

    /// <summary>As a query has it.</summary>
    public string ToQuery(bool quotesDots) =>
        Name.Contains('.')
            ? Braced([(NameLabel, $"=\"{Name}\""), .. Matchers], quotesDots)
            : Name + Braced(Matchers, quotesDots);

    public override string ToString() => Name + Braced(Matchers, quotesDots: false);

    private static string Braced((string Label, string Test)[] matchers, bool quotesDots) =>
        matchers.Length == 0
            ? ""
            : $"{{{string.Join(", ", matchers.Select(each => Spell(each.Label, quotesDots) + each.Test))}}}";

    [GeneratedRegex($@"^(?<name>{Metric})?\s*(\{{({Item}(,{Item})*,?)?\s*\}})?\z", RegexOptions.ExplicitCapture)]
    private static partial Regex Whole();

    [GeneratedRegex($@"^{Label}\z")]
    private static partial Regex LabelAlone();
}
