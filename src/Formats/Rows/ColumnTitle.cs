using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>
/// A header as words and a unit: <c>Avg. Handle Time (sec)</c>, <c>avgHandleTimeSeconds</c> and
/// <c>avg handle time in s</c> are alike.
/// </summary>
/// <param name="Words">In lower case.</param>
/// <param name="Unit">Such as <c>s</c>, <c>per h</c> or <c>mm:ss</c>; null where it names none.</param>
internal sealed partial record ColumnTitle(string[] Words, string? Unit)
{
    public const string MinutesAndSeconds = "mm:ss";
    public const string HoursAndMinutes = "hh:mm";

    /// <summary>The words with nothing between them.</summary>
    public string Key => string.Concat(Words);

    public bool IsRate => Unit?.StartsWith("per ", StringComparison.Ordinal) == true;

    public static ColumnTitle Parse(string header)
    {
        string text = FullWidth.Fold(header).Replace("/", " per ", StringComparison.Ordinal);
        if (ClockForm().Match(text) is { Success: true } clock)
        {
            string form =
                !clock.Groups["hours"].Success ? MinutesAndSeconds
                : clock.Groups["seconds"].Success ? "hh:mm:ss"
                : HoursAndMinutes;
            return new(Split(text.Remove(clock.Index, clock.Length)), form);
        }

        string[] words = Split(text);
        return words is [_, .., var last] && TimeUnit.Find(last) is { } unit
            ? words[^2] switch
            {
                "per" => new(words[..^2], $"per {unit.Symbol}"),
                "in" => new(words[..^2], unit.Symbol),
                _ => new(words[..^1], unit.Symbol),
            }
            : new(words, null);
    }

    /// <summary>The unit that a cell names by itself, as in a row of units; null for any other text.</summary>
    public static string? UnitIn(string cell) =>
        Parse($"x {cell}") is { Unit: not null } title && title.Words.Length <= (title.IsRate ? 2 : 1)
            ? title.Unit
            : null;

    /// <summary>
    /// The seconds in the last part of <c>04:30</c> under a unit; null where the unit leaves it open.
    /// </summary>
    public static double? LastClockPart(string? unit) =>
        unit?.Trim() switch
        {
            MinutesAndSeconds => 1,
            HoursAndMinutes => 60,
            _ => null,
        };

    private static string[] Split(string text) =>
        [.. Word().Matches(text).Select(word => word.Value.ToLowerInvariant())];

    [GeneratedRegex(
        @"(?<!\p{L})((?<hours>h{1,2})\]?:?m{1,2}(?<seconds>:?ss)?|m{1,2}\]?:?ss|min:sec)(?!\p{L})",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex ClockForm();

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{Lm}\p{M}]+|\d+|%")]
    private static partial Regex Word();
}
