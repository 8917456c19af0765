namespace Surrogate.Planning;

/// <summary>Finds where something starts to hold as a count grows, given that it then goes on holding.</summary>
internal static class CountSearch
{
    /// <summary>Goes up in steps that double, and then halves the gap.</summary>
    /// <param name="least">The first to try.</param>
    /// <param name="most">The last to try.</param>
    /// <param name="holds">Asked at most once for a count.</param>
    /// <param name="isHopeless">Whether a count that failed shows that no larger one will do.</param>
    /// <returns>The first count at which it holds, or else the last that was tried.</returns>
    public static (int Count, bool Holds) First(
        int least,
        int most,
        Func<int, bool> holds,
        Func<int, bool>? isHopeless = null
    )
    {
        int failed = least - 1;
        int count = least;
        for (long step = 1; !holds(count); step *= 2)
        {
            if (count >= most || isHopeless?.Invoke(count) == true)
            {
                return (count, false);
            }

            failed = count;
            count = (int)Math.Min(count + step, most);
        }

        return (Bisect(failed, count, holds), true);
    }

    /// <summary>
    /// The first count that holds, above one that failed and up to one that held. Neither is tried again.
    /// </summary>
    public static int Bisect(int failed, int held, Func<int, bool> holds)
    {
        while (held - failed > 1)
        {
            int middle = failed + (held - failed) / 2;
            (failed, held) = holds(middle) ? (failed, middle) : (middle, held);
        }

        return held;
    }
}
