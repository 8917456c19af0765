namespace Surrogate.Solvers;

/// <summary>
/// A network that is one class passing once through one node is a plain queue, whose solver has exact percentiles.
/// </summary>
internal static class SingleQueue
{
    private const double MostSeconds = 2;

    public static void MakePercentilesExact(
        OpenNetwork network,
        OpenNetworkResult result,
        SolveOptions options,
        CancellationToken cancellation
    )
    {
        if (
            network.Routes is not [{ Stops: [var i] } route]
            || route.Repeats[i] > 0
            || network.Nodes[i] is not { Servers: { } servers } node
            || route.Gaps[i] is not ErlangMixture gaps
        )
        {
            return;
        }

        var arrivals = Arrivals.FromMoments(gaps.Scv, gaps.Skewness);
        var queue = new QueueSystem(servers, node.Buffer, [new(null, route.Rate, route.Service(i))], arrivals)
        {
            ResponseLimit = network.ResponseLimit,
            Percentiles = network.Percentiles,
        };
        double seconds = Math.Min(MostSeconds, options.ExactSeconds);
        if (
            QueueSolver.TrySolveWithin(seconds, queue, new() { Threads = options.Threads }, cancellation)
            is not { Approximate: [] } exact
        )
        {
            return;
        }

        foreach (
            var key in exact.Overall.Keys.Where(key =>
                result.Approximate.Contains(key.Name) && exact.Overall[key] is not null
            )
        )
        {
            result.Overall.Set(key.Name, exact.Overall[key]!.Value);
            result.Classes[0].Set(key.Name, exact.Overall[key]!.Value);
            result.Approximate = [.. result.Approximate.Except([key.Name])];
        }
    }
}
