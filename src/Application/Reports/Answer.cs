namespace Surrogate.Application;

/// <summary>A result of any kind of system, ready to be written.</summary>
internal abstract class Answer
{
    /// <summary>
    /// Its line in a table that stands for the reports of several systems; null if it needs its report.
    /// </summary>
    public virtual AnswerRow? Row => null;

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

    /// <summary>A report in plain words, safe to print on a terminal of <paramref name="width"/> columns.</summary>
    public abstract string ToText(int width);
}
