namespace Surrogate.Solvers;

/// <summary>The values of a result's <c>method</c>.</summary>
internal static class Methods
{
    public const string Surrogate = "surrogate";
    public const string Exact = "exact";
    public const string Simulation = "simulation";
    public const string Asymptotic = "asymptotic";
    public const string Bound = "bound";
    public const string MomentFit = "moment-fit";
    public const string HeavyTraffic = "heavy-traffic";
    public const string Replay = "replay";
    public const string LoadDependent = "load-dependent";
}
