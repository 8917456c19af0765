namespace Surrogate.Solvers;

/// <summary>
/// How long a job takes from the moment that nothing waits ahead of it, with exponential service of mean 1.
/// </summary>
internal static class JobSpans
{
    /// <summary>
    /// The mean over the batch's size, by the number of free servers that the job finds. The last holds for any more.
    /// </summary>
    public static double[] ByFreeServers(int servers, BatchSize batch, CancellationToken cancellation)
    {
        int most = Math.Min(servers, batch.Largest);
        double[] spans = new double[most + 1];

        // The time left by the number of its subtasks that run. With none still to start, that is the longest of them.
        double[] left = new double[most + 2];
        for (int running = 1; running <= most; running++)
        {
            left[running] = left[running - 1] + 1.0 / running;
            spans[running] = spans[running - 1] + batch.Chance(running) * left[running];
        }

        // Each completion starts one more, and frees one of the job's own servers in proportion to their number.
        double step = 1.0 / servers;
        for (int toStart = 1; toStart <= batch.Largest; toStart++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int running = 0; running <= Math.Min(most, batch.Largest - toStart); running++)
            {
                left[running] = step * (1 + running * left[running] + (servers - running) * left[running + 1]);
                spans[running] += batch.Chance(running + toStart) * left[running];
            }
        }

        return spans;
    }
}
