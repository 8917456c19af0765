namespace Surrogate.Solvers;

/// <summary>
/// Simulates any closed network, and gives every mean a 95% interval. The same seed gives the same result.
/// </summary>
public static class ClosedNetworkSimulator
{
    /// <summary>
    /// Runs for a number of service completions, or until every chain's throughput and response are precise enough.
    /// </summary>
    /// <exception cref="InputException">The network is beyond a stated limit.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static ClosedNetworkResult Simulate(
        ClosedNetwork network,
        SimulationOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(network);
        options ??= new();
        var plan = new ClosedPlan(
            network.Model,
            new(0, double.PositiveInfinity, options with { Progress = null }, cancellationToken)
        );
        var (solution, warnings) = Experiment<EventTally>.Run(plan, options, Summarise, cancellationToken);
        var result = solution.ToResult(Methods.Simulation);
        result.CustomersNeeded = solution.CustomersNeeded;
        result.CustomersSimulated = solution.CustomersSimulated;
        foreach (string warning in warnings)
        {
            result.Warn(warning);
        }

        if (!plan.HasDistributions)
        {
            result.Warn("The distributions are left out, since they would take too much memory.");
        }

        return result;

        (SimulatedSolution, double) Summarise(Experiment<EventTally> experiment)
        {
            var soFar = new SimulatedSolution(plan, experiment);
            return (soFar, soFar.Reach());
        }
    }
}
