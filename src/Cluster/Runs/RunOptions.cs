using System.Text.Json;
using Surrogate.Inference;

namespace Surrogate.Cluster;

/// <summary>
/// The flags that a job passes to its run, as they were typed. The worker reads them as a command would.
/// </summary>
internal sealed class RunOptions(Dictionary<string, string[]>? values = null, Predictor? predictor = null) : Settings
{
    public IReadOnlyDictionary<string, string[]> Values { get; } = values ?? [];

    public override Predictor Predictor => predictor ?? Predictor.Default;

    /// <summary>Subtasks run side by side, so each has one thread.</summary>
    public override int ThreadCount => 1;

    /// <summary>What <paramref name="given"/> says of the options that a run may have.</summary>
    public static RunOptions From(Settings given) =>
        new(BuiltInRuns.Options.Where(given.Has).ToDictionary(setting => setting.Name, given.List));

    public static RunOptions FromJson(string json) =>
        new(JsonSerializer.Deserialize<Dictionary<string, string[]>>(json));

    public override string[]? Find(Setting setting) => Values.GetValueOrDefault(setting.Name);

    public RunOptions With(Predictor model) => new(new(Values), model);

    public RunOptions With(Setting setting, string value) => new(new(Values) { [setting.Name] = [value] }, predictor);

    public string ToJson() => JsonSerializer.Serialize(Values);
}
