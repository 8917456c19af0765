using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>
/// Everything that fixes a dataset's rows. A system follows from this and its number, so a dataset can grow.
/// </summary>
/// <param name="Ranges">Where systems are drawn from.</param>
/// <param name="Seed">Fixes the systems and their simulations.</param>
/// <param name="Customers">The shortest simulation; noisy and held-out systems get multiples of it.</param>
internal sealed record DatasetRecipe(SystemRanges Ranges, ulong Seed, long Customers = DatasetRecipe.DefaultCustomers)
    : Recipe(Seed, Customers)
{
    public const long DefaultCustomers = 100_000;

    // Three in ten of the first systems are held out. More would add little to the measurement.
    private const int HeldOutSpan = 30_000;

    // By now the ordinary systems are learned, and more of them would only cost time.
    private const int FirstHard = 200_000;
    private const int FirstHardWithShapes = 46_000;

    // Ranges with shapes cost more to label, so after the first systems only three in a hundred are held out.
    private const int DenselyHeldOut = 10_000;
    private const int SparselyHeldOut = 110_000;

    // A model of this much data is sharp enough for the noise in its calibration to show.
    private const int CalibratedFurther = 400_000;

    public Split SplitOf(long number)
    {
        if (!Ranges.HasMomentsOnly && number >= CalibratedFurther && number % 50 == 8)
        {
            return Split.Calibration;
        }

        bool isHeldOut = Ranges.HasMomentsOnly
            ? number < HeldOutSpan
            : number < DenselyHeldOut || (number < SparselyHeldOut && number % 100 < 10);
        return isHeldOut && number % 10 >= 7 ? (Split)(number % 10 - 6) : Split.Training;
    }

    public QueueSystem Draw(long number) =>
        Ranges.HasMomentsOnly
            ? SystemSampler.Draw(Ranges, ScalarRandom.Substream(Seed, 2 * number), hard: number >= FirstHard)
            : ShapedSystemSampler.Draw(Ranges, ScalarRandom.Substream(Seed, 2 * number), IsHardWithShapes(number));

    public LabelledSystem Make(long number, CancellationToken cancellation) =>
        Labeller.Label(
            number,
            SplitOf(number),
            Draw(number),
            IsHardWithShapes(number) ? new(Customers / 2, SeeksRareLosses: true) : new(Customers),
            ScalarRandom.Substream(Seed, 2 * number + 1),
            withPercentiles: Ranges.HasMomentsOnly || SplitOf(number) != Split.Training,
            cancellation
        );

    // Held-out systems stay a fair sample of the ranges.
    private bool IsHardWithShapes(long number) =>
        !Ranges.HasMomentsOnly && number >= FirstHardWithShapes && SplitOf(number) == Split.Training;
}
