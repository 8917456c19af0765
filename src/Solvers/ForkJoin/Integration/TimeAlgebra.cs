using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Mixtures, sums and maxima of independent times. Each takes a <c>reuse</c>: how many times over an error in its
/// result can count in a figure, as it does in a fork of many such fragments.
/// </summary>
internal static class TimeAlgebra
{
    /// <summary>A difference between probabilities below this share of them is rounding.</summary>
    private const double Rounding = 1e-14;

    public static TimeMeasure Of(Distribution distribution, double reuse, Work work)
    {
        if (distribution.IsConstant)
        {
            return new([new(distribution.Mean, 1, 0)]);
        }

        if (distribution is Shape shape)
        {
            return ShapeMeasure.Of(shape, reuse, work);
        }

        var mixture = distribution as ErlangMixture;
        Func<double, double> tail = mixture is null
            ? new AbsorptionTail(PlacementChain.OfNode(0, distribution), work).At
            : time =>
                (1 - mixture.LongShare) * ErlangTail.At(mixture.Order, time / mixture.ShortMean)
                + (
                    mixture.LongShare > 0
                        ? mixture.LongShare * ErlangTail.At(mixture.Order, time / mixture.LongMean)
                        : 0
                );

        Breakpoint[] breakpoints = [new(0, 1, Math.Min(mixture?.Order ?? 1, Breakpoints.HighestOrder))];
        return Fit(tail, breakpoints, distribution.Mean, reuse, work);
    }

    /// <summary>A distribution from its breakpoints and the tail of its continuous part.</summary>
    public static TimeMeasure Fit(
        Func<double, double> tail,
        Breakpoint[] breakpoints,
        double mean,
        double reuse,
        Work work
    )
    {
        var bound = new TailBound(1 / reuse, mean);
        double horizon = mean;
        while (tail(horizon) > 1e-6 * bound.Cut(horizon))
        {
            horizon *= 2;
        }

        return new(breakpoints, CurveFitter.Tail(tail, breakpoints, [], horizon, bound, work));
    }

    /// <summary>Null if there are no parts.</summary>
    public static TimeMeasure? Mix((TimeMeasure Distribution, double Share)[] parts, double reuse, Work work)
    {
        if (parts.Length <= 1)
        {
            return parts is [var (distribution, share)] ? distribution.Times(share) : null;
        }

        double mass = parts.Sum(part => part.Share * part.Distribution.Mass);
        var bound = new TailBound(mass / reuse, parts.Sum(part => part.Share * part.Distribution.Moments[0]) / mass);
        work.Spend(Breakpoints.Cost * parts.Sum(part => (double)part.Distribution.Breakpoints.Length));
        var breakpoints = Breakpoints.Merge(
            parts.SelectMany(part => part.Distribution.Breakpoints.Select(breakpoint => breakpoint.Times(part.Share)))
        );
        var smooth = Array.FindAll(parts, part => part.Distribution.Smooth is not null);
        double horizon = parts.Max(part => part.Distribution.End);
        return smooth switch
        {
            [] => new(breakpoints),
            [var (distribution, share)] => new(breakpoints, distribution.Smooth!.Times(share)),
            _ => new(
                breakpoints,
                CurveFitter.Tail(
                    Tail,
                    breakpoints,
                    smooth.SelectMany(part => part.Distribution.Details),
                    horizon,
                    bound,
                    work
                )
            ),
        };

        double Tail(double time)
        {
            work.Spend(5e-8 * smooth.Length);
            return smooth.Sum(part => part.Share * part.Distribution.Smooth!.At(time));
        }
    }

    public static TimeMeasure Sum(TimeMeasure first, TimeMeasure second, double reuse, Work work)
    {
        if (second.End == 0)
        {
            return first.Times(second.Mass);
        }

        var bound = new TailBound(first.Mass * second.Mass / reuse, first.Mean + second.Mean);
        var breakpoints = Breakpoints.OfSum(first.Breakpoints, second.Breakpoints, bound, work);
        var atoms = new TimeMeasure(second.Breakpoints);
        double Tail(double time) =>
            first.TailOfSum(second.Smooth, second.SmoothMass, time, work)
            + atoms.TailOfSum(first.Smooth, first.SmoothMass, time, work);
        var details = first.Delayed(second.Details).Concat(second.Delayed(first.Details));
        return new(breakpoints, CurveFitter.Tail(Tail, breakpoints, details, first.End + second.End, bound, work));
    }

    /// <summary>The longest of so many copies of each distribution.</summary>
    public static TimeMeasure Slowest((TimeMeasure Distribution, int Count)[] parts, double reuse, Work work)
    {
        if (parts is [(var only, 1)])
        {
            return only;
        }

        var bound = new TailBound(1 / reuse, parts.Max(part => part.Distribution.Mean));
        double After(double time) => AnyUnfinished(parts, time, time * (1 + Breakpoints.SameTime), work);
        List<Breakpoint> breakpoints = [];
        foreach (
            var breakpoint in Breakpoints.Merge(
                parts.SelectMany(part => part.Distribution.Breakpoints.Select(own => own.Times(part.Count)))
            )
        )
        {
            double after = After(breakpoint.Time);
            if (after > 1 - Rounding)
            {
                // Nothing has finished yet, so no earlier breakpoint shows.
                breakpoints.Clear();
            }

            if (
                breakpoint.IsAtom
                && AnyUnfinished(parts, breakpoint.Time, breakpoint.Time * (1 - Breakpoints.SameTime), work) - after
                    is var jump
                && jump > Rounding * after
            )
            {
                breakpoints.Add(breakpoint with { Mass = jump });
            }

            breakpoints.Add(new(breakpoint.Time, Math.Min(breakpoint.Mass, after), Math.Max(1, breakpoint.Order)));
        }

        var kept = Breakpoints.Merge(breakpoints.Where(breakpoint => breakpoint.Matters(bound)));
        var atoms = new TimeMeasure(kept);
        if (Array.TrueForAll(parts, part => part.Distribution.Smooth is null))
        {
            return atoms;
        }

        // What is left when the atoms are taken away may be rounding alone.
        double Rest(double time) =>
            After(time) is var all
            && all - atoms.AtomsAfter(time * (1 + Breakpoints.SameTime)) is var rest
            && rest > Rounding * all
                ? rest
                : 0;
        var details = parts.SelectMany(part => part.Distribution.Details);
        return new(kept, CurveFitter.Tail(Rest, kept, details, parts.Max(part => part.Distribution.End), bound, work));
    }

    /// <summary>The probability that any of so many independent events happens. A tiny one keeps its digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AnyOf(double before, double each, int count)
    {
        for (each = Math.Clamp(each, 0, 1); count > 0; count >>= 1, each *= 2 - each)
        {
            before += (count & 1) * each * (1 - before);
        }

        return before;
    }

    [MethodImpl(Kernels.Hot)]
    private static double AnyUnfinished(
        (TimeMeasure Distribution, int Count)[] parts,
        double time,
        double atomTime,
        Work work
    )
    {
        work.Spend(6e-8 * parts.Length);
        double any = 0;
        foreach (var (distribution, count) in parts)
        {
            any = AnyOf(any, distribution.AtomsAfter(atomTime) + (distribution.Smooth?.At(time) ?? 0), count);
        }

        return any;
    }
}
