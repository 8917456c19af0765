using System.Globalization;
using System.Text;

namespace Surrogate.Formats;

/// <summary>Writes a fitted system as a system file.</summary>
internal static class FittedFile
{
    public static string ToJson(QueueSystem system) => Flow(Fields(system), json: true);

    public static string ToYaml(QueueSystem system)
    {
        var text = new StringBuilder();
        foreach (var (name, value) in Fields(system))
        {
            string written = value is Map[] items
                ? string.Concat(items.Select(item => $"\n  - {Flow(item, json: false)}"))
                : $" {Flow(value, json: false)}";
            text.Append(name).Append(':').Append(written).Append('\n');
        }

        return text.ToString().TrimEnd();
    }

    private static Map Fields(QueueSystem system) =>
        new()
        {
            { "name", system.Name },
            { "servers", system.Servers },
            { "buffer", system.Buffer },
            { "timeUnit", TimeUnit.Second },
            { "waitLimit", system.WaitLimit },
            { "responseLimit", system.ResponseLimit },
            { "arrivals", Fields((MomentArrivals)system.Arrivals) },
            {
                "classes",
                system
                    .Classes.Select(own => new Map
                    {
                        { "name", own.Name },
                        { "rate", own.Rate },
                        { "service", Fields(own.Service) },
                        { "patience", own.Patience is { } patience ? PatienceFields(patience) : null },
                    })
                    .ToArray()
            },
        };

    private static Map Fields(MomentArrivals stream) =>
        new()
        {
            { "scv", stream.Gap.Scv },
            { "skewness", Skewness(stream.Gap) },
            { "lag1", stream.Lag1 > 0 ? stream.Lag1 : null },
            { "decay", stream.Lag1 > 0 ? stream.Decay : null },
        };

    private static Map Fields(Distribution law) =>
        new()
        {
            { "mean", law.Mean },
            { "scv", law.Scv },
            { "skewness", Skewness(law) },
        };

    // An estimate is exponential, or a table of four digits.
    private static Map PatienceFields(Distribution patience)
    {
        var table = new Map();
        foreach (double percent in ClassBehaviour.PatiencePercents)
        {
            string time = patience.Quantile(percent / 100).ToString("e3", CultureInfo.InvariantCulture);
            table.Add(PercentileRule.Name(percent), double.Parse(time, CultureInfo.InvariantCulture));
        }

        return patience is PiecewiseLognormal ? table : new() { { "mean", patience.Mean } };
    }

    private static double? Skewness(Distribution law) => law.Skewness == 2 * Math.Sqrt(law.Scv) ? null : law.Skewness;

    // A JSON string is a YAML one too, so a name stays text whatever it holds.
    private static string Flow(object value, bool json) =>
        value switch
        {
            Map map when json =>
                $"{{{string.Join(',', map.Select(field => $"\"{field.Name}\":{Flow(field.Value, json)}"))}}}",
            Map map => $"{{ {string.Join(", ", map.Select(field => $"{field.Name}: {Flow(field.Value, json)}"))} }}",
            Map[] items => $"[{string.Join(',', items.Select(item => Flow(item, json)))}]",
            TimeUnit unit => json ? Flow(unit.Symbol, json) : unit.Symbol,
            string text => Quoted(text),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    private static string Quoted(string text)
    {
        var json = new JsonWriter();
        json.Text(null, text);
        return Encoding.UTF8.GetString(json.Written);
    }

    private sealed class Map : List<(string Name, object Value)>
    {
        public void Add(string name, object? value)
        {
            if (value is not null)
            {
                Add((name, value));
            }
        }
    }
}
