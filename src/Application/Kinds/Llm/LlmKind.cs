namespace Surrogate.Application;

internal sealed class LlmKind() : SystemKind(new LlmReader())
{
    public override string[] Goals => [SizeRequest.ReplicasGoal, "load"];

    public override string[] SweepColumns =>
        [
            FieldNames.Utilization,
            "p95FirstToken",
            "p95TokenGap",
            FieldNames.MeanResponse,
            LlmMetrics.MeanBatchField,
            FieldNames.LossProbability,
        ];

    public override string[] SweepPlots => ["p95FirstToken", "p95TokenGap"];

    public override LoadedSystem Read(Node root, TimeScale scale) => new LoadedLlm(LlmReader.Read(root, scale), scale);

    public override Answer Size(Node root, SizeRequest request, CancellationToken token) =>
        IsForOwnModel(root, request)
            ? CountGoal.Replicas.Find(root, request, token)
            : new LlmSizer(Read(root, new(root)), request, token).Answer();

    // The general search takes a template's model. It knows nothing of outages, periods or a fitted engine's range.
    private bool IsForOwnModel(Node root, SizeRequest request) =>
        request is { FindsLoad: false, HasOutage: false, IsConstant: false }
        && (root["periods"] ?? root[UncertaintyReader.Field]) is null
        && request.Options.Predictor.Template is { } model
        && model.Inputs.Contains(SizeRequest.ReplicasGoal)
        && Read(root, new(root)) is var system
        && TemplateSystems.Of(model.Template).Locate(root, system.Load, system.Unit).Miss is null;
}
