namespace Surrogate.Solvers;

/// <summary>How a closed network performs, and which method says so. Times are in the network's own unit.</summary>
public sealed class ClosedNetworkResult : SystemResult
{
    internal ClosedNetworkResult(
        string? name,
        string method,
        ClosedChainMetrics overall,
        ClosedChainMetrics[] chains,
        ClosedNodeMetrics[] nodes,
        ClosedMetrics[] regions
    )
        : base(name, method)
    {
        Overall = overall;
        Chains = new(chains);
        Nodes = new(nodes);
        Regions = new(regions);
    }

    /// <summary>
    /// Which exact method it was, as <see cref="SolveOptions.Method"/> names it; null for the others.
    /// </summary>
    public string? Algorithm { get; internal set; }

    /// <summary>All chains together.</summary>
    public ClosedChainMetrics Overall { get; }

    /// <summary>Each chain, in the order of their first classes.</summary>
    public MetricsList<ClosedChainMetrics> Chains { get; }

    /// <summary>Each node, in the network's order.</summary>
    public MetricsList<ClosedNodeMetrics> Nodes { get; }

    /// <summary>
    /// The node whose servers are the busiest; null if none has a limit, or the method does not say of all.
    /// </summary>
    public ClosedNodeMetrics? Bottleneck { get; internal set; }

    /// <summary>Each region, in the network's order.</summary>
    public MetricsList<ClosedMetrics> Regions { get; }

    internal override ResultPart ToParts() =>
        new ResultPart(Name)
            .With(ResultPart.Overall, PartOf(Overall))
            .With("chains", Chains.Select(PartOf))
            .With(
                "nodes",
                Nodes.Select(node => ResultPart.Of(node).With("classes", node.Classes.Select(ResultPart.Of)))
            )
            .With("regions", Regions.Select(ResultPart.Of));

    private static ResultPart PartOf(ClosedChainMetrics chain) =>
        ResultPart
            .Of(chain)
            .WithBounds(FieldNames.Throughput, chain.Bounds?.Throughput)
            .WithBounds(FieldNames.MeanResponse, chain.Bounds?.Response);
}

/// <summary>The figures of a part of a closed network: a region, a node, or a class at a node.</summary>
public class ClosedMetrics : PartMetrics
{
    internal ClosedMetrics(string? name)
        : base(name) { }

    /// <summary>The mean number of customers there.</summary>
    public double? MeanInSystem => this[FieldNames.MeanInSystem];

    /// <summary>Services that end there in a unit of time; null for a region.</summary>
    public double? Throughput => this[FieldNames.Throughput];

    /// <summary>The mean time of one visit; null for a region.</summary>
    public double? MeanResponse => this[FieldNames.MeanResponse];

    /// <summary>
    /// The share of time with 0, 1, ... customers there, up to the whole population; null for a class.
    /// </summary>
    public IReadOnlyList<double>? Distribution => ListOf(FieldNames.Distribution);
}

/// <summary>The figures of a node of a closed network.</summary>
public sealed class ClosedNodeMetrics : ClosedMetrics
{
    internal const string BusyField = "busyProbability";

    internal ClosedNodeMetrics(string name, ClosedMetrics[] classes)
        : base(name) => Classes = new(classes);

    /// <summary>The share of time that anybody is there.</summary>
    public double? BusyProbability => this[BusyField];

    /// <summary>The share of time that a server is taken; null where they are unlimited.</summary>
    public double? Utilization => this[FieldNames.Utilization];

    /// <summary>Every class, in the network's order, with zeros for one that never comes.</summary>
    public MetricsList<ClosedMetrics> Classes { get; }
}

/// <summary>The figures of a chain, at its home: the first node that it visits, in the network's order.</summary>
public sealed class ClosedChainMetrics : PartMetrics
{
    internal const string PopulationField = "population";
    internal const string CycleField = "cycleTime";

    internal ClosedChainMetrics(string? name)
        : base(name) { }

    /// <summary>Its customers.</summary>
    public int Population => (int)this[PopulationField].GetValueOrDefault();

    /// <summary>Services that end at its home in a unit of time.</summary>
    public double? Throughput => this[FieldNames.Throughput];

    /// <summary>The mean time from one service at its home to the same customer's next.</summary>
    public double? CycleTime => this[CycleField];

    /// <summary>The cycle time, less the time at a home that has unlimited servers, where users think.</summary>
    public double? MeanResponse => this[FieldNames.MeanResponse];

    internal AsymptoticBounds? Bounds { get; set; }
}
