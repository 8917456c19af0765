using Surrogate.Inference;

namespace Surrogate.Formats;

/// <summary>A system of any kind that has been read, and the ways to answer it. Commands know no more of a kind than this.</summary>
internal abstract class LoadedSystem(TimeScale scale)
{
    /// <summary>The unit of its times and rates; null where the file leaves it unnamed.</summary>
    public TimeUnit? Unit => scale.Unit;

    /// <summary>False where the methods refuse it for having no steady state.</summary>
    public virtual bool IsStable => true;

    public abstract Answer Predict(Predictor predictor, PredictOptions options, CancellationToken token);

    public abstract Answer Solve(SolveOptions options, CancellationToken token);

    public abstract Answer Simulate(SimulationOptions options, CancellationToken token);
}
