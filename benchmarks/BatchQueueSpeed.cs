namespace Surrogate.Benchmarks;

internal static class BatchQueueSpeed
{
    public static void Run(Bench bench)
    {
        foreach (double load in new[] { 0.5, 0.99, 2 })
        {
            string system = $$"""
                {"kind": "batch-queue", "servers": 1000, "buffer": 1000, "batch": {"min": 1, "max": 1000}, "service": 1,
                 "rate": {{load * 1000 / 500.5}}}
                """;
            var ran = Bench.Execute(bench.Tool, ["solve", "-", "--json"], system);
            Console.WriteLine(
                $"1,000 servers, batches and places at load {load}: {ran.Seconds:f2} s, {ran.PeakMegabytes:f0} MB"
            );
        }
    }
}
