namespace Surrogate.Application;

/// <summary>A queue's result, and its JSON.</summary>
internal sealed class QueueAnswer(QueueSystem system, QueueResult result, TimeUnit? unit, double lossLimit)
    : ResultAnswer
{
    public override SystemResult Result => result;

    public override string ToText(int width) => new QueueReport(system, result, unit, lossLimit).ToText(width);

    public override void WriteJson(JsonWriter json)
    {
        json.StartResult(result, unit);
        json.Figure("utilization", result.Utilization);
        Write(json, "overall", result.Overall);
        json.StartList("classes");
        for (int k = 0; k < result.Classes.Count; k++)
        {
            Write(json, null, result.Classes[k]);
        }

        json.EndList();
        json.EndObject();
    }

    private static void Write(JsonWriter json, string? name, QueueMetrics metrics)
    {
        json.StartObject(name);
        json.Text("name", metrics.Name);
        foreach (var field in QueueFields.All)
        {
            if (metrics.Has(field))
            {
                json.Figure(field.Name(), metrics[field]);
            }
        }

        foreach (var key in metrics.AskedKeys)
        {
            json.Figure(key.Name, metrics[key]);
        }

        if (metrics.Reliable is { } reliable)
        {
            json.Flag("reliable", reliable);
        }

        if (metrics.ReliableProbability is { } probability)
        {
            json.Figure("reliableProbability", probability);
        }

        if (metrics.HasIntervals)
        {
            WriteIntervals(json, metrics);
        }

        if (metrics.HasParts)
        {
            json.StartObject(UncertaintyReader.Field);
            WritePart(json, "model", metrics, parts => parts.Model);
            WritePart(json, "log", metrics, parts => parts.Log);
            json.EndObject();
        }

        if (metrics.Distribution is { } distribution)
        {
            json.List(FieldNames.Distribution, distribution);
        }

        json.EndObject();
    }

    private static void WritePart(
        JsonWriter json,
        string name,
        QueueMetrics metrics,
        Func<(Interval Model, Interval Log), Interval> choose
    )
    {
        json.StartObject(name);
        foreach (var key in metrics.Keys)
        {
            json.Ends(key.Name, metrics.PartsOf(key) is { } parts ? choose(parts) : null);
        }

        json.EndObject();
    }

    private static void WriteIntervals(JsonWriter json, QueueMetrics metrics)
    {
        json.StartObject("intervals");
        foreach (var field in QueueFields.All)
        {
            json.Ends(field.Name(), metrics.IntervalOf(field));
        }

        foreach (var key in metrics.AskedKeys)
        {
            json.Ends(key.Name, metrics.IntervalOf(key));
        }

        json.EndObject();
    }
}
