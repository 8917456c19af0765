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
        new LlmSizer(Read(root, new(root)), request, token).Answer();
}
