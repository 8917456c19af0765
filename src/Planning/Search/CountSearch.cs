namespace Surrogate.Planning;

/// <summary>Finds where something starts to hold as a count grows, given that it then goes on holding.</summary>
internal static class CountSearch
{
    /// <summary>Doubles the count, and then halves the gap.</summary>
    /// <param name="least">Above 0.</param>
    /// <param name="most">The last to try.</param>
    /// <param name="holds">Asked at most once for a count.</param>
    /// <param name="isHopeless">Whether two counts that both failed show that no larger one will do.</param>
    /// <returns>The first count at which it holds, or else the last that was tried.</returns>
    public static (int Count, bool Holds) First(
        int least,
        int most,
        Func<int, bool> holds,
        Func<int, int, bool>? isHopeless = null
    )
    {
        int failed = least - 1;
        int count = least;
        while (!holds(count))
        {
            if (count >= most || (count > least && isHopeless?.Invoke(failed, count) == true))
            {
                return (count, false);
            }

            failed = count;
            count = (int)Math.Min(2L * count, most);
        }

        while (count - failed > 1)
        {
            int middle = failed + (count - failed) / 2;
            (failed, count) = holds(middle) ? (failed, middle) : (middle, count);
        }

        return (count, true);
    }
}
