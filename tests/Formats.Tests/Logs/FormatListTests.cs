namespace Surrogate.Formats.Tests;

/// <summary>
/// The docs' list of formats is made from their declarations. SURROGATE_UPDATE_DOCS=1 writes it anew.
/// </summary>
public class FormatListTests
{
    private const string Heading =
        "| format | recognised by | arrival | service | skipped |\n| --- | --- | --- | --- | --- |\n";

    [Fact]
    public void The_docs_list_every_format_as_it_is_declared()
    {
        string path = Repository.PathOf("docs/reference/log-formats.md");
        string page = File.ReadAllText(path).ReplaceLineEndings("\n");
        int start = page.IndexOf(Heading, StringComparison.Ordinal) + Heading.Length;
        int end = page.IndexOf("\n\n", start, StringComparison.Ordinal);
        string rows = string.Join('\n', KnownFormats.All.Select(Row));
        if (Environment.GetEnvironmentVariable("SURROGATE_UPDATE_DOCS") == "1")
        {
            File.WriteAllText(path, page[..start] + rows + page[end..]);
        }

        Assert.Equal(rows, page[start..end]);
    }

    private static string Row(LogFormat format)
    {
        string delay = format.Delay is { } column ? $" plus `{column}`" : "";
        var stamps = format
            .Stamps.GroupBy(stamp => (stamp.MarksEnd, stamp.Unit))
            .Select(alike =>
                string.Join(" or ", alike.Select(stamp => $"`{stamp.Column}`"))
                + (alike.Key.Unit is { } unit ? $" in {unit.Symbol}" : "")
                + (alike.Key.MarksEnd ? ", the end, less the duration" : delay)
            );
        string[] services =
        [
            .. format.Services.Select(service => $"`{service.Column}` in {service.Unit.Symbol}"),
            .. format.ServiceBetween is var (from, to) ? [$"from `{from}` to `{to}`"] : (string[])[],
        ];
        string[] cells =
        [
            format.Name[(format.Name.IndexOf(' ') + 1)..],
            format.RecognisedBy,
            Choices(stamps),
            Choices(services),
            string.Join("; ", format.Skips.Select(rule => rule.Reason).Distinct()),
        ];
        return $"| {string.Join(" | ", cells)} |";
    }

    private static string Choices(IEnumerable<string> inOrder) =>
        string.Join("; else ", inOrder.DefaultIfEmpty("as in any table"));
}
