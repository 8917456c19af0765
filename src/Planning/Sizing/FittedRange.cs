namespace Surrogate.Planning;

/// <summary>The server counts that a fitted system's uncertainty leaves open.</summary>
internal static class FittedRange
{
    private const long Customers = 1 << 20;

    // With fewer who wait, more servers change nothing.
    private const double HardlyAnyone = 1e-4;

    /// <summary>
    /// From the fewest whose intervals reach the targets to the fewest whose intervals lie within them. Null where the
    /// services alone may miss a target.
    /// </summary>
    /// <param name="system">With its uncertainty, and the count that was found.</param>
    /// <param name="found">Its result, with widened intervals.</param>
    /// <param name="targets">Met by that result's figures.</param>
    /// <param name="options">The seed, the threads and the longest run.</param>
    /// <param name="token">Stops the runs.</param>
    public static (int Low, int High)? Find(
        QueueSystem system,
        QueueResult found,
        IReadOnlyList<Target> targets,
        SizeOptions options,
        CancellationToken token
    )
    {
        var run = options.ForSimulation(Math.Min(options.Customers ?? Customers, Customers));
        Dictionary<int, QueueResult?> results = new() { [system.Servers] = found };
        QueueResult? At(int servers) =>
            results.TryGetValue(servers, out var known) ? known
            : system.WithServers(servers) is { IsStable: true } other
                ? results[servers] = other.WithFitErrors(QueueSimulator.Simulate(other, run, token))
            : null;

        bool Meets(int servers, bool surely) =>
            At(servers) is { } result
            && targets.All(target =>
                target.Figure.IntervalIn(result) is var (low, high)
                    ? target.Allows(target.IsCeiling == surely ? high : low)
                    : target.IsMetBy(result)
            );

        int own = system.Servers;
        var (most, isFound) = CountSearch.First(
            own,
            Limits.Servers,
            servers => Meets(servers, surely: true),
            servers => At(servers)?.Overall is { } all && all.WaitProbability + all.LossProbability < HardlyAnyone
        );
        int tooFewBy = CountSearch.First(1, own, fewer => fewer == own || !Meets(own - fewer, surely: false)).Count;
        return isFound ? (own - tooFewBy + 1, most) : null;
    }
}
