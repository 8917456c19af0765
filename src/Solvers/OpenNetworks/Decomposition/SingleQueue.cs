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
            var field in QueueFields.All.Where(field =>
                result.Approximate.Contains(field.Name()) && exact.Overall[field] is not null
            )
        )
        {
            result.Overall.Set(field.Name(), exact.Overall[field]!.Value);
            result.Classes[0].Set(field.Name(), exact.Overall[field]!.Value);
            result.Approximate = [.. result.Approximate.Except([field.Name()])];
        }
    }
}
