using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// The quickest answer for a closed network that can be trusted: an exact one, else certain bounds, else a simulation.
/// </summary>
internal static class ClosedPredictor
{
    // In modelled seconds. A product form's cost is certain, and a large population is also slow to simulate.
    private const double ProductFormSeconds = 10;
    private const double ChainSeconds = 1;

    /// <param name="network">The network.</param>
    /// <param name="meansOnly">Whether the distributions may be skipped.</param>
    /// <param name="options">Its tolerance can only tighten the usual 1%.</param>
    /// <param name="token">Stops the work.</param>
    public static ClosedNetworkResult Predict(
        ClosedNetwork network,
        bool meansOnly,
        PredictOptions options,
        CancellationToken token
    )
    {
        var model = network.Model;
        var solve = options.ForSolver() with { MeansOnly = meansOnly };
        double seconds = model.Obstacle is null ? ProductFormSeconds : ChainSeconds;
        if (ClosedNetworkSolver.TrySolveWithin(seconds, model, solve, token) is { } exact)
        {
            return exact;
        }

        var simulation = options.ForSimulation();
        var result =
            ClosedNetworkSolver.TryBound(
                model,
                simulation.Precision!.Value,
                solve with
                {
                    Distribution = !meansOnly,
                },
                token
            ) ?? ClosedNetworkSimulator.Simulate(network, simulation, token);
        result.Reason = ClosedNetworkSolver.WhyNotExact(model);
        return result;
    }

    /// <summary>
    /// The exact means of networks that differ only in their populations; null where one pass cannot give them.
    /// </summary>
    public static ClosedNetworkResult[]? PredictTogether(
        IEnumerable<ClosedNetwork> networks,
        PredictOptions options,
        CancellationToken token
    ) =>
        ClosedNetworkSolver.TrySolveTogether(
            ProductFormSeconds,
            [.. networks.Select(network => network.Model)],
            options,
            token
        );
}
