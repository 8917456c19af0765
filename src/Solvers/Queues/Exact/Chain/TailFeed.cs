namespace Surrogate.Solvers;

/// <summary>
/// The part of a lone class's tagged chain that lies in a geometric tail. At every step the probability of having
/// <c>j</c> more ahead keeps the form <c>first × R^j × X</c>, so one matrix X stands for all the levels, however heavy
/// the load.
/// </summary>
internal sealed class TailFeed
{
    private readonly ServerStates servers;
    private readonly GeometricTail tail;
    private readonly DenseMatrix ratioTransposed;
    private readonly double rate;
    private readonly Work work;
    private readonly int rows;
    private readonly int width;
    private readonly double[] moved;
    private readonly double[] front;

    // X transposed: a row per state of the servers.
    private double[] x;
    private double[] next;

    public TailFeed(SteadyQueue steady, double rate, Work work)
    {
        var queue = steady.Chain;
        servers = queue.Servers;
        tail = steady.Tail!;
        this.rate = rate;
        this.work = work;
        rows = servers.Finishing.Length;
        width = tail.First.Length;
        x = new double[rows * width];
        next = new double[rows * width];
        moved = new double[rows * width];
        front = new double[rows];
        ratioTransposed = DenseMatrix.From(
            width,
            width,
            [.. tail.Ratio.ToMoves().Select(move => new Move(move.To, move.From, move.Rate))]
        );
        double weight = steady.Masses[^1] * queue.Join(0, queue.Capacity) / steady.Delayed(0);
        for (int m = 0; m < rows; m++)
        {
            Kernels.AddScaled(
                Row(x, m).Slice(m * queue.Arrivals.Count, queue.Arrivals.Count),
                weight,
                queue.Arrivals.Rates[0]
            );
        }
    }

    /// <summary>The probability of being in the tail after the latest step.</summary>
    public double Remaining { get; private set; }

    public static double StepSeconds(double rows, double width) =>
        5e-7 + 2 * CostModel.Product(rows, width, width) + 8e-9 * rows * width;

    /// <summary>Takes a step, adding what leaves the tail to the level just below it.</summary>
    public void Step(Span<double> below)
    {
        work.Spend(StepSeconds(rows, width) - CostModel.Product(rows, width, width));
        Array.Clear(next);
        Array.Clear(moved);
        for (int m = 0; m < rows; m++)
        {
            front[m] = Kernels.Dot(Row(x, m), tail.First);
            Kernels.AddScaled(Row(next, m), 1 - servers.Full.Leaving[m] / rate, Row(x, m));
        }

        servers.Restart(0).FlowRows(front, below, 1, 1 / rate);
        servers.Restart(0).FlowRows(x, moved, width, 1 / rate);
        servers.Full.Moves.FlowRows(x, next, width, 1 / rate);
        new DenseMatrix(next, 0, width, rows, width)
            .AddProduct(new(moved, 0, width, rows, width), ratioTransposed, work)
            .Flush();
        (x, next, Remaining) = (next, x, 0);
        for (int m = 0; m < rows; m++)
        {
            Remaining += Kernels.Dot(Row(x, m), tail.Sum);
        }
    }

    private Span<double> Row(double[] matrix, int m) => matrix.AsSpan(m * width, width);
}
