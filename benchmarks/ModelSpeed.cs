using Surrogate.Inference;

namespace Surrogate.Benchmarks;

internal static class ModelSpeed
{
    private const int Repeats = 50;

    private static readonly PredictOptions Learned = new() { Fallback = false };

    public static void Run(Bench bench)
    {
        QueueSystem[] systems = [.. bench.Core.Select(line => Bench.Parse(line["system"]!))];
        QueueSystem[] many = [.. Enumerable.Repeat(systems, Repeats).SelectMany(each => each)];
        double baseline = bench.BaselineMillion();
        void OneByOne() => Array.ForEach(many, system => Predictor.Default.Predict(system, Learned));

        double single = Bench.Seconds(OneByOne, tries: 5) / many.Length;
        double batch = Bench.Seconds(() => Predictor.Default.PredictAll(many, Learned), tries: 5) / many.Length;
        Console.WriteLine($"one thread: {1e6 * single:f1} µs, ratio {baseline / single:f0}");
        Console.WriteLine(
            $"batch on {Environment.ProcessorCount} cores: {1e6 * batch:f1} µs, ratio {baseline / batch:f0}"
        );

        // Lengthens the simulation until its error passes the model's, then interpolates on log scales.
        double goal = Error(bench, Predictor.Default.PredictAll(systems, Learned));
        var (seconds, error) = Simulate(bench, systems, 16_384);
        for (long customers = 32_768; error > goal; customers *= 2)
        {
            var (longer, smaller) = Simulate(bench, systems, customers);
            Console.WriteLine($"our simulator at {customers} customers: {1e3 * longer:f1} ms, error {smaller:p2}");
            (seconds, error) =
                smaller > goal
                    ? (longer, smaller)
                    : (seconds * Math.Pow(longer / seconds, Math.Log(goal / error) / Math.Log(smaller / error)), goal);
        }

        Console.WriteLine($"at the model's error of {goal:p2}: {1e3 * seconds:f1} ms, ratio {seconds / single:f0}");
    }

    private static (double Seconds, double Error) Simulate(Bench bench, QueueSystem[] systems, long customers)
    {
        QueueResult[] results = [];
        double seconds = Bench.Seconds(
            () =>
                results = [
                    .. systems.Select(s => QueueSimulator.Simulate(s, new() { Customers = customers, Threads = 1 })),
                ],
            tries: 1
        );
        return (seconds / systems.Length, Error(bench, results));
    }

    // The mean relative error of the classes' mean responses, where the reference is precise to 1%.
    private static double Error(Bench bench, IReadOnlyList<QueueResult> results) =>
        (
            from pair in OwnCases.Labelled(bench.Core).Zip(results)
            from row in pair.First["classes"]!.AsArray().Zip(pair.Second.Classes)
            where (double)row.First["error"]! <= 0.01 && (double)row.First["meanResponse"]! > 0
            select Math.Abs(row.Second.MeanResponse.GetValueOrDefault() / (double)row.First["meanResponse"]! - 1)
        ).Average();
}
