using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>
/// A prediction in two steps, for a caller whose thread cannot wait: what takes only microseconds, and then the rest
/// where that was not enough. The system is parsed and read once.
/// </summary>
internal sealed class PendingPrediction
{
    private readonly Document document;
    private readonly Node root;
    private readonly SystemKind kind;
    private readonly Predictor predictor;
    private readonly PredictOptions options;
    private LoadedSystem? system;

    private PendingPrediction(Document document, Settings given)
    {
        this.document = document;
        root = document.Parse();
        kind = SystemReader.Prepare(root, given.Overrides());
        predictor = PredictOperation.ReadPredictor(given);
        options = PredictOperation.ReadOptions(given);
        AtOnce = kind.Reader.ReadsAtOnce(root) ? System.PredictAtOnce(predictor, options) : null;
    }

    /// <summary>The learned model's answer; null where <see cref="Finish"/> must give one.</summary>
    public Answer? AtOnce { get; }

    private LoadedSystem System => system ??= ModelledSystem.Of(SystemReader.Read(root, kind), predictor);

    /// <summary>
    /// Null where the document is no good system. The general reader may yet take it, or says why not.
    /// </summary>
    public static PendingPrediction? Start(Document document, Settings given)
    {
        try
        {
            return new(document, given);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>What <see cref="PredictOperation"/> gives. It may be called again after it was cancelled.</summary>
    public Answer Finish(CancellationToken token) => document.Use(root, _ => System.Predict(predictor, options, token));
}
