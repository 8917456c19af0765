namespace Surrogate.Solvers;

/// <summary>The largest systems that are accepted. docs/reference/limits.md lists them for users.</summary>
internal static class Limits
{
    public const int Servers = 1_000_000;
    public const int Buffer = 10_000_000;
    public const int Replicas = 10_000;

    /// <summary>Periods times classes. Each pair has histograms of its own in a simulation.</summary>
    public const int Periods = 2_000;

    /// <summary>The requests of one pass through the periods.</summary>
    public const double RequestsInPeriods = 1e9;

    public const int Retries = 100;
    public const int Classes = 64;

    /// <summary>The order of an explicit matrix.</summary>
    public const int Phases = 200;

    /// <summary>The order of the Erlangs that moments stand for.</summary>
    public const int ErlangOrder = 100_000_000;

    public const double Scv = 1e6;
    public const double Skewness = 1e6;

    /// <summary>A shape that varies less than this is taken for a constant.</summary>
    public const double LeastShapeScv = 2e-8;

    /// <summary>The scv that a table of percentiles may imply.</summary>
    public const double TableScv = 1e12;

    public const int TablePercentiles = 200;
    public const int MixParts = 64;

    /// <summary>Times and rates lie between this and its inverse, so that their third powers stay finite.</summary>
    public const double Magnitude = 1e30;

    /// <summary>The length of a simulation. A batch's histogram counts in 32 bits.</summary>
    public const long Customers = 100_000_000_000;

    /// <summary>The phases of explicit matrices that the simulator walks through for one request.</summary>
    public const int PhaseChanges = 10_000;

    public const int ForkJoinNodes = 10_000;
    public const int Forks = 1_000;

    /// <summary>The fragments of one branch.</summary>
    public const int Fragments = 1_000_000;

    /// <summary>The mean visits of one job in a simulated fork-join network.</summary>
    public const int SimulatedVisits = 100_000;

    /// <summary>The states of a fork-join network's phase-type distribution.</summary>
    public const int Placements = 1_500;

    /// <summary>Offered work per server.</summary>
    public const double Load = 1e6;
}
