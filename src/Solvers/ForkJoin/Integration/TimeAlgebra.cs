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

    public static TimeMeasure Of(Distribution law, double reuse, Work work)
    {
        if (law.IsConstant)
        {
            return new([new(law.Mean, 1, 0)]);
        }

        var mixture = law as ErlangMixture;
        Func<double, double> tail = mixture is null
            ? new AbsorptionTail(PlacementChain.OfNode(0, law), work).At
            : time =>
                (1 - mixture.LongShare) * ErlangTail.At(mixture.Order, time / mixture.ShortMean)
                + (
                    mixture.LongShare > 0
                        ? mixture.LongShare * ErlangTail.At(mixture.Order, time / mixture.LongMean)
                        : 0
                );

        var bound = new TailBound(1 / reuse, law.Mean);
        double horizon = law.Mean;
        while (tail(horizon) > 1e-6 * bound.Cut(horizon))
        {
            horizon *= 2;
        }

        TimeMark[] marks = [new(0, 1, Math.Min(mixture?.Order ?? 1, Marks.HighestOrder))];
        return new(marks, CurveFitter.Tail(tail, marks, [], horizon, bound, work));
    }

    /// <summary>Null if there are no parts.</summary>
    public static TimeMeasure? Mix((TimeMeasure Law, double Share)[] parts, double reuse, Work work)
    {
        if (parts.Length <= 1)
        {
            return parts is [var (law, share)] ? law.Times(share) : null;
        }

        double mass = parts.Sum(part => part.Share * part.Law.Mass);
        var bound = new TailBound(mass / reuse, parts.Sum(part => part.Share * part.Law.Moments[0]) / mass);
        work.Spend(Marks.Cost * parts.Sum(part => (double)part.Law.Marks.Length));
        var marks = Marks.Merge(parts.SelectMany(part => part.Law.Marks.Select(mark => mark.Times(part.Share))));
        var smooth = Array.FindAll(parts, part => part.Law.Smooth is not null);
        double horizon = parts.Max(part => part.Law.End);
        return smooth switch
        {
            [] => new(marks),
            [var (law, share)] => new(marks, law.Smooth!.Times(share)),
            _ => new(
                marks,
                CurveFitter.Tail(Tail, marks, smooth.SelectMany(part => part.Law.Details), horizon, bound, work)
            ),
        };

        double Tail(double time)
        {
            work.Spend(5e-8 * smooth.Length);
            return smooth.Sum(part => part.Share * part.Law.Smooth!.At(time));
        }
    }

    public static TimeMeasure Sum(TimeMeasure first, TimeMeasure second, double reuse, Work work)
    {
        if (second.End == 0)
        {
            return first.Times(second.Mass);
        }

        var bound = new TailBound(first.Mass * second.Mass / reuse, first.Mean + second.Mean);
        var marks = Marks.OfSum(first.Marks, second.Marks, bound, work);
        var atoms = new TimeMeasure(second.Marks);
        double Tail(double time) =>
            first.TailOfSum(second.Smooth, second.SmoothMass, time, work)
            + atoms.TailOfSum(first.Smooth, first.SmoothMass, time, work);
        var details = first.Delayed(second.Details).Concat(second.Delayed(first.Details));
        return new(marks, CurveFitter.Tail(Tail, marks, details, first.End + second.End, bound, work));
    }

    /// <summary>The longest of so many copies of each law.</summary>
    public static TimeMeasure Slowest((TimeMeasure Law, int Count)[] parts, double reuse, Work work)
    {
        if (parts is [(var only, 1)])
        {
            return only;
        }

        var bound = new TailBound(1 / reuse, parts.Max(part => part.Law.Mean));
        double After(double time) => AnyUnfinished(parts, time, time * (1 + Marks.SameTime), work);
        List<TimeMark> marks = [];
        foreach (var mark in Marks.Merge(parts.SelectMany(part => part.Law.Marks.Select(own => own.Times(part.Count)))))
        {
            double after = After(mark.Time);
            if (after > 1 - Rounding)
            {
                // Nothing has finished yet, so no earlier mark shows.
                marks.Clear();
            }

            if (
                mark.IsAtom
                && AnyUnfinished(parts, mark.Time, mark.Time * (1 - Marks.SameTime), work) - after is var jump
                && jump > Rounding * after
            )
            {
                marks.Add(mark with { Mass = jump });
            }

            marks.Add(new(mark.Time, Math.Min(mark.Mass, after), Math.Max(1, mark.Order)));
        }

        var kept = Marks.Merge(marks.Where(mark => mark.Matters(bound)));
        var atoms = new TimeMeasure(kept);
        if (Array.TrueForAll(parts, part => part.Law.Smooth is null))
        {
            return atoms;
        }

        // What is left when the atoms are taken away may be rounding alone.
        double Rest(double time) =>
            After(time) is var all
            && all - atoms.AtomsAfter(time * (1 + Marks.SameTime)) is var rest
            && rest > Rounding * all
                ? rest
                : 0;
        var details = parts.SelectMany(part => part.Law.Details);
        return new(kept, CurveFitter.Tail(Rest, kept, details, parts.Max(part => part.Law.End), bound, work));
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
    private static double AnyUnfinished((TimeMeasure Law, int Count)[] parts, double time, double atomTime, Work work)
    {
        work.Spend(6e-8 * parts.Length);
        double any = 0;
        foreach (var (law, count) in parts)
        {
            any = AnyOf(any, law.AtomsAfter(atomTime) + (law.Smooth?.At(time) ?? 0), count);
        }

        return any;
    }
}
