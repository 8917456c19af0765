using Surrogate.Inference;

namespace Surrogate.Application;

internal class LoadedOpenNetwork(OpenNetwork network, TimeScale scale) : LoadedSystem(scale)
{
    public OpenNetwork Network => network;

    public override bool IsStable => network.Overloaded is null;

    public override bool TakesMoments => true;

    public override double? Load => network.Used.Max(network.OfferedLoad);

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Wrap(OpenNetworkPredictor.Predict(network, RefuseLossLimit(options), token));

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) =>
        Wrap(OpenNetworkSolver.Solve(network, RefuseLossLimit(options), token));

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token) =>
        Wrap(OpenNetworkSimulator.Simulate(network, RefuseLossLimit(options), token));

    public override SystemResult? Approximate(CancellationToken token) =>
        OpenNetworkSolver.Solve(network, new() { Threads = 1, ExactSeconds = 0 }, token);

    protected virtual ResultAnswer Wrap(OpenNetworkResult result) =>
        new OpenNetworkAnswer(network, WithFileWarnings(result), Unit);
}
