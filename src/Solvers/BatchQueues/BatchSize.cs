using System.Globalization;
using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>The distribution of the number of subtasks in a job. Immutable.</summary>
public sealed class BatchSize
{
    internal const int MostSubtasks = 100_000;

    private const double Rounding = 1e-9;

    // Both are indexed by the size, from 0.
    private readonly double[] chances;
    private readonly double[] tails;

    private BatchSize(double[] weights)
    {
        double total = weights.Sum();
        chances =
        [
            0,
            .. weights[..(Array.FindLastIndex(weights, weight => weight > 0) + 1)].Select(weight => weight / total),
        ];
        tails = new double[chances.Length + 1];
        for (int size = Largest; size >= 0; size--)
        {
            tails[size] = tails[size + 1] + chances[size];
        }

        Mean = Expect(size => size);
    }

    /// <summary>The mean number of subtasks.</summary>
    public double Mean { get; }

    internal int Largest => chances.Length - 1;

    /// <summary>Any distribution on 1 to 100,000 subtasks.</summary>
    /// <param name="probabilities">Item <c>i</c> is the probability of <c>i + 1</c> subtasks. They sum to 1.</param>
    /// <exception cref="InputException">These are no probabilities, or there are too many.</exception>
    public static BatchSize FromProbabilities(IReadOnlyList<double> probabilities)
    {
        ArgumentNullException.ThrowIfNull(probabilities);
        if (probabilities.Count is 0 or > MostSubtasks)
        {
            throw new InputException(
                "",
                $"there are {probabilities.Count} probabilities; give from 1 to {MostSubtasks}"
            );
        }

        double[] weights = [.. probabilities.Select((chance, i) => Probability(Show(i), chance))];
        string sum = weights.Sum().ToString("g12", CultureInfo.InvariantCulture);
        return Math.Abs(weights.Sum() - 1) <= Rounding
            ? new(weights)
            : throw new InputException("", $"the probabilities sum to {sum}; they must sum to 1");
    }

    /// <summary>Every size from <paramref name="min"/> to <paramref name="max"/> is equally likely.</summary>
    /// <exception cref="InputException">They are not in order within 1 to 100,000.</exception>
    public static BatchSize Uniform(int min, int max)
    {
        double[] weights = new double[Between("max", max, Between("min", min, 1, MostSubtasks), MostSubtasks)];
        weights.AsSpan(min - 1).Fill(1);
        return new(weights);
    }

    internal double Chance(int size) => size <= Largest ? chances[size] : 0;

    internal double AtLeast(int size) => size <= Largest ? tails[size] : 0;

    internal double Expect(Func<double, double> of) =>
        chances.Select((chance, size) => chance > 0 ? chance * of(size) : 0).Sum();
}
