using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>The distribution of a count, without the values at either end that are too rare to matter.</summary>
/// <param name="Least">The count that the first probability is of.</param>
/// <param name="Shares">The probabilities.</param>
internal readonly record struct CountDistribution(int Least, double[] Shares)
{
    private const double Negligible = 1e-17;

    public static CountDistribution None { get; } = new(0, [1]);

    /// <summary>Judges each share against the chance of any count above 0, which may itself be tiny.</summary>
    [MethodImpl(Kernels.Hot)]
    public static CountDistribution Trimmed(int least, double[] shares)
    {
        double negligible = Negligible * Math.Abs(Kernels.Mass(shares.AsSpan(least == 0 ? 1 : 0)));
        int first = 0;
        int end = shares.Length;
        while (end > 1 && shares[end - 1] <= negligible)
        {
            end--;
        }

        while (first < end - 1 && shares[first] <= negligible)
        {
            first++;
        }

        return new(least + first, end - first == shares.Length ? shares : shares[first..end]);
    }

    /// <summary>The distribution of the sum of so many independent copies.</summary>
    public CountDistribution Copies(int copies, Work work)
    {
        if (copies == 1)
        {
            return this;
        }

        if (Shares is [> 0 and var no, > 0 and var yes])
        {
            return Binomial(copies, yes / no, work);
        }

        var half = Copies(copies / 2, work);
        return copies % 2 == 0 ? half.Plus(half, work) : half.Plus(half, work).Plus(this, work);
    }

    [MethodImpl(Kernels.Hot)]
    public CountDistribution Plus(CountDistribution other, Work work)
    {
        var (few, many) = Shares.Length < other.Shares.Length ? (Shares, other.Shares) : (other.Shares, Shares);
        work.Spend(5e-8 + 0.6 * CostModel.Stream * (few.Length + 2.0) * (many.Length + 10));
        double[] sums = new double[few.Length + many.Length - 1];
        for (int i = 0; i < few.Length; i++)
        {
            Kernels.AddScaled(sums.AsSpan(i, many.Length), few[i], many);
        }

        return Trimmed(Least + other.Least, sums);
    }

    // Outwards from the mode, where no term can overflow.
    [MethodImpl(Kernels.Hot)]
    private CountDistribution Binomial(int copies, double odds, Work work)
    {
        int mode = (int)Math.Min(copies, (copies + 1) * (odds / (1 + odds)));
        int least = mode;
        List<double> terms = [1];
        for (; least > 0 && terms[^1] > Negligible; least--)
        {
            terms.Add(terms[^1] * least / (odds * (copies - least + 1)));
        }

        terms.Reverse();
        for (int count = mode; count < copies && terms[^1] > Negligible; count++)
        {
            terms.Add(terms[^1] * odds * (copies - count) / (count + 1));
        }

        work.Spend(1e-8 * terms.Count);
        double[] shares = [.. terms];
        Kernels.Scale(shares, 1 / Kernels.Mass(shares));
        return new(copies * Least + least, shares);
    }
}
