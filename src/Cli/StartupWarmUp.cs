using Surrogate.Inference;

namespace Surrogate.Cli;

/// <summary>
/// Nearly all of one prediction's time is the loading of code and of the model. Spare cores do that on a tiny system,
/// while the first one reads the command line.
/// </summary>
internal static class StartupWarmUp
{
    // Lets the benchmark measure what this saves.
    private const string OffSwitch = "SURROGATE_NO_WARM_UP";

    public static void Start(string[] args)
    {
        if (
            args is ["predict", ..]
            && Environment.ProcessorCount > 1
            && Environment.GetEnvironmentVariable(OffSwitch) is null
        )
        {
            InBackground(() => Predict(asJson: Array.IndexOf(args, "--json") >= 0));
            InBackground(() =>
                Read(Array.Exists(args, arg => arg.EndsWith("ml", StringComparison.Ordinal)) ? "a.yaml" : "a.json")
            );
        }
    }

    internal static Answer Predict(bool asJson)
    {
        var system = new QueueSystem(2, 10, [new("a", 1, Distribution.FromMoments(1, scv: 2)) { Join = [0.9] }]);
        var options = new PredictOptions { Fallback = false };
        var answer = new QueueAnswer(
            system,
            Predictor.Default.Predict(system, options),
            TimeUnit.Second,
            options.LossLimit
        );
        if (asJson)
        {
            answer.WriteJson(new JsonWriter());
        }
        else
        {
            answer.ToText(width: 80);
        }

        return answer;
    }

    internal static LoadedSystem Read(string source)
    {
        byte[] text =
            """{"servers": 2, "arrivals": {"scv": 2}, "classes": [{"rate": "1/s", "service": {"mean": "1s"}}]}"""u8.ToArray();
        using var documents = SystemReader.Documents(new MemoryStream(text), source).GetEnumerator();
        documents.MoveNext();
        return documents.Current.Read(root => SystemReader.Read(root, []));
    }

    private static void InBackground(Func<object> step) =>
        new Thread(() =>
        {
            try
            {
                step();
            }
            catch (Exception)
            {
                // The real run meets the same fault, and reports it.
            }
        })
        {
            IsBackground = true,
        }.Start();
}
