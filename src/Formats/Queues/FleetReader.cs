namespace Surrogate.Formats;

/// <summary>
/// Reads a queue's replicas, balancer, shared speed and preemption, and its servers, which depend on them.
/// </summary>
internal static class FleetReader
{
    public static string[] Fields { get; } = ["replicas", "balancer", "cores", "speed", "preemptive"];

    public static string[] SpeedFields { get; } = ["contention", "coherency"];

    /// <summary>In the order of <see cref="Balancer"/>.</summary>
    public static string[] Balancers { get; } = ["round-robin", "random", "least-connections", "two-choices", "shared"];

    public static Fleet Read(Node root) =>
        Array.TrueForAll(Fields, field => root[field] is null)
            ? Fleet.Single
            : new()
            {
                Replicas = root["replicas"]?.AsWhole(1, Limits.Replicas) ?? 1,
                Balancer = (Balancer)(root["balancer"]?.AsChoice(Balancers) ?? 0),
                Speed = root.Either("cores", "speed") is { } speed ? ReadSpeed(speed) : null,
                Preemptive = root["preemptive"] is { } flag && flag.AsFlag(),
            };

    public static int ReadServers(Node servers, Fleet fleet) =>
        servers.Kind != NodeKind.Text || !servers.Text.Trim().Equals("infinite", StringComparison.OrdinalIgnoreCase)
            ? servers.AsWhole(1, Limits.Servers, fleet.Speed is null ? "" : ", or infinite")
        : fleet.Speed is null
            ? throw servers.Error("it can be infinite only beside cores or speed; give a whole number")
        : Fleet.NoThreadLimit;

    private static SharedSpeed ReadSpeed(Node node)
    {
        if (node.Key == "cores")
        {
            return SharedSpeed.FromCores(node.AsNumber("a number of cores, such as 4 or 0.5"));
        }

        if (node.Kind != NodeKind.Map)
        {
            const string Wanted = "a list of total speeds, or {contention: 0.05, coherency: 0.001}";
            return SharedSpeed.FromList(node.Kind == NodeKind.List ? node.AsNumbers() : [node.AsNumber(Wanted)]);
        }

        node.AsMap(SpeedFields);
        return SharedSpeed.FromScalability(node["contention"]?.AsNumber() ?? 0, node["coherency"]?.AsNumber() ?? 0);
    }
}
