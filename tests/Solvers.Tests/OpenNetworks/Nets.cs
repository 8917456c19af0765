namespace Surrogate.Solvers.Tests;

/// <summary>Small open networks, in few words.</summary>
internal static class Nets
{
    public static Distribution Law(double mean, double scv = 1) => Distribution.FromMoments(mean, scv);

    /// <summary>
    /// One class that enters at the first node and passes them in order; from the last it may go back to the first.
    /// </summary>
    public static OpenNetwork Line(Distribution gaps, double back, params (OpenNode Node, Distribution Service)[] stops)
    {
        var hops = stops.Select(
            (stop, i) => (stop.Node.Name, stops[(i + 1) % stops.Length].Node.Name, i + 1 < stops.Length ? 1 : back)
        );
        return Of(gaps, stops, [.. hops]);
    }

    public static OpenNetwork Of(
        Distribution gaps,
        (OpenNode Node, Distribution Service)[] stops,
        params (string From, string To, double Share)[] hops
    )
    {
        var routing = hops.Select(hop => new NetworkRoute(hop.From, hop.To, hop.Share));
        var arrivals = new Dictionary<string, Distribution> { [stops[0].Node.Name] = gaps };
        var service = stops.ToDictionary(stop => stop.Node.Name, stop => stop.Service);
        return new([.. stops.Select(stop => stop.Node)], [new("job", arrivals, service, routing)]);
    }

    public static OpenNetworkResult Solve(this OpenNetwork network, string? method = null) =>
        OpenNetworkSolver.Solve(network, new() { Method = method, Threads = 1 });

    public static OpenNetworkResult Simulate(this OpenNetwork network, long customers = 300_000, ulong seed = 1) =>
        OpenNetworkSimulator.Simulate(
            network,
            new()
            {
                Customers = customers,
                Seed = seed,
                Threads = 1,
            }
        );
}
