namespace Surrogate.Application;

/// <summary>What would become of an answer if each assumption did not hold.</summary>
/// <param name="Table">Its first row holds the headings.</param>
/// <param name="Conclusion">Says which matters most, and by how much.</param>
internal sealed record AssumptionEffects(List<string[]> Table, string Conclusion);

/// <summary>What an answer takes for granted.</summary>
/// <param name="statements">Each reads as an item of a list, such as "a steady load".</param>
internal class Assumptions(params string[] statements)
{
    public const string SteadyLoad = "a steady load";

    private const string NotWorkedOut =
        "How much each would change the answer was not worked out for this system. To see, change it and ask again.";

    public IReadOnlyList<string> Statements => statements;

    private string Sentence => $"What was assumed: {Wording.List(statements)}.";

    public string ToText(int width, CancellationToken token)
    {
        var report = new TextReport(width);
        var effects = Weigh(token);
        report.BlankLine();
        report.Paragraph(Sentence);
        report.Paragraph(effects?.Conclusion ?? NotWorkedOut);
        if (effects is not null)
        {
            report.Table(effects.Table);
        }

        return report.ToString();
    }

    public void WriteJson(JsonWriter json, string name, CancellationToken token)
    {
        var effects = Weigh(token);
        json.StartObject(name);
        json.Texts("sentences", [Sentence, effects?.Conclusion ?? NotWorkedOut]);
        json.StartList("table");
        foreach (string[] row in effects?.Table ?? [])
        {
            json.StartList(null);
            Array.ForEach(row, cell => json.Text(null, cell));
            json.EndList();
        }

        json.EndList();
        json.EndObject();
    }

    /// <summary>Takes milliseconds, and never simulates. Null where nothing that quick can tell.</summary>
    protected virtual AssumptionEffects? Weigh(CancellationToken token) => null;
}
