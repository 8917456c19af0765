namespace Surrogate.Planning;

/// <summary>The systems that a search tries: the given one with one thing changed.</summary>
internal static class Variants
{
    public static QueueSystem WithServers(this QueueSystem system, int servers) => system.With(servers);

    public static QueueSystem WithReplicas(this QueueSystem system, int replicas) =>
        system.With(fleet: system.Fleet with { Replicas = replicas });

    /// <summary>The same stream of arrivals, played faster or slower.</summary>
    public static QueueSystem WithRatesTimes(this QueueSystem system, double factor) =>
        system.With(
            classes: [.. system.Classes.Select(c => c.Faster(factor))],
            arrivals: system.Arrivals.Faster(factor)
        );

    /// <summary>The system, asking also for the percentiles that the targets name.</summary>
    public static QueueSystem AskingFor(this QueueSystem system, IReadOnlyList<Target> targets) =>
        system.With(percentiles: [.. system.Percentiles, .. targets.SelectMany(target => target.Figure.Asks)]);

    /// <summary>The servers that all arrivals would keep busy.</summary>
    public static double Offered(this QueueSystem system) => system.OfferedWork;

    /// <summary>Whether there is more to it than one line before servers of a fixed speed.</summary>
    public static bool HasReplicasOrSpeed(this Fleet fleet) => fleet.Replicas > 1 || fleet.Speed is not null;

    public static bool CanLose(this QueueSystem system) => system.Buffer is not null || !system.LosesOnlyWhenFull();

    /// <summary>Whether nothing but a full buffer loses a request.</summary>
    public static bool LosesOnlyWhenFull(this QueueSystem system) => system.Classes.All(WaitsItOut);

    public static bool WaitsItOut(this QueueClass own) => own.AlwaysJoins && own.Patience is null;
}
