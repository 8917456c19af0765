namespace Surrogate.Application;

/// <summary>Writes the parts of a result that every kind of system has.</summary>
internal static class ResultJson
{
    /// <summary>Opens a result's object, with the fields that say what it is and how it was found.</summary>
    public static void StartResult(this JsonWriter json, SystemResult result, TimeUnit? unit)
    {
        json.StartObject();
        json.Text("name", result.Name);
        json.Text("method", result.Method);
        json.Text("reason", result.Reason);
        json.Texts("approximate", result.Approximate);
        json.Texts("warnings", result.Warnings);
        json.Text("timeUnit", unit?.Symbol);
    }

    /// <summary>Writes a list of parts; <paramref name="more"/> adds fields to each one's object.</summary>
    public static void Parts<T>(this JsonWriter json, string name, IEnumerable<T> parts, Action<T>? more = null)
        where T : PartMetrics
    {
        json.StartList(name);
        foreach (var part in parts)
        {
            json.Part(null, part, more);
        }

        json.EndList();
    }

    /// <summary>
    /// Writes a part's name, figures and intervals; <paramref name="more"/> adds fields to its object.
    /// </summary>
    public static void Part<T>(this JsonWriter json, string? name, T part, Action<T>? more = null)
        where T : PartMetrics
    {
        json.StartObject(name);
        json.Text("name", part.Name);
        json.Figures(part);
        more?.Invoke(part);
        json.EndObject();
    }

    /// <summary>Writes a part's figures and intervals into the object that is open.</summary>
    public static void Figures(this JsonWriter json, PartMetrics part)
    {
        foreach (var entry in part.Entries)
        {
            if (entry.List is { } list)
            {
                json.List(entry.Field, list);
            }
            else
            {
                json.Figure(entry.Field, entry.Value);
            }
        }

        if (part.HasIntervals)
        {
            json.StartObject("intervals");
            foreach (var entry in part.Entries)
            {
                json.Ends(entry.Field, entry.Interval);
            }

            json.EndObject();
        }
    }

    public static void List(this JsonWriter json, string name, IReadOnlyList<double> figures)
    {
        json.StartList(name);
        for (int i = 0; i < figures.Count; i++)
        {
            json.Figure(null, figures[i]);
        }

        json.EndList();
    }

    /// <summary>Leaves out a null interval.</summary>
    public static void Ends(this JsonWriter json, string name, Interval? interval)
    {
        if (interval is var (low, high))
        {
            json.StartList(name);
            json.Figure(null, low);
            json.Figure(null, high);
            json.EndList();
        }
    }
}
