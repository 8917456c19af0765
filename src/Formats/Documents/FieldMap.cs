using System.Globalization;
using System.Text;

namespace Surrogate.Formats;

/// <summary>
/// Fields in order, to be written as JSON or YAML. A value is a number, a text, a unit, a map, or an array of numbers
/// or of maps.
/// </summary>
internal sealed class FieldMap : List<(string Name, object Value)>
{
    private const int Width = 120;
    private const string Indent = "  ";

    /// <summary>Leaves out a field that has no value.</summary>
    public void Add(string name, object? value)
    {
        if (value is not null)
        {
            Add((name, value));
        }
    }

    /// <summary>On one line.</summary>
    public string ToJson() => Flow(this, json: true);

    /// <summary>A field a line, and more where it does not fit on one.</summary>
    public string ToYaml() => string.Join('\n', Block(""));

    // A JSON string is a YAML one too, so a name stays text whatever it holds.
    private static string Flow(object value, bool json) =>
        value switch
        {
            FieldMap map when json =>
                $"{{{string.Join(',', map.Select(field => $"\"{field.Name}\":{Flow(field.Value, json)}"))}}}",
            FieldMap map =>
                $"{{ {string.Join(", ", map.Select(field => $"{field.Name}: {Flow(field.Value, json)}"))} }}",
            Array items => $"[{string.Join(json ? "," : ", ", items.Cast<object>().Select(item => Flow(item, json)))}]",
            TimeUnit unit => json ? Flow(unit.Symbol, json) : unit.Symbol,
            string text => Quoted(text),
            bool flag => flag ? "true" : "false",

            // YAML 1.1 takes an exponent for a number only after a point.
            double number when number.ToString(CultureInfo.InvariantCulture).Split('E') is [var digits, var exponent] =>
                $"{digits}{(digits.Contains('.', StringComparison.Ordinal) ? "" : ".0")}e{exponent}",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    private static string Quoted(string text)
    {
        var json = new JsonWriter();
        json.Text(null, text);
        return Encoding.UTF8.GetString(json.Written);
    }

    // Breaks a line of numbers after its commas.
    private static IEnumerable<string> Wrap(string line, string indent)
    {
        while (line.Length > Width && line.LastIndexOf(", ", Width - 1, StringComparison.Ordinal) is > 0 and var comma)
        {
            yield return line[..(comma + 1)];
            line = indent + line[(comma + 2)..];
        }

        yield return line;
    }

    private IEnumerable<string> Block(string indent) =>
        this.SelectMany(field => Lines(field.Name, field.Value, indent));

    private static IEnumerable<string> Lines(string name, object value, string indent)
    {
        string head = $"{indent}{name}:";
        string line = $"{head} {Flow(value, json: false)}";
        string inner = indent + Indent;
        return value switch
        {
            FieldMap[] items => items.SelectMany(item => item.AsItem(inner)).Prepend(head),
            _ when line.Length <= Width => [line],
            FieldMap map when !map.TrueForAll(field => field.Value is double) => map.Block(inner).Prepend(head),
            FieldMap or Array => Wrap(line, inner),
            _ => [line],
        };
    }

    private IEnumerable<string> AsItem(string indent) =>
        $"{indent}- {Flow(this, json: false)}" is { Length: <= Width } line
            ? [line]
            : Block(indent + Indent).Select((each, i) => i == 0 ? $"{indent}- {each.TrimStart()}" : each);
}
