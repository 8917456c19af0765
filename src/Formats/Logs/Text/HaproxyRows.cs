namespace Surrogate.Formats;

/// <summary>
/// What HAProxy's HTTP and TCP lines share: <c>[date] frontend backend/server</c>, and then the timers.
/// </summary>
internal abstract class HaproxyRows(TextLines lines, params string[] columns)
    : LineRows(lines, ["date", "frontend", "backend", "server", "termination_state", .. columns])
{
    protected const int Date = 0;
    protected const int State = 4;
    protected const int FirstTimer = 5;

    protected static SkipRule LeftTheQueue { get; } =
        SkipRule
            .Where("left HAProxy's queue", "termination_state", cell => cell.Text is [_, 'Q', ..])
            .Unserved("termination_state~Q");

    protected static SkipRule SentToNoServer { get; } =
        SkipRule.Where("sent to no server", "server", cell => cell.Text is ['<', ..]).Unserved();

    /// <summary>Whether it is so many numbers between slashes, each perhaps with a sign.</summary>
    protected static bool AreTimers(ReadOnlySpan<char> word, int count)
    {
        foreach (var part in word.Split('/'))
        {
            if (count-- == 0 || !Words.IsWhole(word[part].TrimStart("+-")))
            {
                return false;
            }
        }

        return count == 0;
    }

    protected bool CutStart(ReadOnlySpan<char> date, ref Words words, int timerCount)
    {
        Set(Date, date);
        Set(1, words.Next());
        var target = words.Next();
        var timers = words.Next();
        int slash = target.IndexOf('/');
        if (slash < 0 || !AreTimers(timers, timerCount))
        {
            return false;
        }

        Set(2, target[..slash]);
        Set(3, target[(slash + 1)..]);
        int column = FirstTimer;
        foreach (var part in timers.Split('/'))
        {
            Set(column++, timers[part].TrimStart('+'));
        }

        return true;
    }
}
