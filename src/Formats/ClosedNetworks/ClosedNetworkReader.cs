namespace Surrogate.Formats;

/// <summary>Reads networks in which a fixed population circulates.</summary>
internal sealed class ClosedNetworkReader : KindReader
{
    public override string Name => "closed-network";

    public override string[] Fields =>
        field ??= ["nodes", "classes", "regions", ClosedChainMetrics.PopulationField, .. CommonFields];

    public override string[] InnerFields =>
        [.. ClosedNetworkParts.NodeFields, .. ClosedNetworkParts.ClassFields, .. DistributionReader.Fields];

    public static ClosedNetwork Read(Node root, TimeScale scale) => ClosedNetworkParts.Read(root, scale);
}
