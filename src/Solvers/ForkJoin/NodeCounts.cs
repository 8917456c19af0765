using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Surrogate.Solvers;

/// <summary>The distribution of the number at a node, from 0 until the rest is below 1e-12.</summary>
internal static class NodeCounts
{
    private const int Longest = 1_000_000;
    private const double Rest = 1e-12;
    private const double Huge = 1e200;

    /// <summary>
    /// With unlimited servers, where the jobs that have 1, 2, ... fragments there are independent Poisson counts.
    /// </summary>
    /// <param name="jobs">Their means.</param>
    /// <param name="work">The allowance.</param>
    public static double[] CompoundPoisson(double[] jobs, Work work)
    {
        double[] reversed = [.. jobs.Select((mean, j) => (j + 1) * mean).Reverse()];
        return Recur(
            reversed.Sum(),
            reversed.Length,
            work,
            (n, recent) => Kernels.Dot(recent, reversed.AsSpan(^recent.Length..)) / n
        );
    }

    /// <summary>Of an M/M/c queue.</summary>
    public static double[] Queue(double offered, int servers, Work work) =>
        Recur(offered, 1, work, (n, recent) => recent[0] * offered / Math.Min(n, servers));

    // The terms start from 1 and are scaled at the end, since the probability of 0 may underflow.
    [MethodImpl(Kernels.Hot)]
    private static double[] Recur(double mean, int memory, Work work, Func<int, ReadOnlySpan<double>, double> next)
    {
        List<double> terms = [1];
        int first = 0;
        for (double total = 1; ; )
        {
            if (Math.Max(terms.Count, mean) > Longest)
            {
                throw new ConvergenceException("The distribution is too long.");
            }

            var recent = CollectionsMarshal.AsSpan(terms)[Math.Max(0, terms.Count - memory)..];
            work.Spend(5e-8 + CostModel.Stream * recent.Length);
            if (terms.Count > mean && terms.Count % memory == 0 && Kernels.Mass(recent) < 1e-21 * total)
            {
                return Trimmed([.. terms.Select(term => term / total)]);
            }

            terms.Add(next(terms.Count, recent));
            if ((total += terms[^1]) > Huge)
            {
                Kernels.Scale(CollectionsMarshal.AsSpan(terms)[first..], 1 / Huge);
                total = total / Huge;
                first = terms.FindIndex(first, term => term > 0);
            }
        }
    }

    private static double[] Trimmed(double[] shares)
    {
        int length = shares.Length;
        for (double rest = 0; (rest += shares[length - 1]) < Rest; )
        {
            length--;
        }

        return shares[..length];
    }
}
