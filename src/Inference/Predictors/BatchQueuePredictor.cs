using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>The quickest answer for a batch queue that can be trusted: the exact one, else a simulation.</summary>
internal static class BatchQueuePredictor
{
    public static BatchQueueResult Predict(BatchQueueSystem system, PredictOptions options, CancellationToken token)
    {
        if (BatchQueueSolver.Obstacle(system) is not { } obstacle)
        {
            return BatchQueueSolver.Solve(system, options.ForSolver(), token);
        }

        var result = BatchQueueSimulator.Simulate(system, options.ForSimulation(), token);
        result.Reason = obstacle;
        return result;
    }
}
