using Surrogate.Inference;

namespace Surrogate.Application;

internal sealed class LoadedBatchQueue(BatchQueueSystem system, TimeScale scale) : LoadedSystem(scale)
{
    public override bool IsStable => system.IsStable;

    public override double? Load => system.Load;

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Wrap(BatchQueuePredictor.Predict(system, RefuseQueueOptions(options), token));

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) =>
        Wrap(BatchQueueSolver.Solve(system, RefuseQueueOptions(options), token));

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token) =>
        Wrap(BatchQueueSimulator.Simulate(system, RefuseQueueOptions(options), token));

    public override SystemResult? SolveQuickly(CancellationToken token) =>
        BatchQueueSolver.Obstacle(system) is null ? BatchQueueSolver.Solve(system, new() { Threads = 1 }, token) : null;

    private BatchQueueAnswer Wrap(BatchQueueResult result) => new(system, WithFileWarnings(result), Unit);
}
