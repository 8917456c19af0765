using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>Answers where the learned model does not, by whichever solver is the quicker.</summary>
internal static class Fallback
{
    // Nobody waits on this long, and an exact answer is the better one.
    private const double MomentSeconds = 0.05;

    // From here on, someone who expects an instant answer is told how long this one takes.
    private const double LongSeconds = 3;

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
        var result = reason is null
            ? null
            : AnswerAtOnce(system, options) ?? SimulateIfQuicker(system, exact, simulation, cancellation);
        if (result is null)
        {
            Announce(system, exact, options);
        }

        result ??= QueueSolver.TrySolveWithin(double.PositiveInfinity, system, exact, cancellation);
        if (result is null)
        {
            result = QueueSimulator.Simulate(system, simulation, cancellation);
            reason ??= "the closed form could not be evaluated to its tolerance";
        }

        result.Reason = reason;
        return result;
    }

    // Poisson arrivals at idle servers have an exact answer that is as quick.
    private static QueueResult? AnswerAtOnce(QueueSystem system, PredictOptions options) =>
        system.Arrivals.IsPoisson ? null : IdleBound.TryAnswer(system, options.LossLimit);

    private static void Announce(QueueSystem system, SolveOptions exact, PredictOptions options)
    {
        if (options.Progress is not IForewarned listener)
        {
            return;
        }

        double? solving = QueueSolver.Estimate(system, exact)?.Seconds;
        double seconds = solving ?? QueueSimulator.LeastSeconds(system);
        if (seconds >= LongSeconds && double.IsFinite(seconds))
        {
            listener.Expect(solving is null ? "Simulating" : "Solving", seconds);
        }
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
