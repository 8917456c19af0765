namespace Surrogate.Solvers;

/// <summary>Where routes with no exit end up.</summary>
internal static class RecurrentStates
{
    /// <summary>A set of states that all reach each other and no others, and the states that lead to it.</summary>
    /// <param name="routing">
    /// Finding the set is quickest where states come in the order of their distance from the start.
    /// </param>
    /// <param name="start">A state that leads to the set.</param>
    public static (bool[] Settled, bool[] Leading) From(Routing routing, int start)
    {
        while (true)
        {
            bool[] onward = routing.ReachedFrom([start]);
            bool[] leading = routing.LeadingTo([start]);
            start = routing.Count - 1;
            while (start >= 0 && (!onward[start] || leading[start]))
            {
                start--;
            }

            if (start < 0)
            {
                return (onward, leading);
            }
        }
    }
}
