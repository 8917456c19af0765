using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Surrogate.Application;
using Surrogate.Formats;
using Surrogate.Inference;

namespace Surrogate.Benchmarks;

/// <summary>The code that stands in for the framework's when a prediction is printed, beside the framework's.</summary>
internal static class OutputSpeed
{
    private const int Repeats = 2000;
    private const int Tries = 15;
    private const int StartUps = 41;

    private static readonly string Example = Repository.PathOf("data/examples/shop.yaml");

    public static void Run(Bench bench)
    {
        using var file = File.OpenRead(Example);
        var system = SystemReader.Documents(file, Example).First().Read(root => SystemReader.Read(root, []));
        var options = new PredictOptions { Fallback = false };
        var json = new JsonWriter();
        system.Predict(Predictor.Default, options, default).WriteJson(json);
        var result = JsonParser.Parse(json.Written, "a result", 1);
        double[] numbers = [.. NumbersIn(result)];
        byte[] digits = new byte[ShortestDigits.Room];
        var buffer = new ArrayBufferWriter<byte>();

        // The first use loads the framework's JSON library, unless an earlier section has.
        double first = Bench.Seconds(() => WriteWithFramework(result, buffer, null), tries: 1);
        Console.WriteLine($"first use of Utf8JsonWriter: {1e3 * first:f1} ms");
        (string Name, Action Work)[] rows =
        [
            ("the prediction itself", () => system.Predict(Predictor.Default, options, default)),
            (
                $"{numbers.Length} numbers, ShortestDigits",
                () => Array.ForEach(numbers, number => ShortestDigits.Write(number, digits))
            ),
            (
                $"{numbers.Length} numbers, double.TryFormat",
                () =>
                    Array.ForEach(
                        numbers,
                        number => number.TryFormat(digits, out _, default, CultureInfo.InvariantCulture)
                    )
            ),
            ("the result, JsonWriter", WriteWithOurs),
            ("the result, Utf8JsonWriter with ShortestDigits", () => WriteWithFramework(result, buffer, digits)),
            ("the result, Utf8JsonWriter", () => WriteWithFramework(result, buffer, null)),
        ];

        // In turns, so that every row meets the same noise and is fully compiled by the later rounds.
        double[] least = Array.ConvertAll(rows, _ => double.PositiveInfinity);
        for (int round = 0; round < Tries; round++)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                least[i] = Math.Min(least[i], Bench.Seconds(() => Repeat(rows[i].Work)));
            }
        }

        foreach (var (row, seconds) in rows.Zip(least))
        {
            Console.WriteLine($"{row.Name}: {1e6 * seconds / Repeats:f1} µs");
        }

        CompareWarmUp(bench.Tool);

        void WriteWithOurs()
        {
            json.Clear();
            Write(json, null, result);
        }
    }

    private static void CompareWarmUp(string tool)
    {
        double Seconds(string setting) =>
            Bench.Execute("env", [setting, tool, "predict", Example], keepOutput: false).Seconds;
        var pairs = Enumerable
            .Range(0, StartUps)
            .Select(_ => (On: Seconds("UNUSED=1"), Off: Seconds("SURROGATE_NO_WARM_UP=1")))
            .ToArray();
        double on = pairs.Select(pair => pair.On).Order().ElementAt(StartUps / 2);
        double off = pairs.Select(pair => pair.Off).Order().ElementAt(StartUps / 2);
        Console.WriteLine($"one predict: {1e3 * on:f0} ms with StartupWarmUp, {1e3 * off:f0} ms without");
    }

    private static void Repeat(Action work)
    {
        for (int i = 0; i < Repeats; i++)
        {
            work();
        }
    }

    private static IEnumerable<double> NumbersIn(Node node) =>
        node.Kind == NodeKind.Number ? [node.Number] : node.Children.SelectMany(NumbersIn);

    private static void Write(JsonWriter json, string? name, Node node)
    {
        switch (node.Kind)
        {
            case NodeKind.Map:
                json.StartObject(name);
                WriteChildren();
                json.EndObject();
                break;
            case NodeKind.List:
                json.StartList(name);
                WriteChildren();
                json.EndList();
                break;
            case NodeKind.Number:
                json.Figure(name, node.Number);
                break;
            default:
                json.Text(name, node.Text);
                break;
        }

        void WriteChildren()
        {
            for (int i = 0; i < node.Children.Count; i++)
            {
                Write(json, node.Children[i].Key, node.Children[i]);
            }
        }
    }

    // With room for digits, the numbers are written by ShortestDigits.
    private static void WriteWithFramework(Node result, ArrayBufferWriter<byte> buffer, byte[]? digits)
    {
        buffer.ResetWrittenCount();
        using var json = new Utf8JsonWriter(buffer, new() { SkipValidation = true });
        Write(json, result, digits);
    }

    private static void Write(Utf8JsonWriter json, Node node, byte[]? digits)
    {
        if (node.Key is { } name)
        {
            json.WritePropertyName(name);
        }

        switch (node.Kind)
        {
            case NodeKind.Map:
                json.WriteStartObject();
                WriteChildren();
                json.WriteEndObject();
                break;
            case NodeKind.List:
                json.WriteStartArray();
                WriteChildren();
                json.WriteEndArray();
                break;
            case NodeKind.Number when digits is not null:
                json.WriteRawValue(
                    digits.AsSpan(0, ShortestDigits.Write(node.Number, digits)),
                    skipInputValidation: true
                );
                break;
            case NodeKind.Number:
                json.WriteNumberValue(node.Number);
                break;
            default:
                json.WriteStringValue(node.Text);
                break;
        }

        void WriteChildren()
        {
            for (int i = 0; i < node.Children.Count; i++)
            {
                Write(json, node.Children[i], digits);
            }
        }
    }
}
