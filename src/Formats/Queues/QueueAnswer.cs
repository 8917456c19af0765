namespace Surrogate.Formats;

/// <summary>A queue's result, and its JSON.</summary>
internal sealed class QueueAnswer(QueueSystem system, QueueResult result, TimeUnit? unit, double lossLimit) : Answer
{
    public override string ToText(int width) => new QueueReport(system, result, unit, lossLimit).ToText(width);

    public override void WriteJson(JsonWriter json)
    {
        json.StartObject();
        json.Text("name", result.Name);
        json.Text("method", result.Method);
        json.Text("reason", result.Reason);
        json.Texts("approximate", result.Approximate);
        json.Texts("warnings", result.Warnings);
        json.Text("timeUnit", unit?.Symbol);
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

        if (metrics.Distribution is { } distribution)
        {
            json.StartList("distribution");
            foreach (double share in distribution)
            {
                json.Figure(null, share);
            }

            json.EndList();
        }

        json.EndObject();
    }

    private static void WriteIntervals(JsonWriter json, QueueMetrics metrics)
    {
        json.StartObject("intervals");
        foreach (var field in QueueFields.All)
        {
            if (metrics.IntervalOf(field) is { } interval)
            {
                json.StartList(field.Name());
                json.Figure(null, interval.Low);
                json.Figure(null, interval.High);
                json.EndList();
            }
        }

        json.EndObject();
    }
}
