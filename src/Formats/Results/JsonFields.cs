using System.Text.Json;

namespace Surrogate.Formats;

/// <summary>The rules that the JSON of every kind of result shares.</summary>
internal static class JsonFields
{
    /// <summary>A figure that does not exist, or has no finite value, is null.</summary>
    public static void WriteFigure(this Utf8JsonWriter json, double? figure)
    {
        if (figure is { } value && double.IsFinite(value))
        {
            // Adding 0 turns -0 into 0.
            json.WriteNumberValue(value + 0.0);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    public static void WriteUnlessNull(this Utf8JsonWriter json, ReadOnlySpan<byte> name, string? text)
    {
        if (text is not null)
        {
            json.WriteString(name, text);
        }
    }

    public static void WriteUnlessEmpty(this Utf8JsonWriter json, ReadOnlySpan<byte> name, IReadOnlyList<string> texts)
    {
        if (texts.Count > 0)
        {
            json.WriteStartArray(name);
            foreach (string text in texts)
            {
                json.WriteStringValue(text);
            }

            json.WriteEndArray();
        }
    }
}
