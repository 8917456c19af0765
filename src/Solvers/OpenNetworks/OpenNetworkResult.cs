namespace Surrogate.Solvers;

/// <summary>How an open network performs, and which method says so.</summary>
public sealed class OpenNetworkResult : SystemResult
{
    private readonly IReadOnlyList<OpenNode> nodes;

    internal OpenNetworkResult(OpenNetwork network, string method)
        : base(network.Name, method)
    {
        nodes = network.Nodes;
        Nodes = new(network.Nodes.Select(node => new OpenNodeMetrics(node.Name)));
        Classes = new(network.Classes.Select(one => new OpenClassMetrics(one.Name)));
    }

    /// <summary>Each node, in the network's order.</summary>
    public MetricsList<OpenNodeMetrics> Nodes { get; }

    /// <summary>Each class from entry to exit, in the network's order.</summary>
    public MetricsList<OpenClassMetrics> Classes { get; }

    /// <summary>All classes together.</summary>
    public OpenClassMetrics Overall { get; } = new(null);

    /// <summary>The node with the highest utilization; null where every node has infinite servers.</summary>
    public OpenNodeMetrics? Bottleneck =>
        Nodes.Where(node => node.Utilization > 0).MaxBy(node => node.Utilization - (node.BlockedShare ?? 0));

    /// <summary>
    /// Why the approximation may be far off for this network, as a clause; null where nothing says so.
    /// </summary>
    internal string? Doubt { get; set; }

    internal override ResultPart ToParts()
    {
        var fullest = Nodes.MaxBy(node => node.Utilization)!;
        return new ResultPart(Name)
            .With(FieldNames.Utilization, fullest.Utilization, fullest.IntervalOf(FieldNames.Utilization))
            .With(ResultPart.Overall, ResultPart.Of(Overall))
            .With("classes", Classes.Select(ResultPart.Of))
            .With("nodes", Nodes.Zip(nodes, (metrics, node) => ResultPart.Of(metrics).With("servers", node.Servers)));
    }

    internal void WarnOfUnvisited()
    {
        if (Nodes.Where(node => node.MeanResponse is null).Select(node => node.Name!).ToArray() is [_, ..] names)
        {
            Warn($"No request was served at {OpenNetwork.Some(names)}, so there are no times to give there.");
        }
    }
}

/// <summary>The figures of one node of an open network. Its response is that of one visit.</summary>
public sealed class OpenNodeMetrics : PartMetrics
{
    internal const string ArrivalScvField = "arrivalScv";
    internal const string DepartureScvField = "departureScv";
    internal const string BlockedField = "blockedShare";

    internal static readonly string[] ScvFields = [ArrivalScvField, DepartureScvField];

    internal OpenNodeMetrics(string name)
        : base(name) { }

    /// <summary>Of all that come, from outside and from other nodes, the lost ones too.</summary>
    public double? ArrivalRate => this[FieldNames.ArrivalRate];

    /// <summary>Of the gaps between those arrivals.</summary>
    public double? ArrivalScv => this[ArrivalScvField];

    /// <summary>Of the gaps between departures.</summary>
    public double? DepartureScv => this[DepartureScvField];

    /// <summary>
    /// The share of time that a server is taken, by a service or by a blocked request; 0 with infinite servers.
    /// </summary>
    public double? Utilization => this[FieldNames.Utilization];

    /// <summary>
    /// The part of <see cref="Utilization"/> that blocked requests take; null in a network without blocking.
    /// </summary>
    public double? BlockedShare => this[BlockedField];

    /// <summary>The mean time until service starts.</summary>
    public double? MeanWait => this[FieldNames.MeanWait];

    /// <summary>The mean time of a visit: wait, service and any time blocked.</summary>
    public double? MeanResponse => this[FieldNames.MeanResponse];

    /// <summary>That time's first three raw moments.</summary>
    public IReadOnlyList<double>? ResponseMoments => ListOf(FieldNames.ResponseMoments);

    /// <summary>The mean number waiting or on a server.</summary>
    public double? MeanInSystem => this[FieldNames.MeanInSystem];

    /// <summary>The share of arrivals that meet a full buffer and are lost.</summary>
    public double? LossProbability => this[FieldNames.LossProbability];
}

/// <summary>The figures of requests from entry to exit. The times are of those that complete their route.</summary>
public sealed class OpenClassMetrics : ResponseMetrics
{
    internal OpenClassMetrics(string? name)
        : base(name) { }

    /// <summary>The rate at which routes are completed.</summary>
    public double? Throughput => this[FieldNames.Throughput];

    /// <summary>The share of requests that are lost somewhere on their route.</summary>
    public double? LossProbability => this[FieldNames.LossProbability];
}
