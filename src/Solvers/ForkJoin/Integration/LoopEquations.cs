using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// An element of a loop. The time from entering it is <c>X = Leaving + Own * (the next member's X)</c>.
/// </summary>
/// <param name="Own">The time of one visit.</param>
/// <param name="Leaving">The part of X in which this visit is the last in the loop, if it can be.</param>
/// <param name="Bound">How closely to keep X.</param>
internal sealed record LoopMember(TimeMeasure Own, TimeMeasure? Leaving, TailBound Bound);

/// <summary>
/// Solves a loop's renewal equations forward in time, one polynomial piece after another. What a piece owes to earlier
/// ones is known; what it owes to itself is a small linear system. So a piece may span any number of rounds.
/// </summary>
internal sealed class LoopEquations
{
    private const int Terms = Chebyshev.Terms;
    private const int LongestCycle = 120;

    private readonly LoopMember[] members;
    private readonly Routing routing;
    private readonly Work work;
    private readonly Breakpoint[][] breakpoints;

    // What follows a visit to each member within the loop: its atoms, and its continuous tail and mass.
    private readonly TimeMeasure[] afterAtoms;
    private readonly Curve[] afterTails;
    private readonly double[] afterMasses;

    // The piece on offer: each value is its known part plus a row of feedback times the values that follow its member.
    private readonly double[] left;
    private readonly double[] known;
    private readonly double[] feedback;
    private readonly double[] scales;
    private readonly Gmres gmres;
    private readonly int links;

    private LoopEquations(LoopMember[] members, Routing routing, Work work)
    {
        this.members = members;
        this.routing = routing;
        this.work = work;
        links = routing.Reversed.Sum(hops => hops.Length);
        (breakpoints, afterAtoms) = SpreadBreakpoints();
        double[] direct =
        [
            .. members.Select((m, i) => (m.Leaving?.SmoothMass ?? 0) + m.Own.SmoothMass * afterAtoms[i].Mass),
        ];
        left = new VisitEquations(routing, routing.ReachedFrom([0])).ToGo(direct);
        afterMasses = [.. members.Select((_, i) => routing[i].Sum(hop => hop.Probability * left[hop.To]))];
        afterTails = Array.ConvertAll(members, _ => new Curve());
        known = new double[members.Length * Terms];
        feedback = new double[members.Length * Terms * Terms];
        scales = new double[members.Length];
        gmres = new(known.Length + 1, Iterate, work);
    }

    /// <param name="members">The loop.</param>
    /// <param name="routing">The hops between its members.</param>
    /// <param name="work">The allowance.</param>
    public static TimeMeasure[] Solve(LoopMember[] members, Routing routing, Work work) =>
        new LoopEquations(members, routing, work).March();

    // Every breakpoint makes later ones on the next round, so they are taken in order of time until their mass cannot
    // matter.
    private (Breakpoint[][] Breakpoints, TimeMeasure[] AfterAtoms) SpreadBreakpoints()
    {
        List<Breakpoint>[] own = [.. members.Select(_ => new List<Breakpoint>())];
        List<Breakpoint>[] after = [.. members.Select(_ => new List<Breakpoint>())];
        PriorityQueue<(int Member, Breakpoint Mark), double> pending = new(
            members.SelectMany(
                (member, i) =>
                    (member.Leaving?.Breakpoints ?? []).Select(breakpoint => ((i, breakpoint), breakpoint.Time))
            )
        );
        Dictionary<(int Member, int Order), double> now = [];
        Dictionary<(int Member, int Order), double> following = [];
        while (pending.TryPeek(out _, out double time))
        {
            now.Clear();
            following.Clear();
            while (pending.TryPeek(out var next, out double due) && due <= time * (1 + Breakpoints.SameTime))
            {
                pending.Dequeue();
                now[(next.Member, next.Mark.Order)] =
                    now.GetValueOrDefault((next.Member, next.Mark.Order)) + next.Mark.Mass;
            }

            foreach (var ((member, order), mass) in now)
            {
                own[member].Add(new(time, mass, order));
                foreach (var hop in routing.Reversed[member])
                {
                    work.Spend(Breakpoints.Cost);
                    following[(hop.To, order)] = following.GetValueOrDefault((hop.To, order)) + hop.Probability * mass;
                }
            }

            foreach (var ((member, order), mass) in following)
            {
                after[member].Add(new(time, mass, order));
                work.Spend(2 * Breakpoints.Cost * (2 + members[member].Own.Breakpoints.Length));
                foreach (
                    var breakpoint in members[member]
                        .Own.Breakpoints.Select(after[member][^1].Plus)
                        .Where(m => m.Matters(members[member].Bound))
                )
                {
                    pending.Enqueue((member, breakpoint), breakpoint.Time);
                }
            }
        }

        return (
            [.. own.Select(Breakpoints.Merge)],
            [.. after.Select(list => new TimeMeasure(Breakpoints.Merge(list)))]
        );
    }

    private TimeMeasure[] March()
    {
        var tails = Array.ConvertAll(members, _ => new Curve());
        var atoms = Array.ConvertAll(breakpoints, own => new TimeMeasure(own));
        double reach = members.Max(member => Math.Max(member.Own.End, member.Leaving?.End ?? 0));
        var kinks = breakpoints
            .SelectMany(own => own)
            .Where(breakpoint => !breakpoint.IsAtom)
            .Select(breakpoint => breakpoint.Time);
        var details = members.SelectMany(
            (m, i) => afterAtoms[i].Delayed(m.Own.Details).Concat(m.Leaving?.Details ?? [])
        );
        var fitter = new CurveFitter(members.Length, kinks, details, members.Min(member => member.Own.Mean), work);
        while (members.Where((member, i) => left[i] > member.Bound.Cut(Math.Max(reach, fitter.From))).Any())
        {
            double to = fitter.To;
            if (!SolvePiece(fitter))
            {
                fitter.Shorten(0.3);
            }
            else if (fitter.Try(i => members[i].Bound.Allowed(Last(i) + atoms[i].AtomsAfter(to), to)) is { } piece)
            {
                for (int i = 0; i < members.Length; i++)
                {
                    double[] after = new double[Terms];
                    Follow(i, piece.Coefficients, after);
                    tails[i].Add(new(piece.From, piece.To, [.. piece[i]]));
                    afterTails[i].Add(new(piece.From, piece.To, after));
                    left[i] = Last(i);
                }
            }
        }

        return [.. members.Select((member, i) => new TimeMeasure(breakpoints[i], tails[i].Trim(member.Bound)))];

        double Last(int member) => fitter.Values[(member + 1) * Terms - 1];
    }

    [MethodImpl(Kernels.Hot)]
    private bool SolvePiece(CurveFitter fitter)
    {
        Span<double> weights = stackalloc double[Terms];
        double[] values = new double[known.Length + 1];
        Array.Clear(feedback);
        for (int i = 0; i < members.Length; i++)
        {
            var (own, leaving, bound) = members[i];
            known[i * Terms] = left[i];
            scales[i] = Math.Max(left[i], bound.Negligible(fitter.From));
            values.AsSpan(i * Terms, Terms).Fill(left[i] / scales[i]);
            for (int point = 1; point < Terms; point++)
            {
                double time = fitter.TimeOf(point);
                known[i * Terms + point] =
                    (leaving?.Smooth?.At(time) ?? 0)
                    + own.TailOfSum(afterTails[i], afterMasses[i], time, work)
                    + afterAtoms[i].TailOfSum(own.Smooth, own.SmoothMass, time, work);
                work.Spend(1.5e-7 * (2 + own.Project(time, fitter.From, fitter.To, weights)));
                for (int k = 0; k < Terms; k++)
                {
                    Kernels.AddScaled(
                        feedback.AsSpan((i * Terms + point) * Terms, Terms),
                        weights[k],
                        Chebyshev.FromValues[k]
                    );
                }
            }
        }

        // The last entry stays 1, which makes the affine iteration a linear one.
        values[^1] = 1;
        for (int cycle = 0; cycle < 6; cycle++)
        {
            double defect = gmres.Begin(values).Max(Math.Abs);
            if (defect < (cycle < 3 ? 4e-15 : 1e-13))
            {
                for (int n = 0; n < known.Length; n++)
                {
                    fitter.Values[n] = values[n] * scales[n / Terms];
                }

                return true;
            }

            gmres.Improve(values, Math.Min(LongestCycle, known.Length), Math.Max(1e-10, 5e-16 / defect));
        }

        return false;
    }

    [MethodImpl(Kernels.Hot)]
    private void Iterate(double[] values)
    {
        work.Spend(1e-6 + 2e-8 * (known.Length + links));
        Span<double> after = stackalloc double[Terms];
        double[] unscaled = values[..^1];
        for (int i = 0; i < members.Length; i++)
        {
            Kernels.Scale(unscaled.AsSpan(i * Terms, Terms), scales[i]);
        }

        for (int i = 0; i < members.Length; i++)
        {
            Follow(i, unscaled, after);
            for (int n = i * Terms; n < (i + 1) * Terms; n++)
            {
                values[n] = (values[^1] * known[n] + Kernels.Dot(feedback.AsSpan(n * Terms, Terms), after)) / scales[i];
            }
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Follow(int member, ReadOnlySpan<double> all, Span<double> after)
    {
        after.Clear();
        foreach (var hop in routing[member])
        {
            Kernels.AddScaled(after, hop.Probability, all.Slice(hop.To * Terms, Terms));
        }
    }
}
