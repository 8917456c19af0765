using Surrogate.DataGen;
using Surrogate.Inference;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Benchmarks;

/// <summary>
/// The model's error on small losses. A dataset's runs see too few of them to tell, so these systems get long runs.
/// </summary>
internal static class RareLosses
{
    private const int Systems = 120;
    private const long Customers = 12_000_000;
    private const double MostNoise = 0.1;

    private static readonly Interval Band = new(1e-4, 1e-3);

    // The model picks the systems, so its band is wider: it must not hide the losses that it misplaces.
    private static readonly Interval Screen = new(4e-5, 2.5e-3);

    public static void Run()
    {
        var recipe = new DatasetRecipe(SystemRanges.Shipped, Seed: 1701);
        var rows = (
            from number in Enumerable.Range(0, 40_000)
            let system = recipe.Draw(number)
            where Predictor.Default.Model.FindMiss(system) is null
            let said = Predictor.Default.Predict(system, new() { Fallback = false }).Overall
            where Screen.Contains(said.LossProbability!.Value)
            select (System: system, Said: said)
        )
            .Take(Systems)
            .Select(row =>
                (row.Said, True: QueueSimulator.Simulate(row.System, new() { Customers = Customers }).Overall)
            )
            .Where(row => Band.Contains(row.True.LossProbability!.Value) && Noise(row.True) <= MostNoise)
            .ToArray();
        double[] errors =
        [
            .. rows.Select(row => Math.Abs(row.Said.LossProbability!.Value / row.True.LossProbability!.Value - 1))
                .Order(),
        ];
        double covered = rows.Average(row =>
            row.Said.IntervalOf(LossProbability)!.Value.Contains(row.True.LossProbability!.Value) ? 1 : 0
        );
        Console.WriteLine(
            $"{rows.Length} losses from {Band.Low} to {Band.High}: median error {errors[errors.Length / 2]:p1}, "
                + $"mean {errors.Average():p1}, covered {covered:p0}; "
                + $"the simulations' standard error averages {rows.Average(row => Noise(row.True)):p1}"
        );
    }

    // A 95% interval is about four standard errors wide.
    private static double Noise(QueueMetrics simulated) =>
        simulated.IntervalOf(LossProbability) is var (low, high)
            ? (high - low) / 4 / simulated.LossProbability!.Value
            : 0;
}
