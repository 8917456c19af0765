using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>A dataset of the systems that one template stands for.</summary>
/// <param name="Template">What varies, and what is learned.</param>
/// <param name="Seed">Fixes the systems and their simulations.</param>
/// <param name="Customers">The shortest simulation; noisy and held-out systems get multiples of it.</param>
internal sealed record TemplateRecipe(SystemTemplate Template, ulong Seed, long Customers) : Recipe(Seed, Customers)
{
    public const int DefaultSystems = 2000;
    public const long DefaultCustomers = 20_000;

    // Three in ten of the first systems are held out. More would add little to the measurement.
    private const int HeldOutSpan = 10_000;
    private const int TrainingInTen = 7;

    private static readonly int[] Primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

    public static Split SplitOf(long number) =>
        number < HeldOutSpan && number % 10 >= TrainingInTen
            ? (Split)(number % 10 - TrainingInTen + 1)
            : Split.Training;

    /// <summary>The seed of a system's simulation.</summary>
    public ulong SeedOf(long number) => ScalarRandom.Substream(Seed, 2 * number + 1);

    /// <summary>Independent draws for one system, for whoever chooses its point.</summary>
    public ScalarRandom RandomOf(long number) => new(ScalarRandom.Substream(Seed, 2 * number));

    /// <summary>
    /// A system's point, where nothing is known yet. Training systems fill the ranges evenly. Held-out ones are
    /// independent of those and of each other, as a user's systems will be.
    /// </summary>
    public double[] Draw(long number)
    {
        if (SplitOf(number) != Split.Training)
        {
            return DrawFrom(RandomOf(number));
        }

        long heldOut = Math.Min(number, HeldOutSpan) / 10 * (10 - TrainingInTen);
        var shifts = new ScalarRandom(Seed);

        // Halton's sequence, shifted at random. Choices take the last primes, since they need the least evenness.
        double[] point = new double[Template.Vary.Count];
        foreach (var (prime, (i, field)) in Primes.Zip(Template.Vary.Index().OrderBy(each => each.Item.IsChoice)))
        {
            point[i] = field.At((RadicalInverse(number - heldOut, prime) + shifts.Uniform()) % 1);
        }

        return point;
    }

    /// <summary>A point anywhere in the ranges.</summary>
    public double[] DrawFrom(ScalarRandom random) => [.. Template.Vary.Select(field => field.At(random.Uniform()))];

    // The digits of the index, mirrored at the point.
    private static double RadicalInverse(long index, int radix)
    {
        double sum = 0;
        for (double weight = 1.0 / radix; index > 0; index /= radix, weight /= radix)
        {
            sum += index % radix * weight;
        }

        return sum;
    }
}

/// <summary>One of a template's systems, and its figures.</summary>
/// <param name="Number">Its place in the dataset, from 0.</param>
/// <param name="Split">What it is kept for.</param>
/// <param name="Point">A number for each varied field.</param>
/// <param name="Label">What the solvers say of it.</param>
internal sealed record LabelledPoint(long Number, Split Split, double[] Point, PointLabel Label)
    : Labelled(Number, Split);

/// <summary>A folder of a template's systems, read whole.</summary>
internal sealed record TemplateDataset(TemplateRecipe Recipe, IReadOnlyList<LabelledPoint> Systems)
{
    /// <summary>Null for a dataset of queues.</summary>
    public static TemplateDataset? From(DatasetPart whole) =>
        whole.Recipe is TemplateRecipe recipe ? new(recipe, [.. whole.Systems.Cast<LabelledPoint>()]) : null;
}
