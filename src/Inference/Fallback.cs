using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>Answers where the learned model does not, by whichever solver is the quicker.</summary>
internal static class Fallback
{
    /// <summary>With no <paramref name="reason"/>, the system has a closed form, and the model was never asked.</summary>
    public static QueueResult Answer(QueueSystem system, string? reason, PredictOptions options, CancellationToken cancellation)
    {
        var exact = new SolveOptions { LossLimit = options.LossLimit, Threads = options.Threads, Progress = options.Progress };
        var simulation = new SimulationOptions
        {
            Precision = Math.Clamp(options.Tolerance, 1e-6, SimulationOptions.DefaultPrecision),
            Seed = options.Seed,
            LossLimit = options.LossLimit,
            Threads = options.Threads,
            Progress = options.Progress,
        };
        double seconds = reason is null ? double.PositiveInfinity : QueueSimulator.EstimateSeconds(system, simulation);
        if (QueueSolver.TrySolveWithin(seconds, system, exact, cancellation) is not { } result)
        {
            result = QueueSimulator.Simulate(system, simulation, cancellation);
            reason ??= "the closed form could not be evaluated to its tolerance";
        }

        result.Reason = reason;
        return result;
    }
}
