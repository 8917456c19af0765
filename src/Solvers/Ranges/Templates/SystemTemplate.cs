using System.Text.Json;
using System.Text.Json.Serialization;

namespace Surrogate.Solvers;

/// <summary>
/// One system of any kind, the fields of it that vary, and the figures to learn. A point gives a number for each varied
/// field, and so stands for one system. Datasets and model files store it as JSON.
/// </summary>
/// <param name="System">The system's file, as JSON.</param>
/// <param name="TimeUnit">Of its times and rates, and so of the ranges and the figures; null if it has none.</param>
/// <param name="Vary">At least one.</param>
/// <param name="Learn">At least one.</param>
internal sealed partial record SystemTemplate(
    string System,
    string? TimeUnit,
    IReadOnlyList<VariedField> Vary,
    IReadOnlyList<LearnedField> Learn
)
{
    public const int MostVaried = 12;
    public const int MostLearned = 16;

    /// <summary>Whether later training systems go where a first model is least sure.</summary>
    public bool IsAdaptive { get; init; } = true;

    /// <summary>The position of <c>load</c> among the varied fields; -1 if it is not one.</summary>
    internal int LoadIndex => Vary.ToList().FindIndex(varied => varied.IsLoad);

    /// <exception cref="InvalidDataException">It is malformed.</exception>
    public static SystemTemplate FromJson(string json)
    {
        try
        {
            return
                JsonSerializer.Deserialize(json, Context.Default.SystemTemplate)
                    is { Vary.Count: > 0 and <= MostVaried, Learn.Count: > 0 and <= MostLearned } template
                && template.Vary.All(varied => varied?.Low <= varied?.High)
                && template.Learn.All(learned => learned is not null)
                ? template
                : throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new InvalidDataException("its template is malformed", error);
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, Context.Default.SystemTemplate);

    public bool Equals(SystemTemplate? other) => ReferenceEquals(this, other) || ToJson() == other?.ToJson();

    public override int GetHashCode() => System.GetHashCode(StringComparison.Ordinal);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true
    )]
    [JsonSerializable(typeof(SystemTemplate))]
    private sealed partial class Context : JsonSerializerContext;
}

/// <summary>A figure of a result that a model learns.</summary>
/// <param name="Path">As the ranges file names it.</param>
/// <param name="Place">The steps to its part of the result; none for the result itself.</param>
/// <param name="Field">Its name in that part.</param>
/// <param name="IsShare">Whether it runs from 0 to 1.</param>
internal sealed record LearnedField(string Path, IReadOnlyList<ResultStep> Place, string Field, bool IsShare)
{
    internal FigureKey Key => new([.. Place.Select(step => (step.Group, step.Index))], Field);
}

/// <summary>One step into a result, such as to <c>overall</c> or to the second of the <c>classes</c>.</summary>
/// <param name="Group">The part, or the list of parts.</param>
/// <param name="Index">The position in a list; null for a part that stands alone.</param>
/// <param name="Names">Those of all the list's parts.</param>
internal sealed record ResultStep(string Group, int? Index, IReadOnlyList<string?> Names);
