using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Stands;

/// <summary>A recording, beside what each method says of its setup.</summary>
internal sealed class Comparison(Recording recording)
{
    public Recording Recording => recording;

    public Setup Setup => recording.Setup;

    public Observed Measured { get; } = Observed.Measured(recording);

    public Observed Replayed { get; } = Observed.Replayed(recording);

    public QueueResult Simulated => field ??= QueueSimulator.Simulate(Setup.ToSystem(), new() { Precision = 0.005 });

    public QueueResult Learned => field ??= Predictor.Default.Predict(Setup.ToSystem(), new() { Fallback = false });

    /// <summary>Null in overload.</summary>
    public QueueResult? Textbook => ErlangC.Solve(Setup.ToSystem());

    /// <summary>
    /// By what share the measured mean response is above the replay's. Both had the same luck, which cancels.
    /// </summary>
    public Estimate OverReplay(int rank) =>
        Measured.Of(QueueField.MeanResponse, rank) / Replayed.Of(QueueField.MeanResponse, rank) - 1;

    public Estimate OverSimulator(int rank) =>
        Measured.Of(QueueField.MeanResponse, rank) / Simulated.Classes[rank].MeanResponse!.Value - 1;
}
