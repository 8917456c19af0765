namespace Surrogate.Application;

internal sealed class ForkJoinKind() : SystemKind(new ForkJoinReader())
{
    public override string[] SweepColumns =>
        [
            FieldNames.OnTimeProbability,
            FieldNames.MeanResponse,
            FieldNames.P50Response,
            FieldNames.P95Response,
            FieldNames.P99Response,
        ];

    public override LoadedSystem Read(Node root, TimeScale scale) =>
        new LoadedForkJoin(ForkJoinReader.Read(root, scale), scale);
}
