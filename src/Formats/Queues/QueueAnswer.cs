using System.Text.Json;

namespace Surrogate.Formats;

/// <summary>A queue's result, and its JSON.</summary>
internal sealed class QueueAnswer(QueueSystem system, QueueResult result, TimeUnit? unit, double lossLimit) : Answer
{
    public override string ToText(int width) => new QueueReport(system, result, unit, lossLimit).ToText(width);

    public override void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteUnlessNull("name"u8, result.Name);
        json.WriteString("method"u8, result.Method);
        json.WriteUnlessNull("reason"u8, result.Reason);
        json.WriteUnlessEmpty("approximate"u8, result.Approximate);
        json.WriteUnlessEmpty("warnings"u8, result.Warnings);
        json.WriteUnlessNull("timeUnit"u8, unit?.Symbol);
        json.WritePropertyName("utilization"u8);
        json.WriteFigure(result.Utilization);
        json.WritePropertyName("overall"u8);
        Write(json, result.Overall);
        json.WriteStartArray("classes"u8);
        for (int k = 0; k < result.Classes.Count; k++)
        {
            Write(json, result.Classes[k]);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, QueueMetrics metrics)
    {
        json.WriteStartObject();
        json.WriteUnlessNull("name"u8, metrics.Name);
        foreach (var field in QueueFields.All)
        {
            if (metrics.Has(field))
            {
                json.WritePropertyName(Names.Of[(int)field]);
                json.WriteFigure(metrics[field]);
            }
        }

        if (metrics.Reliable is { } reliable)
        {
            json.WriteBoolean("reliable"u8, reliable);
        }

        if (metrics.ReliableProbability is { } probability)
        {
            json.WritePropertyName("reliableProbability"u8);
            json.WriteFigure(probability);
        }

        if (metrics.HasIntervals)
        {
            WriteIntervals(json, metrics);
        }

        if (metrics.Distribution is { } distribution)
        {
            json.WriteStartArray("distribution"u8);
            foreach (double share in distribution)
            {
                json.WriteFigure(share);
            }

            json.WriteEndArray();
        }

        json.WriteEndObject();
    }

    private static void WriteIntervals(Utf8JsonWriter json, QueueMetrics metrics)
    {
        json.WriteStartObject("intervals"u8);
        foreach (var field in QueueFields.All)
        {
            if (metrics.IntervalOf(field) is { } interval)
            {
                json.WriteStartArray(Names.Of[(int)field]);
                json.WriteFigure(interval.Low);
                json.WriteFigure(interval.High);
                json.WriteEndArray();
            }
        }

        json.WriteEndObject();
    }

    // Apart, so that a text report never loads the JSON library.
    private static class Names
    {
        public static readonly JsonEncodedText[] Of = Encode();

        private static JsonEncodedText[] Encode()
        {
            var names = new JsonEncodedText[QueueFields.Count];
            for (int i = 0; i < names.Length; i++)
            {
                names[i] = JsonEncodedText.Encode(((QueueField)i).Name(), JsonOptions.Encoder);
            }

            return names;
        }
    }
}
