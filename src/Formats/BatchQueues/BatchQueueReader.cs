namespace Surrogate.Formats;

/// <summary>Reads the queue of jobs that are sets of subtasks.</summary>
internal sealed class BatchQueueReader : KindReader
{
    private static readonly string[] RangeFields = ["min", "max"];

    public override string Name => "batch-queue";

    public override string[] Fields => field ??= ["servers", "rate", "batch", "service", "buffer", .. CommonFields];

    public override string[] InnerFields => [.. RangeFields, .. DistributionReader.Fields];

    public static BatchQueueSystem Read(Node root, TimeScale scale)
    {
        int servers = root.Needed("servers", "the number of servers").AsWhole(1, Limits.Servers);
        int? buffer = root["buffer"]
            ?.AsWhole(1, Limits.Buffer, ", the jobs that may have subtasks waiting, or leave it out for no limit");
        double rate = scale.ReadRate(root.Needed("rate", "the jobs per unit of time, such as 0.5 or \"30/min\""));
        var batch = ReadBatch(
            root.Needed("batch", "the subtasks in a job, such as 20, {\"min\": 1, \"max\": 100} or [0.5, 0, 0.5]")
        );
        var service = DistributionReader.Read(
            root.Needed("service", "a subtask's mean time, such as 0.05 or \"50ms\""),
            scale
        );
        return new(servers, buffer, rate, batch, service) { Name = root["name"]?.AsText() };
    }

    private static BatchSize ReadBatch(Node batch)
    {
        const int Most = BatchSize.MostSubtasks;
        if (batch.Kind == NodeKind.List)
        {
            double[] probabilities = batch.AsNumbers();
            return batch.Build(() => BatchSize.FromProbabilities(probabilities));
        }

        if (batch.Kind != NodeKind.Map)
        {
            int size = batch.AsWhole(1, Most, ", min and max, or a list of each size's probability");
            return BatchSize.Uniform(size, size);
        }

        int min = batch.AsMap(RangeFields)["min"]?.AsWhole(1, Most) ?? 1;
        return BatchSize.Uniform(min, batch.Needed("max", "the most subtasks in a job").AsWhole(min, Most));
    }
}
