using Surrogate.Inference;

namespace Surrogate.Application;

internal class LoadedOpenNetwork(OpenNetwork network, TimeScale scale) : LoadedSystem(scale)
{
    public OpenNetwork Network => network;

    public override bool IsStable => network.Overloaded is null;

    public override bool TakesMoments => true;

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Wrap(OpenNetworkPredictor.Predict(network, RefuseLossLimit(options), token));

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) =>
        Wrap(OpenNetworkSolver.Solve(network, RefuseLossLimit(options), token));

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token) =>
        Wrap(OpenNetworkSimulator.Simulate(network, RefuseLossLimit(options), token));

    protected virtual ResultAnswer Wrap(OpenNetworkResult result) =>
        new OpenNetworkAnswer(network, WithFileWarnings(result), Unit);
}
