namespace Surrogate.Planning;

/// <summary>The counts that a fitted system's uncertainty leaves open.</summary>
internal static class FittedRange
{
    public const string NoneIsSure =
        "Within the fit's uncertainty the services alone may miss a target, so no count is sure to meet it.";

    private const long Customers = 1 << 20;

    // With fewer who wait, more servers change nothing.
    private const double HardlyAnyone = 1e-4;

    /// <summary>
    /// From the fewest whose intervals reach the targets to the fewest whose intervals lie within them. Null where the
    /// services alone may miss a target.
    /// </summary>
    /// <param name="systemWith">The system with a count, and with its uncertainty.</param>
    /// <param name="span">Where the count was looked for.</param>
    /// <param name="found">The count. Its neighbours' intervals are widened here.</param>
    /// <param name="chosen">Its result, with widened intervals.</param>
    /// <param name="targets">Met by that result's figures.</param>
    /// <param name="options">The seed, the threads and the longest run.</param>
    /// <param name="token">Stops the runs.</param>
    public static (int Low, int High)? Find(
        Func<int, QueueSystem> systemWith,
        CountSpan span,
        CountSizing found,
        QueueResult chosen,
        IReadOnlyList<Target> targets,
        SizeOptions options,
        CancellationToken token
    )
    {
        foreach (var (offset, trial) in ((Trial?[])[found.OneFewer, found.Chosen, found.OneMore]).Index())
        {
            if (trial?.Result is QueueResult result && result != chosen)
            {
                systemWith(found.Count - 1 + offset).WithFitErrors(result);
            }
        }

        var run = options.ForSimulation(Math.Min(options.Customers ?? Customers, Customers));
        Dictionary<int, QueueResult?> results = new() { [found.Count] = chosen };
        QueueResult? At(int servers) =>
            results.TryGetValue(servers, out var known) ? known
            : systemWith(servers) is { IsStable: true } other
                ? results[servers] = other.WithFitErrors(QueueSimulator.Simulate(other, run, token))
            : null;

        bool Meets(int servers, bool surely) =>
            At(servers) is { } result
            && targets.All(target =>
                target.Figure.IntervalIn(result) is var (low, high)
                    ? target.Allows(target.IsCeiling == surely ? high : low)
                    : target.IsMetBy(result)
            );

        int own = found.Count;
        var (most, isFound) = CountSearch.First(
            own,
            span.Most,
            servers => Meets(servers, surely: true),
            servers =>
                !span.ShortensServices
                && At(servers)?.Overall is { } all
                && all.WaitProbability + all.LossProbability < HardlyAnyone
        );
        int tooFewBy = CountSearch.First(1, own, fewer => fewer == own || !Meets(own - fewer, surely: false)).Count;
        return isFound ? (own - tooFewBy + 1, most) : null;
    }
}
