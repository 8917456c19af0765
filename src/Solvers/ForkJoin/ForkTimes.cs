using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>Chooses between the two exact methods for a network in which nobody waits, and runs it.</summary>
/// <param name="Method">The one that answered.</param>
/// <param name="Scopes">The figures of each of <see cref="ForkTopology.InnerFirst"/>.</param>
internal sealed record ForkTimes(IForkTimes Method, TimeFigures[] Scopes)
{
    public const string PhaseTypeName = "phase-type";
    public const string IntegrationName = "integration";

    // Up to here the construction is the quicker.
    private const int SmallOrder = 40;

    /// <param name="load">The network, which must be stable.</param>
    /// <param name="name">The method that was asked for, if one was.</param>
    /// <param name="meansOnly">Whether to skip the percentiles.</param>
    /// <param name="work">The allowance.</param>
    public static ForkTimes Find(ForkLoad load, string? name, bool meansOnly, Work work)
    {
        var topology = load.Topology;
        var times = load.VisitTimes();
        double order = PlacementNetwork.Order(topology, times);
        ForkTimes Run(IForkTimes method) =>
            new(method, [.. topology.InnerFirst.Select(scope => method.Figures(scope, meansOnly))]);
        ForkTimes Construct() => Run(new PlacementNetwork(topology, times, work));
        ForkTimes Integrate(bool mayRound, Work allowed) =>
            Run(new IntegratedTimes(topology, times, mayRound, allowed));
        return (name, order) switch
        {
            (IntegrationName, _) => Integrate(mayRound: false, work),
            (PhaseTypeName, <= Limits.Placements) or (_, <= SmallOrder) => Construct(),
            (PhaseTypeName, _) => throw Refusal(order),
            (_, <= Limits.Placements) => work.TryWithin(
                1 + 20 * CostModel.Product(order, order, order),
                part => Integrate(false, part)
            )
                is { } found
            && Array.TrueForAll(found.Scopes, one => one.MomentError + one.PercentileError < TimeFigures.Precision)
                ? found
                : Construct(),
            _ => Integrate(mayRound: true, work),
        };
    }

    private static InputException Refusal(double order)
    {
        string size = double.IsFinite(order) ? $"up to {Show(order)}" : "over 1e308";
        string problem = double.IsNaN(order)
            ? "a constant service, or a shape such as a lognormal, has no phase-type distribution"
            : $"the phase-type construction is too large: it has {size} states, and the limit is {Limits.Placements}";
        return new("method", $"{problem}. Leave the method out, and {IntegrationName} will answer");
    }
}
