namespace Surrogate.Application;

/// <summary>A queue's result, and its JSON.</summary>
internal sealed class QueueAnswer(QueueSystem system, QueueResult result, TimeUnit? unit, double lossLimit)
    : ResultAnswer,
        IPeriodAnswer
{
    public override SystemResult Result => result;

    public QueueAnswer Queue => this;

    public QueueSystem System => system;

    public QueueResult Figures => result;

    public TimeUnit? Unit => unit;

    public Nouns Nouns { get; init; } = Nouns.Usual;

    /// <inheritdoc cref="QueueAssumption.InfersMeans"/>
    public bool InfersMeans { get; init; }

    public override Phrases Phrases => new(Nouns, unit, system.WaitLimit, system.ResponseLimit);

    public override string? Opening => QueueReport.Opening(result, Phrases);

    public override Assumptions Assumptions => new QueueAssumptions(system, result, Phrases, InfersMeans);

    Answer IPeriodAnswer.OfPeriod(int p) => OfPeriod(p);

    /// <inheritdoc cref="IPeriodAnswer.OfPeriod"/>
    public QueueAnswer OfPeriod(int p)
    {
        var period = result.Periods[p];
        var stage = period.Stage with { Servers = Math.Max(1, period.Servers) };
        return new(system.During(stage), result.With(period.Name, period.Figures), unit, lossLimit) { Nouns = Nouns };
    }

    /// <summary>For an answer that has given the name already.</summary>
    public QueueAnswer Nameless() => new(system, result.With(null, result), unit, lossLimit) { Nouns = Nouns };

    public override string ToText(int width) => new QueueReport(system, result, unit, lossLimit, Nouns).ToText(width);

    public override void WriteJson(JsonWriter json) => WriteJson(json, null);

    /// <summary>Writes the result; <paramref name="more"/> adds fields to each period's object.</summary>
    public void WriteJson(JsonWriter json, Action<int>? more)
    {
        json.StartResult(result, unit);
        if (result.Drain is { } drain)
        {
            json.Figures(drain);
        }

        WriteFigures(json, result);
        if (result.Periods.Count > 0)
        {
            WritePeriods(json, more);
        }

        json.EndObject();
    }

    private void WritePeriods(JsonWriter json, Action<int>? more)
    {
        json.StartList("periods");
        foreach (var (p, period) in result.Periods.Index())
        {
            json.StartObject();
            json.Text("name", period.Name);
            json.Figure("start", period.Stage.Start);
            json.Figure("length", period.Stage.Length);
            json.Figure("rate", period.Stage.Rate);
            json.Figure("work", period.Stage.Work(_ => 1));
            json.Figure("servers", period.Servers);
            json.Figure("replicas", period.Replicas);
            more?.Invoke(p);
            WriteFigures(json, period.Figures);
            json.EndObject();
        }

        json.EndList();
    }

    private static void WriteFigures(JsonWriter json, QueueResult figures)
    {
        json.Figure("utilization", figures.Utilization);
        Write(json, "overall", figures.Overall);
        json.StartList("classes");
        for (int k = 0; k < figures.Classes.Count; k++)
        {
            Write(json, null, figures.Classes[k]);
        }

        json.EndList();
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
