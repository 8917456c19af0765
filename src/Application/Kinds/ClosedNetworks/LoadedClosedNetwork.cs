using Surrogate.Inference;

namespace Surrogate.Application;

internal sealed class LoadedClosedNetwork(ClosedNetwork network, TimeScale scale) : LoadedSystem(scale)
{
    public ClosedNetwork Network => network;

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Wrap(ClosedPredictor.Predict(network, meansOnly: false, RefuseQueueOptions(options), token));

    public override ResultAnswer PredictBriefly(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Wrap(ClosedPredictor.Predict(network, meansOnly: true, RefuseQueueOptions(options), token));

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) =>
        Wrap(ClosedNetworkSolver.Solve(network, RefuseQueueOptions(options), token), options.Distribution);

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token) =>
        Wrap(ClosedNetworkSimulator.Simulate(network, RefuseQueueOptions(options), token));

    public override SystemResult? SolveQuickly(CancellationToken token) =>
        ClosedNetworkSolver.TrySolveWithin(QuickSeconds, network.Model, new() { Threads = 1, MeansOnly = true }, token);

    public ResultAnswer Wrap(ClosedNetworkResult result, bool showsDistributions = false) =>
        new ClosedNetworkAnswer(network, WithFileWarnings(result), Unit, showsDistributions);
}
