namespace Surrogate.Planning;

/// <summary>The systems that a search tries: the given one with one thing changed.</summary>
internal static class Variants
{
    public static QueueSystem WithServers(this QueueSystem system, int servers) =>
        Rebuild(system, servers, system.Classes, system.Arrivals);

    /// <summary>The same stream of arrivals, played faster or slower.</summary>
    public static QueueSystem WithRatesTimes(this QueueSystem system, double factor)
    {
        var arrivals = system.Arrivals is Mmap stream
            ? new Mmap(
                stream.D0 * factor,
                [.. stream.D.Select(d => d * factor)],
                [.. stream.Rates.Select(r => r * factor)]
            )
            : system.Arrivals;
        var classes = system.Classes.Select(c => new QueueClass(c.Name, c.Rate * factor, c.Service)
        {
            Join = c.Join,
            Patience = c.Patience,
        });
        return Rebuild(system, system.Servers, [.. classes], arrivals);
    }

    /// <summary>The servers that all arrivals would keep busy.</summary>
    public static double Offered(this QueueSystem system) => system.Load * system.Servers;

    public static bool CanLose(this QueueSystem system) => system.Buffer is not null || !system.LosesOnlyWhenFull();

    /// <summary>Whether nothing but a full buffer loses a request.</summary>
    public static bool LosesOnlyWhenFull(this QueueSystem system) => system.Classes.All(WaitsItOut);

    public static bool WaitsItOut(this QueueClass own) => own.AlwaysJoins && own.Patience is null;

    private static QueueSystem Rebuild(
        QueueSystem system,
        int servers,
        IReadOnlyList<QueueClass> classes,
        Arrivals arrivals
    ) =>
        new(servers, system.Buffer, classes, arrivals)
        {
            Name = system.Name,
            WaitLimit = system.WaitLimit,
            ResponseLimit = system.ResponseLimit,
        };
}
