namespace Surrogate.Planning;

/// <summary>The systems that a search tries: the given one with one thing changed.</summary>
internal static class Variants
{
    public static QueueSystem WithServers(this QueueSystem system, int servers) => system.With(servers);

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

    public static bool CanLose(this QueueSystem system) => system.Buffer is not null || !system.LosesOnlyWhenFull();

    /// <summary>Whether nothing but a full buffer loses a request.</summary>
    public static bool LosesOnlyWhenFull(this QueueSystem system) => system.Classes.All(WaitsItOut);

    public static bool WaitsItOut(this QueueClass own) => own.AlwaysJoins && own.Patience is null;
}
