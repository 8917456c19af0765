namespace Surrogate.Formats;

/// <summary>
/// nginx's times for a request that went to several servers: <c>0.042, 0.060</c> for further tries, and
/// <c>0.042 : 0.060</c> after a redirect. Each kept a server busy, so they add up. A dash is a try with no time.
/// </summary>
internal static class UpstreamTimes
{
    public static bool IsList(ReadOnlySpan<char> text) =>
        text.Contains(", ", StringComparison.Ordinal) || text.Contains(" : ", StringComparison.Ordinal);

    public static bool AreSeconds(ReadOnlySpan<char> text) =>
        Words.IsSeconds(text) || (IsList(text) && Sum(text) is not null);

    /// <summary>Null unless the text is one such time or a list of them.</summary>
    public static double? Sum(ReadOnlySpan<char> text)
    {
        double? sum = null;
        foreach (var part in text.SplitAny(",:"))
        {
            var time = text[part].Trim();
            if (Words.IsSeconds(time) && NodeValues.TryParseNumber(time, out double seconds))
            {
                sum = sum.GetValueOrDefault() + seconds;
            }
            else if (time is not "-")
            {
                return null;
            }
        }

        return sum;
    }
}
