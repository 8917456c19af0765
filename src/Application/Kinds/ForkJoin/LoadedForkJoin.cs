using Surrogate.Inference;

namespace Surrogate.Application;

internal sealed class LoadedForkJoin(ForkJoinSystem system, TimeScale scale) : LoadedSystem(scale)
{
    public override bool IsStable => WeightSearch.CanBeStable(system);

    public override double CustomerCost => ForkJoinPredictor.CustomerCost(system);

    public override double? Load => ForkLoad.Of(system).Peak;

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Wrap(ForkJoinPredictor.Predict(system, RefuseQueueOptions(options), isBrief: false, token));

    public override ResultAnswer PredictBriefly(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Wrap(ForkJoinPredictor.Predict(system, RefuseQueueOptions(options), isBrief: true, token));

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) =>
        Wrap(ForkJoinSolver.Solve(system, RefuseQueueOptions(options), token), options.Distribution);

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token) =>
        Wrap(ForkJoinSimulator.Simulate(system, RefuseQueueOptions(options), token));

    public override SystemResult? SolveQuickly(CancellationToken token) =>
        !system.IsWeighted && ForkJoinSolver.Obstacle(ForkLoad.Of(system)) is null ? Approximate(token) : null;

    public override SystemResult? Approximate(CancellationToken token) =>
        ForkJoinSolver.Solve(system, new() { Threads = 1 }, withDistributions: false, token);

    private ForkJoinAnswer Wrap(ForkJoinResult result, bool showsDistributions = false) =>
        new(system, WithFileWarnings(result), Unit) { ShowsDistributions = showsDistributions };
}
