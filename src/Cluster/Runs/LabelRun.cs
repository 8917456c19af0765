using System.Text.Json;
using System.Text.Json.Serialization;
using Surrogate.DataGen;

namespace Surrogate.Cluster;

/// <summary>
/// Both ends of a dataset that workers label. A subtask is a system's number, since the recipe gives the rest.
/// </summary>
internal static class LabelRun
{
    public const string Name = "label";

    public static readonly Setting Recipe = Setting.Text(
        "--recipe",
        "JSON",
        "The ranges, seed and customers of a dataset."
    );

    // Small enough for a server with no database to hold two.
    private const int SystemsPerJob = 50_000;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static SubtaskRun Prepare(Settings given)
    {
        var recipe = ReadRecipe(given.Text(Recipe) ?? "");
        return (subtask, token) =>
        {
            int number = subtask.Read(root =>
                root.Needed("number", "a system's number").AsWhole(0, DatasetGenerator.MostSystems)
            );
            var made = recipe.Make(number, token);
            return JsonSerializer.Serialize(
                new Labels(Fingerprint(made.System), made.Method, made.Customers, made.Labels),
                Json
            );
        };
    }

    /// <summary>Has the systems labelled, and gives them in order.</summary>
    public static IEnumerable<LabelledSystem> Collect(
        JobsClient client,
        DatasetRecipe recipe,
        IEnumerable<int> numbers,
        JobRequest job,
        CancellationToken token
    )
    {
        job = job with { Options = job.Options.With(Recipe, JsonSerializer.Serialize(recipe, Json)) };
        var jobs = numbers
            .Chunk(SystemsPerJob)
            .Select(part => job with { Subtasks = [.. part.Select(number => $$"""{"number":{{number}}}""")] });
        return client.RunAll(jobs, token).Zip(numbers, (line, number) => Read(recipe, number, line));
    }

    private static LabelledSystem Read(DatasetRecipe recipe, int number, string line)
    {
        if (JobsClient.ErrorIn(line) is { } error)
        {
            throw new IOException($"system {number} could not be labelled: {error}");
        }

        var system = recipe.Draw(number);
        var found = JsonSerializer.Deserialize<Labels>(line, Json)!;
        return Math.Abs(found.Fingerprint / Fingerprint(system) - 1) < 1e-9
            ? new(number, recipe.SplitOf(number), system, found.Method, found.Customers, found.Classes)
            : throw new IOException(
                $"a worker drew another system for number {number}; give all machines the same release"
            );
    }

    // Labels of some other system would train a wrong model in silence.
    private static double Fingerprint(QueueSystem system) =>
        system.Load
        + system.Servers
        + (system.Buffer ?? 0)
        + system.Classes.Sum(each => each.Service.Mean + each.Service.Scv);

    private static DatasetRecipe ReadRecipe(string text)
    {
        try
        {
            var recipe = JsonSerializer.Deserialize<DatasetRecipe>(text, Json) ?? throw new JsonException();
            Require.Between("customers", recipe.Customers, 1000, 1e8);
            return recipe with { Ranges = recipe.Ranges.Validated() };
        }
        catch (JsonException)
        {
            throw new InputException(
                JobRequest.RunSetting.Name,
                $"{Name} needs a dataset's recipe; use 'surrogate generate --server'"
            );
        }
    }

    private sealed record Labels(double Fingerprint, string Method, long Customers, Label[] Classes);
}
