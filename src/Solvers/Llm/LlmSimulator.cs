namespace Surrogate.Solvers;

/// <summary>
/// Simulates a language model's service step by step, and gives every figure a 95% interval. The same seed gives the
/// same result.
/// </summary>
public static class LlmSimulator
{
    /// <summary>How many ordinary customers one request is worth to the simulator.</summary>
    internal const double RequestCost = 16;

    /// <summary>Runs for a number of requests, or until the mean response and first token are precise enough.</summary>
    /// <exception cref="InputException">The service is unstable, or its parts do not fit together.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static LlmResult Simulate(
        LlmSystem system,
        SimulationOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(system);
        var layout = new LlmTallies(system, LlmCapacity.Of(system).RequireStable());
        return system.Periods.Count > 0
            ? new PeriodRuns(layout, options ?? new(), cancellationToken).Run()
            : Experiment<EventTally>.Answer(new SteadyModel(layout), options ?? new(), Summarise, cancellationToken);

        (LlmResult, double) Summarise(Experiment<EventTally> experiment) =>
            layout.Summarise(new(layout.Layout, experiment) { Levels = layout.Levels });
    }
}
