namespace Surrogate.Application;

internal sealed class OpenNetworkKind() : SystemKind(new OpenNetworkReader())
{
    public override string[] Goals => [CountGoal.ServersField];

    public override LoadedSystem Read(Node root, TimeScale scale) =>
        new LoadedOpenNetwork(OpenNetworkReader.Read(root, scale), scale);

    public override Answer Size(Node root, SizeRequest request, CancellationToken token) =>
        OpenNetworkSizer.Size((LoadedOpenNetwork)Read(root, new(root)), root, request, token);
}
