namespace Surrogate.Solvers;

/// <summary>The steady state of a fork-join network.</summary>
public sealed class ForkJoinResult : SystemResult
{
    private readonly IReadOnlyList<Fork> forks;

    internal ForkJoinResult(ForkJoinSystem system, string method)
        : base(system.Name, method)
    {
        forks = system.Forks;
        Nodes = new(system.Nodes.Select(node => new ForkJoinNodeMetrics(node.Name)));
        Forks = new(system.Forks.Select(fork => new ForkMetrics(fork.Name)));
        if (system.Whole.Unused() is { } warning)
        {
            Warn(warning);
        }
    }

    /// <summary>A whole job's time in the network.</summary>
    public ResponseMetrics Overall { get; } = new(null);

    /// <summary>The nodes, in input order.</summary>
    public MetricsList<ForkJoinNodeMetrics> Nodes { get; }

    /// <summary>The forks, in input order.</summary>
    public MetricsList<ForkMetrics> Forks { get; }

    /// <summary>A fork's figures, or after the last fork, a whole job's.</summary>
    internal ResponseMetrics OfScope(int scope) => scope < Forks.Count ? Forks[scope] : Overall;

    internal override ResultPart ToParts() =>
        new ResultPart(Name)
            .With(ResultPart.Overall, ResultPart.Of(Overall))
            .With("nodes", Nodes.Select(ResultPart.Of))
            .With("forks", forks.Zip(Forks, PartOf));

    private static ResultPart PartOf(Fork fork, ForkMetrics metrics)
    {
        var weights = new ResultPart();
        foreach (var (branch, weight) in fork.Branches.Zip(metrics.Weights ?? []))
        {
            weights.With(branch.To, weight);
        }

        var part = ResultPart.Of(metrics);
        return metrics.Weights is null ? part : part.With("weights", weights);
    }
}

/// <summary>The figures of one node. A weighted fragment counts as its weight.</summary>
public sealed class ForkJoinNodeMetrics : PartMetrics
{
    internal ForkJoinNodeMetrics(string name)
        : base(name) { }

    /// <summary>The visits per unit of time.</summary>
    public double? ArrivalRate => this[FieldNames.ArrivalRate];

    /// <summary>The share of the time that a server is busy; null with unlimited servers.</summary>
    public double? Utilization => this[FieldNames.Utilization];

    /// <summary>The mean number waiting or in service there. Fragments that wait at a join are at no node.</summary>
    public double? MeanInSystem => this[FieldNames.MeanInSystem];

    /// <summary>
    /// The probabilities of that number, from 0 until the rest is below 1e-12; null unless they are known exactly.
    /// </summary>
    public IReadOnlyList<double>? Distribution => ListOf(FieldNames.Distribution);
}

/// <summary>The figures of one fork, whose response lasts from the split to the join.</summary>
public sealed class ForkMetrics : ResponseMetrics
{
    internal ForkMetrics(string name)
        : base(name) { }

    /// <summary>The splits per unit of time.</summary>
    public double? ArrivalRate => this[FieldNames.ArrivalRate];

    /// <summary>
    /// The weight of each of <see cref="Fork.Branches"/>, if the fork has weights or asked for the best.
    /// </summary>
    public IReadOnlyList<double>? Weights { get; internal set; }
}
