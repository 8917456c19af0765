namespace Surrogate.Application;

internal sealed class QueueKind() : SystemKind(new QueueReader())
{
    public override string[] Goals => [CountGoal.ServersField, SizeRequest.ReplicasGoal, "load"];

    public override LoadedSystem Read(Node root, TimeScale scale) =>
        new LoadedQueue(QueueReader.Read(root, scale), scale)
        {
            Nouns = Nouns.OfQueue(root),
            InfersMeans = QueueAssumption.InfersMeans(root),
        };

    public override Answer Size(Node root, SizeRequest request, CancellationToken token) =>
        PeriodSizer.Size(this, root, request, token) ?? QueueSizer.Size(this, root, request, token);
}
