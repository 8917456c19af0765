using System.Text.Encodings.Web;
using System.Text.Json;

namespace Surrogate.Formats;

/// <summary>A result of any kind of system, ready to be written.</summary>
internal abstract class Answer
{
    /// <summary>One line, with names in their own script. Control characters are still escaped.</summary>
    public static JsonWriterOptions JsonOptions => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, SkipValidation = true };

    /// <summary>What stands in place of the result of a system that failed.</summary>
    public static void WriteError(Utf8JsonWriter json, string message)
    {
        json.WriteStartObject();
        json.WriteString("error"u8, message);
        json.WriteEndObject();
    }

    /// <summary>Writes one object, with numbers that read back exactly.</summary>
    public abstract void WriteJson(Utf8JsonWriter json);

    /// <summary>A report in plain words, safe to print on a terminal of <paramref name="width"/> columns.</summary>
    public abstract string ToText(int width);
}
