using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A system of any kind that <c>size</c> tries. Its estimate is what <c>predict</c> would give.</summary>
internal sealed class LoadedCandidate(LoadedSystem system, SizeOptions options) : Candidate
{
    private readonly PredictOptions quick = new()
    {
        Seed = options.Seed,
        LossLimit = options.LossLimit,
        Threads = options.Threads,
    };
    private ResultAnswer? latest;

    public bool IsStable => system.IsStable;

    public override double CustomerCost => system.CustomerCost;

    public override SystemResult? Estimate(CancellationToken token)
    {
        try
        {
            return IsStable ? (latest ??= system.PredictBriefly(options.Predictor, quick, token)).Result : null;
        }
        catch (InputException error) when (error.IsInstability)
        {
            return null;
        }
    }

    public override SystemResult? Simulate(SimulationOptions options, CancellationToken token)
    {
        try
        {
            latest = system.Simulate(options, token);
            return latest.Result;
        }
        catch (InputException)
        {
            // The doubt then stands, and is reported.
            return null;
        }
    }

    /// <summary>Its best answer so far, with what a brief one leaves out.</summary>
    /// <exception cref="InputException">The system is unstable.</exception>
    public ResultAnswer Complete(CancellationToken token) =>
        latest is null or { Result.Method: Methods.Exact } ? system.Predict(options.Predictor, quick, token) : latest;
}
