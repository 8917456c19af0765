using System.Text.Json;
using System.Text.Json.Serialization;
using Surrogate.DataGen;

namespace Surrogate.Cluster;

/// <summary>
/// Both ends of a dataset that workers label. A subtask is a system's number, since the recipe gives the rest. For a
/// template it has the system's point too, which may depend on earlier labels.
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
            subtask.Read(root =>
            {
                int number = root.Needed("number", "a system's number").AsWhole(0, DatasetGenerator.MostSystems);
                if (recipe is TemplateRecipe own)
                {
                    return JsonSerializer.Serialize(
                        Label(own, number, TemplateSystems.Of(own.Template).ReadPoint(root), token),
                        Json
                    );
                }

                var made = ((DatasetRecipe)recipe).Make(number, token);
                return JsonSerializer.Serialize(
                    new Labels(Fingerprint(made.System), made.Method, made.Customers, made.Labels),
                    Json
                );
            });
    }

    /// <summary>
    /// The label of one of a template's systems, which is the same on a worker and on the user's machine.
    /// </summary>
    public static PointLabel Label(TemplateRecipe recipe, int number, double[] point, CancellationToken token) =>
        new PointLabeller(recipe.Template, recipe.Customers).Label(
            point,
            TemplateRecipe.SplitOf(number) != Split.Training,
            recipe.SeedOf(number),
            token
        );

    /// <summary>Has a template's systems labelled, and gives the labels in order.</summary>
    public static IEnumerable<PointLabel> Collect(
        JobsClient client,
        TemplateRecipe recipe,
        IReadOnlyList<(int Number, double[] Point)> systems,
        JobRequest job,
        CancellationToken token
    )
    {
        string stored = JsonSerializer.Serialize(
            new StoredTemplate(recipe.Template.ToJson(), recipe.Seed, recipe.Customers),
            Json
        );
        var subtasks = systems.Select(system => JsonSerializer.Serialize(new { system.Number, system.Point }, Json));
        return RunAll(client, stored, subtasks, job, token)
            .Zip(systems, (line, system) => Parse<PointLabel>(system.Number, line));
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
        var subtasks = numbers.Select(number => $$"""{"number":{{number}}}""");
        return RunAll(client, JsonSerializer.Serialize(recipe, Json), subtasks, job, token)
            .Zip(numbers, (line, number) => Read(recipe, number, line));
    }

    private static IEnumerable<string> RunAll(
        JobsClient client,
        string recipe,
        IEnumerable<string> subtasks,
        JobRequest job,
        CancellationToken token
    )
    {
        job = job with { Options = job.Options.With(Recipe, recipe) };
        return client.RunAll(subtasks.Chunk(SystemsPerJob).Select(part => job with { Subtasks = [.. part] }), token);
    }

    private static T Parse<T>(int number, string line) =>
        JobsClient.ErrorIn(line) is { } error
            ? throw new IOException($"system {number} could not be labelled: {error}")
            : JsonSerializer.Deserialize<T>(line, Json)!;

    private static LabelledSystem Read(DatasetRecipe recipe, int number, string line)
    {
        var system = recipe.Draw(number);
        var found = Parse<Labels>(number, line);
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

    private static Recipe ReadRecipe(string text)
    {
        try
        {
            Recipe recipe =
                JsonElement.Parse(text) is { ValueKind: JsonValueKind.Object } fields
                && fields.TryGetProperty("template", out _)
                    ? fields.Deserialize<StoredTemplate>(Json)!.ToRecipe()
                    : JsonSerializer.Deserialize<DatasetRecipe>(text, Json) ?? throw new JsonException();
            Require.Between("customers", recipe.Customers, 1000, 1e8);
            return recipe is DatasetRecipe queues ? queues with { Ranges = queues.Ranges.Validated() } : recipe;
        }
        catch (Exception error) when (error is JsonException or InvalidDataException)
        {
            throw new InputException(
                JobRequest.RunSetting.Name,
                $"{Name} needs a dataset's recipe; use 'surrogate generate --server'"
            );
        }
    }

    private sealed record StoredTemplate(string Template, ulong Seed, long Customers)
    {
        public TemplateRecipe ToRecipe() => new(SystemTemplate.FromJson(Template), Seed, Customers);
    }

    private sealed record Labels(double Fingerprint, string Method, long Customers, Label[] Classes);
}
