namespace Surrogate.Application;

/// <summary>A result of any kind of system, ready to be written.</summary>
internal abstract class Answer
{
    /// <summary>
    /// Its line in a table that stands for the reports of several systems; null if it needs its report.
    /// </summary>
    public virtual AnswerRow? Row => null;

    /// <summary>The answer in a plain sentence or two; null where <see cref="ToText"/> starts with its own.</summary>
    public virtual string? Opening => null;

    /// <summary>What it takes for granted; null where it has nothing to say of that.</summary>
    public virtual Assumptions? Assumptions => null;

    /// <summary>What stands in place of the result of a system that failed.</summary>
    public static void WriteError(JsonWriter json, string message, string? name = null)
    {
        json.StartObject();
        json.Text("name", name);
        json.Text("error", message);
        json.EndObject();
    }

    /// <summary>Writes one object.</summary>
    public abstract void WriteJson(JsonWriter json);

    /// <summary>The figures in plain words, safe to print on a terminal of <paramref name="width"/> columns.</summary>
    public abstract string ToText(int width);

    /// <summary>The opening sentence, and then the figures.</summary>
    public string ToReport(int width)
    {
        string figures = ToText(width);
        if (Opening is not { } opening)
        {
            return figures;
        }

        var report = new TextReport(width);
        report.Paragraph(opening);
        return figures.Length == 0 ? report.ToString() : $"{report}\n{figures.TrimStart('\n')}";
    }
}
