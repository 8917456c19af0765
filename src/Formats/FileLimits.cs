namespace Surrogate.Formats;

/// <summary>The largest files that are accepted. docs/reference/limits.md lists them for users.</summary>
internal static class FileLimits
{
    /// <summary>What is held in memory at once: a JSON file, a YAML document, or one line of JSON Lines.</summary>
    public const int Bytes = 64 << 20;

    /// <summary>Numbers, texts, lists and mappings in one system or YAML document, with its aliases expanded.</summary>
    public const int Values = 1_000_000;

    public const int Depth = 32;

    public static InputException TooLarge(string what) =>
        new(
            "",
            $"{what} is longer than the limit of {Bytes >> 20} MiB; for many systems use JSON Lines, "
                + $"with one on each line"
        );

    public static InputException TooManyValues() =>
        new(
            "",
            $"it holds more than the limit of {Values} values, with any aliases expanded; "
                + $"for many systems use JSON Lines"
        );

    public static InputException TooDeep() =>
        new("", $"lists and mappings are nested deeper than the limit of {Depth} levels");
}
