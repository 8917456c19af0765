using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// A count that changes over time, such as the number at a node, whose time average a tally collects. Keep it in an
/// array or a field that is not readonly, and <see cref="Flush"/> it whenever the tally may change.
/// </summary>
/// <param name="area">The place of its integral over time.</param>
/// <param name="spent">The first of the places for the time spent at 0, 1, and so on, if those are wanted.</param>
/// <param name="values">How many such places there are; the last takes all higher counts too.</param>
internal struct Gauge(int area, int spent = 0, int values = 0)
{
    private double since;

    public int Value { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int change, double now, double[] sums)
    {
        double elapsed = now - since;
        sums[area] += Value * elapsed;
        if (values > 0)
        {
            sums[spent + Math.Min(Value, values - 1)] += elapsed;
        }

        since = now;
        Value += change;
    }

    public void Flush(double now, double[] sums) => Add(0, now, sums);

    /// <summary>Follows <see cref="Calendar.Rewind"/> of a clock that stood at <paramref name="now"/>.</summary>
    public void Rewind(double now) => since -= now;
}
