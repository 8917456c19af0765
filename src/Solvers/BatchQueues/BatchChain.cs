namespace Surrogate.Solvers;

/// <summary>
/// The Markov chain of a batch queue with exponential service, in units of the mean service. It steps down one subtask
/// at a time, so each probability follows from the flow across a cut, as a sum of positive terms: no system of
/// equations is solved.
/// </summary>
internal static class BatchChain
{
    /// <summary>About twenty seconds.</summary>
    public const double MostSteps = 1e10;

    private const double Huge = 1e100;

    public static double Steps(BatchQueueSystem system) =>
        (double)system.Batch.Largest
        * (
            system.Servers
            + 3.0 * Math.Min(system.Servers, system.Batch.Largest)
            + 4.0 * system.Buffer.GetValueOrDefault()
        );

    public static BatchQueueMetrics Solve(BatchQueueSystem system, CancellationToken cancellation)
    {
        var servers = system.Servers;
        var batch = system.Batch;
        var unit = system.Service.Mean;
        double rate = system.Rate * unit;
        double[] present = UpToAllBusy(servers, rate, batch, cancellation);
        var backlog = system.Buffer is { } buffer
            ? Backlog.Limited(present, rate / servers, batch, buffer, cancellation)
            : Backlog.Unlimited(present, rate / servers, batch);

        // An arrival sees the time averages. With no server free, it waits for those ahead and for one more completion.
        double[] spans = JobSpans.ByFreeServers(servers, batch, cancellation);
        double admitted = backlog.Open;
        double allBusy = backlog.Open + backlog.Calm * present[servers];
        double response = backlog.WaitingWhenOpen / servers + backlog.Open * spans[0];
        for (int busy = 0; busy <= servers; busy++)
        {
            admitted += backlog.Calm * present[busy];
            response += backlog.Calm * present[busy] * spans[Math.Min(servers - busy, spans.Length - 1)];
        }

        double total = admitted + backlog.Full;
        return BatchQueueMetrics.Exact(
            busy: Math.Min(servers, system.Work * (admitted / total)),
            waiting: (backlog.WaitingWhenOpen + backlog.WaitingWhenFull) / total,
            empty: backlog.Calm * present[0] / total,
            loss: backlog.Full / total,
            wait: unit * (backlog.WaitingWhenOpen + allBusy) / (servers * admitted),
            response: unit * response / admitted
        );
    }

    // The weights of 0 to all servers busy with nobody waiting, the largest of them 1.
    private static double[] UpToAllBusy(int servers, double rate, BatchSize batch, CancellationToken cancellation)
    {
        double[] weights = new double[servers + 1];
        weights[0] = 1;
        for (int busy = 1, first = 0; busy <= servers; busy++)
        {
            cancellation.ThrowIfCancellationRequested();
            double rising = 0;
            for (int from = Math.Max(first, busy - batch.Largest); from < busy; from++)
            {
                rising += weights[from] * batch.AtLeast(busy - from);
            }

            weights[busy] = rate * rising / busy;
            if (weights[busy] > Huge)
            {
                for (int earlier = first; earlier <= busy; earlier++)
                {
                    weights[earlier] /= Huge;
                }

                first = Array.FindIndex(weights, first, weight => weight > 0);
            }
        }

        double largest = weights.Max();
        return Array.ConvertAll(weights, weight => weight / largest);
    }
}
