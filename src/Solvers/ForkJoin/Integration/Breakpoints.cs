using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>A time at which a distribution is not smooth. Constant services make them.</summary>
/// <param name="Time">When.</param>
/// <param name="Mass">
/// The probability of exactly this time, or for a kink a bound on the probability that it affects.
/// </param>
/// <param name="Order">The first derivative of the tail that jumps: 0 for an atom, and above that a kink.</param>
internal readonly record struct Breakpoint(double Time, double Mass, int Order)
{
    public bool IsAtom => Order == 0;

    public Breakpoint Times(double factor) => this with { Mass = factor * Mass };

    /// <summary>The breakpoint that two make in the sum of their distributions.</summary>
    public Breakpoint Plus(Breakpoint other) => new(Time + other.Time, Mass * other.Mass, Order + other.Order);

    public bool Matters(TailBound bound) =>
        Order <= Breakpoints.HighestOrder && Mass > (IsAtom ? bound.Cut(Time) : bound.Negligible(Time));
}

internal static class Breakpoints
{
    /// <summary>Times this close are one, so that 0.1 + 0.2 meets 0.3.</summary>
    public const double SameTime = 1e-12;

    /// <summary>Smoother kinks are left for the fitter to find, which it seldom needs to.</summary>
    public const int HighestOrder = 6;

    /// <summary>In modelled seconds, the cost of making and sorting one.</summary>
    public const double Cost = 1.5e-7;

    /// <summary>In order of time, with at most one atom and one kink at each.</summary>
    [MethodImpl(Kernels.Hot)]
    public static Breakpoint[] Merge(IEnumerable<Breakpoint> breakpoints)
    {
        Breakpoint[] all = [.. breakpoints];
        Array.Sort(Array.ConvertAll(all, breakpoint => breakpoint.Time), all);
        List<Breakpoint> merged = [];
        for (int i = 0; i < all.Length; )
        {
            double time = all[i].Time;
            double atom = 0;
            double kink = 0;
            int order = int.MaxValue;
            for (; i < all.Length && all[i].Time <= time * (1 + SameTime); i++)
            {
                var (_, mass, own) = all[i];
                (atom, kink, order) = own == 0 ? (atom + mass, kink, order) : (atom, kink + mass, Math.Min(order, own));
            }

            if (atom > 0)
            {
                merged.Add(new(time, atom, 0));
            }

            if (kink > 0)
            {
                merged.Add(new(time, kink, order));
            }
        }

        return [.. merged];
    }

    /// <summary>The breakpoints of the sum of two times.</summary>
    public static Breakpoint[] OfSum(Breakpoint[] first, Breakpoint[] second, TailBound bound, Work work)
    {
        work.Spend(Cost * first.Length * second.Length);
        return Merge(first.SelectMany(one => second.Select(one.Plus)).Where(breakpoint => breakpoint.Matters(bound)));
    }
}
