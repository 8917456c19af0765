namespace Surrogate.Solvers;

/// <summary>
/// Simulates any open network, and gives its figures 95% intervals. The same seed gives the same result.
/// </summary>
public static class OpenNetworkSimulator
{
    /// <summary>
    /// Runs for a number of arrivals from outside, or until the classes' mean responses and asked percentiles are
    /// precise enough.
    /// </summary>
    /// <exception cref="InputException">
    /// A node is unstable, blocking ends in a deadlock, or the network is beyond a stated limit.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static OpenNetworkResult Simulate(
        OpenNetwork network,
        SimulationOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(network);
        var (estimator, warnings) = Run(network, options ?? new(), cancellationToken);
        var result = estimator.ToResult();
        foreach (string warning in warnings)
        {
            result.Warn(warning);
        }

        return result;
    }

    internal static (OpenEstimator Estimator, IReadOnlyList<string> Warnings) Run(
        OpenNetwork network,
        SimulationOptions options,
        CancellationToken cancellation
    )
    {
        network.RequireStable();
        var model = new OpenModel(network);
        return Experiment<EventTally>.Run(model, options, Summarise, cancellation);

        (OpenEstimator, double) Summarise(Experiment<EventTally> experiment)
        {
            var estimator = new OpenEstimator(model, experiment);
            estimator.RequireSettled();
            return (estimator, estimator.Reach);
        }
    }
}
