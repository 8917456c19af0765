using MathNet.Numerics.LinearAlgebra;

namespace Surrogate.Solvers;

/// <summary>
/// A queue with the same waits as the given one, in the form that most methods know: one stream of arrivals, and a
/// line for each class, the highest first. What cannot be put so stays as it is, and the methods decline it.
/// </summary>
/// <param name="Given">The queue that was asked about.</param>
/// <param name="System">The queue to solve.</param>
/// <param name="Places">For each given class, the class that stands for it; null where they are the same.</param>
internal readonly record struct StandardForm(QueueSystem Given, QueueSystem System, int[]? Places)
{
    private const Traits Reducible = Traits.OwnArrivals | Traits.GapShape | Traits.Priorities;

    public static StandardForm Of(QueueSystem given) => Of(given, given);

    /// <summary>
    /// As <see cref="Of(QueueSystem)"/>, with three moments standing for each shape. It is not exact.
    /// </summary>
    public static StandardForm OfMoments(QueueSystem given)
    {
        // Shared lines are merged first, since one fit of their mix has far fewer phases than a mix of their fits.
        var merged = Of(given);
        QueueClass Matched(QueueClass c) =>
            c.Copy(c.Rate, c.Service.MatchMoments(), c.Arrivals is { } own ? Match(own) : null, c.Priority);
        var form = Of(
            given,
            merged.System.With(
                classes: [.. merged.System.Classes.Select(Matched)],
                arrivals: Match(merged.System.Arrivals)
            )
        );
        return form with { Places = merged.Places ?? form.Places };
    }

    /// <summary>The solution of <see cref="System"/>, for the classes that were given.</summary>
    public QueueSolution Restore(QueueSolution solution)
    {
        if (Places is not { } places)
        {
            return solution;
        }

        var givenRates = Given.Rates;
        var rates = System.Rates;
        return solution with
        {
            Outcomes =
            [
                .. places.Select(
                    (place, k) =>
                        solution.Outcomes[place] with
                        {
                            Leaving = solution.Outcomes[place].Leaving * givenRates[k] / rates[place],
                        }
                ),
            ],
            Waits = seconds => solution.Waits(seconds) is { } waits ? [.. places.Select(place => waits[place])] : null,
        };
    }

    private static StandardForm Of(QueueSystem given, QueueSystem system)
    {
        if (!system.Has(Reducible) || system.Has(Traits.Time))
        {
            return new(given, system, null);
        }

        system = WithOneStream(system);
        int[]? places = null;
        if (system.Has(Traits.Priorities) && !system.Has(Traits.Fleet) && WithOneClassPerLine(system) is { } merged)
        {
            places = [.. system.Ranks];
            system = merged;
        }

        bool hasPhases = system.Arrivals is ShapedArrivals { PhaseCount: > 0 } && !system.Has(Traits.OwnArrivals);
        return new(given, hasPhases ? WithStream(system, system.Arrivals.ToMmap(system.Rates)) : system, places);
    }

    private static Arrivals Match(Arrivals arrivals) =>
        arrivals switch
        {
            ShapedArrivals shaped => Arrivals.FromGaps(shaped.Gaps.MatchMoments()),
            PatternedArrivals { Moments: { } moments } => moments,
            _ => arrivals,
        };

    /// <summary>The system with its streams merged, where that can be done.</summary>
    public static QueueSystem WithOneStream(QueueSystem system)
    {
        var streams = system.Streams;
        return !system.Has(Traits.OwnArrivals) ? system
            : streams.All(stream => stream.Arrivals.IsPoisson) ? WithStream(system, Arrivals.Poisson)
            : streams is [var only] ? WithStream(system, only.Arrivals)
            : streams.Aggregate(1.0, (phases, stream) => phases * stream.Arrivals.PhaseCount)
                is > 0
                    and <= Limits.Phases
                ? WithStream(system, Superpose(system))
            : system;
    }

    private static QueueSystem WithStream(QueueSystem system, Arrivals arrivals) =>
        system.With(
            classes:
            [
                .. system.Classes.Select(
                    (c, k) => c.Copy(arrivals is Mmap ? null : system.Rates[k], c.Service, null, c.Priority)
                ),
            ],
            arrivals: arrivals
        );

    // Independent streams together are one whose phase is the tuple of theirs.
    private static Mmap Superpose(QueueSystem system)
    {
        var build = Matrix<double>.Build;
        int phases = system.Streams.Aggregate(1, (product, stream) => product * stream.Arrivals.PhaseCount);
        var silent = build.Dense(phases, phases);
        var marked = new Matrix<double>[system.Classes.Count];
        int before = 1;
        foreach (var (arrivals, classes, rates) in system.Streams)
        {
            var own = arrivals.ToMmap(rates);
            var left = build.DenseIdentity(before);
            before *= own.PhaseCount;
            var right = build.DenseIdentity(phases / before);
            silent += left.KroneckerProduct(own.D0).KroneckerProduct(right);
            foreach (var (k, d) in classes.Zip(own.D))
            {
                marked[k] = left.KroneckerProduct(d).KroneckerProduct(right);
            }
        }

        return new(silent, marked, system.Rates);
    }

    // A request's own service does not change its wait. So where classes are drawn independently, those that share a
    // line and behave alike in it are one class with a mix of their services.
    private static QueueSystem? WithOneClassPerLine(QueueSystem system)
    {
        var classes = system.Classes;
        int[][] lines =
        [
            .. Enumerable
                .Range(0, classes.Count)
                .GroupBy(k => system.Ranks[k])
                .OrderBy(g => g.Key)
                .Select(g => g.ToArray()),
        ];
        if (system.Has(Traits.OwnArrivals) || !Array.TrueForAll(lines, line => line.Length == 1 || CanMerge(line)))
        {
            return null;
        }

        var arrivals = system.Arrivals is Mmap stream
            ? new Mmap(stream.D0, [.. lines.Select(l => stream.D[l[0]])], [.. lines.Select(l => stream.Rates[l[0]])])
            : system.Arrivals;
        return system.With(classes: [.. lines.Select(Merge)], arrivals: arrivals);

        bool CanMerge(int[] line) =>
            system.DrawsClassesIndependently && line.All(k => BehaveAlike(classes[k], classes[line[0]]));

        QueueClass Merge(int[] line)
        {
            double rate = line.Sum(k => system.Rates[k]);
            var service = Distribution.Mix([.. line.Select(k => (system.Rates[k] / rate, classes[k].Service))]);
            return classes[line[0]].Copy(system.Arrivals is Mmap ? null : rate, service, null, null);
        }
    }

    private static bool BehaveAlike(QueueClass one, QueueClass other) =>
        one.Join.SequenceEqual(other.Join)
        && (one.Patience == other.Patience || Distribution.AreSame(one.Patience, other.Patience));
}
