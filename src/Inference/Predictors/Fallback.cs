using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>Answers where the learned model does not, by whichever solver is the quicker.</summary>
internal static class Fallback
{
    // Nobody waits on this long, and an exact answer is the better one.
    private const double MomentSeconds = 0.05;

    /// <summary>
    /// With no <paramref name="reason"/>, the system has a closed form, and the model was never asked.
    /// </summary>
    public static QueueResult Answer(
        QueueSystem system,
        string? reason,
        PredictOptions options,
        CancellationToken cancellation
    )
    {
        var exact = options.ForSolver();
        var simulation = options.ForSimulation();
        var result = reason is null ? null : SimulateIfQuicker(system, exact, simulation, cancellation);
        result ??= QueueSolver.TrySolveWithin(double.PositiveInfinity, system, exact, cancellation);
        if (result is null)
        {
            result = QueueSimulator.Simulate(system, simulation, cancellation);
            reason ??= "the closed form could not be evaluated to its tolerance";
        }

        result.Reason = reason;
        return result;
    }

    // A simulation's length is hard to foresee, so it gets the exact solver's time as its budget. At worst that doubles
    // the wait.
    private static QueueResult? SimulateIfQuicker(
        QueueSystem system,
        SolveOptions exact,
        SimulationOptions simulation,
        CancellationToken cancellation
    )
    {
        if (QueueSolver.Estimate(system, exact)?.Seconds is not (> MomentSeconds and var seconds))
        {
            return null;
        }

        double customers = Math.Min(seconds / QueueSimulator.EstimateSeconds(system, customers: 1), Limits.Customers);
        var result =
            customers >= 1
                ? QueueSimulator.Simulate(system, simulation with { Customers = (long)customers }, cancellation)
                : null;
        return result is { Warnings: [] } ? result : null;
    }
}
