namespace Surrogate.Solvers;

/// <summary>
/// The factors of <c>I - Q</c> for a routing matrix Q. States with few neighbours are eliminated first, and the tangle
/// that is left is inverted whole. Nothing is subtracted, so a loop that is left once in a billion rounds keeps its
/// digits.
/// </summary>
internal sealed class VisitEquations
{
    private const int LargestTangle = 4000;
    private const int MostFill = 200;

    private static readonly SolveOptions OneThread = new() { Threads = 1 };

    private readonly List<Step> steps = [];
    private readonly int[] tangle;
    private readonly DenseMatrix tangleVisits;

    /// <param name="routing">The matrix Q.</param>
    /// <param name="used">
    /// The states that count, as from <see cref="Routing.ReachedFrom"/>. Each must lead to an exit.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">Too many states are closely linked.</exception>
    public VisitEquations(Routing routing, bool[] used, CancellationToken cancellation = default)
    {
        int[] states = [.. Enumerable.Range(0, routing.Count).Where(state => used[state])];
        var onward = new Dictionary<int, double>?[routing.Count];
        var sources = new HashSet<int>[routing.Count];
        double[] leak = new double[routing.Count];
        Array.ForEach(states, state => (onward[state], sources[state], leak[state]) = ([], [], routing.Exit(state)));
        foreach (int from in states)
        {
            foreach (var (to, probability) in routing[from].Where(hop => hop.To != from))
            {
                onward[from]![to] = probability;
                sources[to].Add(from);
            }
        }

        var cheapest = new PriorityQueue<int, long>(states.Select(state => (state, Fill(state))));
        while (cheapest.TryDequeue(out int state, out long fill) && fill <= MostFill)
        {
            if (onward[state] is not null && fill == Fill(state))
            {
                var step = Eliminate(state, onward, sources, leak);
                steps.Add(step);
                cheapest.EnqueueRange(step.Sources.Concat(step.Onward).Select(hop => (hop.To, Fill(hop.To))));
            }
        }

        tangle = Array.FindAll(states, state => onward[state] is not null);
        tangleVisits = Invert(onward, leak, cancellation);

        long Fill(int state) => (long)onward[state]!.Count * sources[state].Count;
    }

    /// <summary>
    /// Each state's visits, or arrival rate, when routes begin as <paramref name="starts"/> says: x = starts + xQ.
    /// </summary>
    public double[] Visits(ReadOnlySpan<double> starts) => Solve(starts, forwards: true);

    /// <summary>
    /// From each state, the expected sum of <paramref name="costs"/> over the rest of the route: x = costs + Qx.
    /// </summary>
    public double[] ToGo(ReadOnlySpan<double> costs) => Solve(costs, forwards: false);

    private static Step Eliminate(int state, Dictionary<int, double>?[] onward, HashSet<int>[] sources, double[] leak)
    {
        Hop[] next = [.. onward[state]!.Select(hop => new Hop(hop.Key, hop.Value))];
        Hop[] previous = [.. sources[state].Select(from => new Hop(from, onward[from]![state]))];
        double repeats = 1 / (leak[state] + next.Sum(hop => hop.Probability));
        onward[state] = null;
        Array.ForEach(next, hop => sources[hop.To].Remove(state));
        foreach (var (from, entering) in previous)
        {
            var row = onward[from]!;
            row.Remove(state);
            leak[from] += entering * repeats * leak[state];
            foreach (var (to, leaving) in next)
            {
                if (to != from)
                {
                    row[to] = row.GetValueOrDefault(to) + entering * repeats * leaving;
                    sources[to].Add(from);
                }
            }
        }

        return new(state, repeats, previous, next);
    }

    private DenseMatrix Invert(Dictionary<int, double>?[] onward, double[] leak, CancellationToken cancellation)
    {
        if (tangle.Length > LargestTangle)
        {
            throw new InputException(
                "",
                $"the routing links {tangle.Length} places closely to each other; the limit is {LargestTangle}"
            );
        }

        var matrix = new DenseMatrix(tangle.Length, tangle.Length);
        for (int i = 0; i < tangle.Length; i++)
        {
            foreach (var (to, probability) in onward[tangle[i]]!)
            {
                matrix[i][Array.BinarySearch(tangle, to)] = probability;
            }
        }

        var work = new Work(0, double.PositiveInfinity, OneThread, cancellation);
        return matrix.InvertToTimes(Array.ConvertAll(tangle, state => leak[state]), work);
    }

    private double[] Solve(ReadOnlySpan<double> given, bool forwards)
    {
        double[] carried = given.ToArray();
        double[] x = new double[given.Length];
        foreach (var step in steps)
        {
            foreach (var (other, probability) in forwards ? step.Onward : step.Sources)
            {
                carried[other] += carried[step.State] * step.Repeats * probability;
            }
        }

        double[] inner = Array.ConvertAll(tangle, state => carried[state]);
        double[]? visits = forwards ? tangleVisits.Premultiply(inner) : null;
        for (int i = 0; i < tangle.Length; i++)
        {
            x[tangle[i]] = visits?[i] ?? Kernels.Dot(tangleVisits[i], inner);
        }

        for (int i = steps.Count - 1; i >= 0; i--)
        {
            var step = steps[i];
            double sum = carried[step.State];
            foreach (var (other, probability) in forwards ? step.Sources : step.Onward)
            {
                sum += probability * x[other];
            }

            x[step.State] = sum * step.Repeats;
        }

        return x;
    }

    private sealed record Step(int State, double Repeats, Hop[] Sources, Hop[] Onward);
}
