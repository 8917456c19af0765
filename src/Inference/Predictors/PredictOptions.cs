using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>When a prediction trusts the learned model.</summary>
public sealed record PredictOptions : MethodOptions
{
    internal const double DefaultTolerance = 0.1;

    /// <summary>
    /// Falls back to a solver when a class's interval of the mean response reaches further than this share from its
    /// estimate, from 0 to 1,000. The default is 0.1.
    /// </summary>
    public double Tolerance
    {
        get;
        init => field = Require.Between("tolerance", value, 0, 1000);
    } = DefaultTolerance;

    /// <summary>
    /// False gives the learned model's answer however wide its interval, and an error outside its ranges.
    /// </summary>
    public bool Fallback { get; init; } = true;

    /// <summary>Fixes the simulation, if it comes to one. The default is 1.</summary>
    public ulong Seed { get; init; } = 1;

    internal SolveOptions ForSolver() =>
        new()
        {
            LossLimit = LossLimit,
            Threads = Threads,
            Progress = Progress,
        };

    internal SimulationOptions ForSimulation() =>
        new()
        {
            Precision = Math.Clamp(Tolerance, 1e-6, SimulationOptions.DefaultPrecision),
            Seed = Seed,
            LossLimit = LossLimit,
            Threads = Threads,
            Progress = Progress,
        };
}
