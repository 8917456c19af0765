namespace Surrogate.Formats;

/// <summary>Reads an engine's coefficients, and how far a fitted one's figures may be off.</summary>
internal static class EngineReader
{
    // A factor of over 1e21 says nothing more, and the intervals stay finite.
    private const double MostError = 50;

    public static string[] Fields { get; } =
    ["step", "perToken", "perCachedToken", "overhead", "perTokenPair", "overheadSteps"];

    public static LlmEngine Read(Node map, TimeScale scale)
    {
        double step = scale.ReadTime(map.AsMap(Fields).Needed("step", "what every step costs, such as 7ms"));
        double Time(string field) => map[field] is { } node ? scale.ReadTimeOrZero(node) : 0;
        var engine = new LlmEngine(step)
        {
            PerToken = Time("perToken"),
            PerCachedToken = Time("perCachedToken"),
            PerTokenPair = Time("perTokenPair"),
            Overhead = Time("overhead"),
        };
        double steps = map["overheadSteps"]?.AsNumber("a number of steps, such as 1") ?? 0;
        return map.Build(() => engine with { OverheadSteps = steps });
    }

    public static LlmUncertainty? ReadUncertainty(Node root, TimeScale scale)
    {
        if (
            root[UncertaintyReader.Field]?.AsMap(["errors", "rate", "work", LlmReader.Prompt, LlmReader.Output])
            is not { } map
        )
        {
            return null;
        }

        var errors = map.Needed("errors", "the error of each measured field, such as {meanResponse: 0.1}");
        if (errors.Kind != NodeKind.Map)
        {
            throw errors.Unexpected("a mapping such as {meanResponse: 0.1}");
        }

        var work = map.Needed("work", "the highest share of a replica's time that went on tokens");
        return new(
            errors.Children.ToDictionary(error => error.Key!, ReadError),
            scale.ReadRate(map.Needed("rate", "the highest measured rate of one replica")),
            work.AsNumber() is > 0 and <= 1 and var share ? share : throw work.Unexpected("a share above 0, up to 1"),
            ReadRange(map, LlmReader.Prompt),
            ReadRange(map, LlmReader.Output)
        );
    }

    private static double ReadError(Node error) =>
        LlmMetrics.ParseTime(error.Key!) is null
            ? throw error.Error("there is no such time; give one such as meanResponse or p95FirstToken")
        : error.AsNumber() is >= 0 and <= MostError and var size ? size
        : throw error.Unexpected($"an error from 0 to {MostError}");

    private static Interval ReadRange(Node map, string field)
    {
        const string Wanted = "the least and the greatest measured mean, such as [64, 4096]";
        var range = map.Needed(field, Wanted);
        return range.AsNumbers() is [> 0 and var low, var high] && high >= low
            ? new(low, high)
            : throw range.Unexpected(Wanted);
    }
}
