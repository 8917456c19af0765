using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// For how long a job has 1, 2, ... fragments at a node, without listing its placements. Fragments are independent, so
/// at each moment after a split their counts at the node add up; that distribution is integrated over time.
/// </summary>
internal sealed class FragmentPresence(ForkTopology topology, IntegratedTimes distributions)
{
    private const int Terms = Chebyshev.Terms;
    private const int MostFragments = 200_000;
    private const int MostStored = 10_000_000;

    // A piece's integral is far truer than its values.
    private const double IntegralTolerance = 1e-7;

    private readonly Dictionary<(int Scope, int Place), TimeMeasure?[]> laterEntries = [];

    /// <inheritdoc cref="IForkTimes.TimesWith"/>
    public double[] TimesWith(int node, Work work)
    {
        var crowding = new FragmentsPerNode(topology, node);
        if (crowding.Overall > MostFragments)
        {
            throw new ConvergenceException("A job has too many fragments at the node.");
        }

        var search = new Search(this, topology, distributions, node, crowding, work);
        double[] times = search.Times(topology.ElementOf(topology.Top));

        // Little's law would show a peak that the pieces stepped over.
        double total = times.Select((time, j) => (j + 1) * time).Sum();
        return Math.Abs(total / (topology.Visits[node] * distributions[node].Mean) - 1) < 1e-7
            ? Array.ConvertAll(times, time => Math.Max(0, time))
            : throw new ConvergenceException("The counts of fragments miss their known mean.");
    }

    /// <summary>When a fragment that starts at <paramref name="start"/> enters <paramref name="place"/>.</summary>
    private TimeMeasure Entries(ForkScope scope, int start, int place, Work work)
    {
        if (scope.Routing.Reversed[place].Length == 0)
        {
            return TimeMeasure.Instant;
        }

        if (!laterEntries.TryGetValue((scope.Index, place), out var later))
        {
            double[] ends = new double[scope.Size];
            Array.ForEach(scope.Routing.Reversed[place], hop => ends[hop.To] = hop.Probability);
            laterEntries[(scope.Index, place)] = later = distributions.Paths(scope, from => ends[from], work);
        }

        return later[start] is not { } again ? TimeMeasure.Instant
            : start == place ? TimeAlgebra.Mix([(TimeMeasure.Instant, 1), (again, 1)], 1, work)!
            : again;
    }

    /// <summary>
    /// The probabilities of 1, 2, ... fragments at the node, over the time since an element was entered.
    /// </summary>
    private sealed record Presence(Curve Shares, Breakpoint[] Corners, double FragmentTime);

    private sealed record Source(TimeMeasure Entries, Presence Presence);

    private sealed class Search(
        FragmentPresence owner,
        ForkTopology topology,
        IntegratedTimes distributions,
        int node,
        FragmentsPerNode crowding,
        Work work
    )
    {
        private readonly Dictionary<int, Presence> presences = [];
        private readonly Dictionary<int, double[]> times = new() { [node] = [distributions[node].Mean] };

        /// <summary>The mean time with each count, during one visit to an element.</summary>
        public double[] Times(int element)
        {
            if (times.TryGetValue(element, out double[]? found))
            {
                return found;
            }

            var scope = topology.Inside(element);
            double[] sums = new double[(int)crowding.Within(element)];
            if (!scope.IsFork || crowding.Branches(scope) is [{ Start.Amount: 1 }])
            {
                // Visits that follow one another never overlap, so their times just add.
                foreach (int place in crowding.Holders(scope))
                {
                    double[] inner = Times(scope.Elements[place]);
                    Kernels.AddScaled(sums.AsSpan(0, inner.Length), scope.Visits[place], inner);
                }
            }
            else
            {
                Follow(
                    scope,
                    IntegralTolerance,
                    piece =>
                    {
                        for (int j = 0; j < sums.Length; j++)
                        {
                            sums[j] += piece.Integral(j);
                        }
                    }
                );
            }

            return times[element] = sums;
        }

        private Presence PresenceIn(int element)
        {
            if (presences.TryGetValue(element, out var found))
            {
                return found;
            }

            var shares = new Curve();
            if (element == node)
            {
                var distribution = distributions[node];
                shares.Add(new(0, distribution.End, [1, .. new double[Terms - 1]]));
                return presences[node] = new(
                    distribution.Smooth ?? shares,
                    [new(0, 1, 0), .. distribution.Breakpoints],
                    distribution.Mean
                );
            }

            var (corners, fragmentTime) = Follow(
                topology.Inside(element),
                TailBound.Tolerance,
                piece =>
                    shares.Add(
                        (double)shares.Count * piece.Coefficients.Length < MostStored
                            ? piece
                            : throw new ConvergenceException("Too large.")
                    )
            );
            return presences[element] = new(shares, corners, fragmentTime);
        }

        private (Breakpoint[] Corners, double FragmentTime) Follow(
            ForkScope scope,
            double tolerance,
            Action<CurvePiece> take
        )
        {
            (int Count, int Width, Source[] Sources)[] branches =
            [
                .. crowding
                    .Branches(scope)
                    .Select(branch =>
                        (
                            (int)branch.Start.Amount,
                            (int)branch.Holders.Max(place => crowding.Within(scope.Elements[place])),
                            Array.ConvertAll(
                                branch.Holders,
                                place => new Source(
                                    owner.Entries(scope, branch.Start.To, place, work),
                                    PresenceIn(scope.Elements[place])
                                )
                            )
                        )
                    ),
            ];
            Source[] sources = [.. branches.SelectMany(branch => branch.Sources)];
            double horizon = sources.Max(source => source.Entries.End + source.Presence.Shares.End);
            double fragmentTime = branches.Sum(b =>
                b.Count * b.Sources.Sum(source => source.Entries.Mass * source.Presence.FragmentTime)
            );
            int element = topology.ElementOf(scope);
            int width = (int)crowding.Within(element);
            double floor = fragmentTime / (width * horizon);
            var bound = new TailBound(floor, horizon);
            var corners = Breakpoints.Merge(
                sources.SelectMany(source =>
                    Breakpoints.OfSum(source.Entries.Breakpoints, source.Presence.Corners, bound, work)
                )
            );
            var details = sources.SelectMany(source =>
                source.Entries.Delayed(source.Presence.Shares.Stretches).Concat(source.Entries.Details)
            );
            var fitter = new CurveFitter(width, corners.Select(corner => corner.Time), details, horizon / 16, work);
            while (fitter.From < horizon)
            {
                Array.Clear(fitter.Values);
                double highest = floor;
                for (int point = 0; point < Terms; point++)
                {
                    double time = fitter.TimeWithin(point);
                    var all = branches.Aggregate(
                        CountDistribution.None,
                        (sum, b) => sum.Plus(At(b.Sources, b.Width, time).Copies(b.Count, work), work)
                    );
                    for (int count = Math.Max(1, all.Least); count < all.Least + all.Shares.Length; count++)
                    {
                        highest = Math.Max(
                            highest,
                            fitter.Values[(count - 1) * Terms + point] = all.Shares[count - all.Least]
                        );
                    }
                }

                if (fitter.Try(_ => tolerance * highest) is { } piece)
                {
                    take(piece);
                }
            }

            return (corners, fragmentTime);
        }

        // One fragment's descendants at the node.
        [MethodImpl(Kernels.Hot)]
        private CountDistribution At(Source[] sources, int width, double time)
        {
            double[] shares = new double[width + 1];
            foreach (var (entries, presence) in sources)
            {
                entries.AddDelayed(presence.Shares, time, shares.AsSpan(1), work);
            }

            shares[0] = 1 - Kernels.Mass(shares);
            return CountDistribution.Trimmed(0, shares);
        }
    }
}
