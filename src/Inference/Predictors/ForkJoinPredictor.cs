using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>The quickest answer for a fork-join network that can be trusted: an exact one, else a simulation.</summary>
internal static class ForkJoinPredictor
{
    // Near saturation 1% can take minutes, which one point of a sweep or a search is not worth. Its warning says so.
    private const double BriefCustomers = 3e7;

    /// <summary>How many ordinary customers one job is worth to the simulator.</summary>
    public static double CustomerCost(ForkJoinSystem system) => Math.Max(1, system.Whole.Visits.Sum() / 2);

    // The approximation can be far off, so it answers only for weights, which cannot be simulated.
    public static ForkJoinResult Predict(
        ForkJoinSystem system,
        PredictOptions options,
        bool isBrief,
        CancellationToken token
    )
    {
        string? reason = system.IsWeighted ? null : ForkJoinSolver.Obstacle(ForkLoad.Of(system));
        if (reason is null)
        {
            try
            {
                return ForkJoinSolver.Solve(system, options.ForSolver(), withDistributions: !isBrief, token);
            }
            catch (ConvergenceException) when (!system.IsWeighted)
            {
                reason = "the exact method did not converge in the work allowed";
            }
        }

        long? budget = isBrief ? (long)Math.Ceiling(BriefCustomers / CustomerCost(system)) : null;
        var result = ForkJoinSimulator.Simulate(system, options.ForSimulation() with { Customers = budget }, token);
        result.Reason = reason;
        return result;
    }
}
