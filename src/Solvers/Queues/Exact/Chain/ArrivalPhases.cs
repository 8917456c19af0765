namespace Surrogate.Solvers;

/// <summary>The arrival stream as the inner factor of a block chain.</summary>
internal sealed class ArrivalPhases
{
    private readonly double[][] silent;
    private readonly double[][][] marked;
    private (double[] Taken, LocalRates Rates)? latest;

    public ArrivalPhases(QueueSystem system)
    {
        var stream = system.Arrivals.ToMmap(system.Rates);
        silent = stream.D0.ToRowArrays();
        marked = [.. stream.D.Select(d => d.ToRowArrays())];
        Arrival = Array.ConvertAll(marked, d => ToSparse((from, to) => d[from][to]));
        Rates = Array.ConvertAll(marked, d => Array.ConvertAll(d, row => Kernels.Mass(row)));
    }

    /// <summary>A stream that does not matter: one phase, which nothing leaves.</summary>
    public static LocalRates Ignored { get; } = new(new(1, 1, []), [0]);

    public int Count => silent.Length;

    /// <summary>Each class's moves with an arrival.</summary>
    public SparseRates[] Arrival { get; }

    /// <summary>Each class's arrival rate in each phase.</summary>
    public double[][] Rates { get; }

    /// <summary>The moves within a block, when the given share of each class's arrivals leaves it.</summary>
    public LocalRates Within(Func<int, double> leavingShare)
    {
        double[] taken = [.. Enumerable.Range(0, marked.Length).Select(leavingShare)];
        if (latest is not { } known || !known.Taken.AsSpan().SequenceEqual(taken))
        {
            double[] leaving = new double[Count];
            var moves = ToSparse(
                (from, to) =>
                {
                    double rate = silent[from][to];
                    for (int k = 0; k < marked.Length; k++)
                    {
                        rate += (1 - taken[k]) * marked[k][from][to];
                        leaving[from] += taken[k] * marked[k][from][to];
                    }

                    rate = from == to ? 0 : rate;
                    leaving[from] += rate;
                    return rate;
                }
            );
            latest = known = (taken, new(moves, leaving));
        }

        return known.Rates;
    }

    private SparseRates ToSparse(Func<int, int, double> rate)
    {
        List<Move> moves = [];
        for (int from = 0; from < Count; from++)
        {
            for (int to = 0; to < Count; to++)
            {
                if (rate(from, to) is > 0 and var found)
                {
                    moves.Add(new(from, to, found));
                }
            }
        }

        return new(Count, Count, moves, actsOnColumns: true);
    }
}
