using Surrogate.Inference;

namespace Surrogate.Application;

internal sealed class LoadedForkJoin(ForkJoinSystem system, TimeScale scale) : LoadedSystem(scale)
{
    // Near saturation 1% can take minutes, which one point of a sweep or a search is not worth. Its warning says so.
    private const double BriefCustomers = 3e7;

    public override bool IsStable => WeightSearch.CanBeStable(system);

    public override double CustomerCost => Math.Max(1, system.Whole.Visits.Sum() / 2);

    public override Answer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Wrap(Quickest(RefuseQueueOptions(options), isBrief: false, token));

    public override Answer PredictBriefly(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Wrap(Quickest(RefuseQueueOptions(options), isBrief: true, token));

    public override Answer Solve(SolveOptions options, CancellationToken token) =>
        Wrap(ForkJoinSolver.Solve(system, RefuseQueueOptions(options), token), options.Distribution);

    public override Answer Simulate(SimulationOptions options, CancellationToken token) =>
        Wrap(ForkJoinSimulator.Simulate(system, RefuseQueueOptions(options), token));

    // The approximation can be far off, so it answers only for weights, which cannot be simulated.
    private ForkJoinResult Quickest(PredictOptions options, bool isBrief, CancellationToken token)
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

        long? budget = isBrief ? (long)Math.Ceiling(BriefCustomers / CustomerCost) : null;
        var result = ForkJoinSimulator.Simulate(system, options.ForSimulation() with { Customers = budget }, token);
        result.Reason = reason;
        return result;
    }

    private ForkJoinAnswer Wrap(ForkJoinResult result, bool showsDistributions = false) =>
        new(system, result, Unit) { ShowsDistributions = showsDistributions };
}
