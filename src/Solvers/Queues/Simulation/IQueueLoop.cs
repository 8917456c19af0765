namespace Surrogate.Solvers;

/// <summary>Passes drawn arrivals through a queue: the tuned loop, or the general one.</summary>
internal interface IQueueLoop
{
    int Waiting { get; }

    /// <summary>Takes the block's first so many arrivals, and gives the time of the last.</summary>
    double Serve(double now, ArrivalBlock block, int customers, QueueTally tally);

    /// <summary>Moves the times of those waiting back by <paramref name="shift"/>.</summary>
    void Rebase(double shift);

    /// <summary>Puts a request in place before the run starts: in the line, or for a fleet in service.</summary>
    void Preload(int k, Waiter waiter);
}

/// <summary>
/// The draws for a block of arrivals, and room for each one's service and for the queue that it found.
/// </summary>
internal sealed class ArrivalBlock
{
    public double[] Gaps { get; } = new double[TimeSampler.Block];

    public double[] Services { get; } = new double[TimeSampler.Block];

    public int[] Classes { get; } = new int[TimeSampler.Block];

    public int[] JoinDraws { get; } = new int[TimeSampler.Block];

    /// <summary>
    /// The number that each arrival found waiting, or -1 for a free server. It starts with the last block's last one.
    /// </summary>
    public int[] Found { get; } = new int[1 + TimeSampler.Block];
}
