using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// Poisson priorities with no buffer limit. A request waits for the work that it finds ahead, stretched by the higher
/// classes that arrive meanwhile. While they are all busy, many servers with one exponential distribution act as a
/// single fast one.
/// </summary>
internal sealed class DelayCycles
{
    private readonly Distribution[] distributions;
    private readonly double[] joining;
    private readonly double[] immediate;
    private readonly double[] throughput;
    private readonly double busy;
    private readonly double free;

    private DelayCycles(QueueSystem system)
    {
        int count = system.Classes.Count;
        double freeWeight = system.Servers == 1 ? 1 / system.Load : Math.Exp(BirthDeath.LogIdleWeight(system));
        double odds = freeWeight * (1 - system.JoiningLoad);
        busy = 1 / (1 + odds);
        free = 1 / (1 + 1 / odds);
        distributions = new Distribution[count];
        joining = new double[count];
        immediate = new double[count];
        throughput = new double[count];
        for (int k = 0; k < count; k++)
        {
            distributions[k] = system.Classes[k].Service;
            joining[k] = system.Rates[k] * system.Classes[k].Join[0] / system.Servers;
            immediate[k] = system.Rates[k] * free;
            throughput[k] = immediate[k] + joining[k] * system.Servers * busy;
        }
    }

    /// <summary>The time of one transform value for every class.</summary>
    public static double TransformSeconds(QueueSystem system) =>
        system.Classes.Sum(c => TimeTransform.Seconds(c.Service) * (c.Service.Scv < 0.01 ? 8 : 1))
        * (4 * system.Classes.Count - 3);

    // Inside, time runs slower by the number of servers, so that the distributions stay as they are.
    public static QueueSolution Solve(QueueSystem system)
    {
        var cycles = new DelayCycles(system);
        var outcomes = new ClassOutcome[system.Classes.Count];
        for (int k = 0; k < outcomes.Length; k++)
        {
            double join = system.Classes[k].Join[0];
            double waits = join * cycles.busy / (cycles.free + join * cycles.busy);
            outcomes[k] = new((1 - join) * cycles.busy, waits, waits * cycles.MeanWait(k) / system.Servers);
        }

        return new(outcomes, _ => cycles.Waits(system.Servers), null);
    }

    // How often a service of class j begins with none of classes 0 to k waiting.
    private double Starts(int j, int k) => j <= k ? immediate[j] : throughput[j];

    private double Slack(int classes) => 1 - Sum(classes, j => joining[j] * distributions[j].Mean);

    private double StartedWork(int k) => Sum(distributions.Length, j => Starts(j, k) * distributions[j].Mean);

    private static double Sum(int count, Func<int, double> term) => Enumerable.Range(0, count).Sum(term);

    private double MeanWait(int k)
    {
        double first = Sum(distributions.Length, j => Starts(j, k) * distributions[j].SecondMoment) / StartedWork(k);
        return (first + Sum(k + 1, j => joining[j] * distributions[j].SecondMoment) / Slack(k + 1)) / (2 * Slack(k));
    }

    private Transform?[] Waits(int servers)
    {
        var complements = Array.ConvertAll(distributions, TimeTransform.Complement);
        return [.. Enumerable.Range(0, distributions.Length).Select(Wait)];

        Transform Wait(int k)
        {
            double normaliser = Slack(k + 1) / StartedWork(k);
            return s =>
            {
                Complex stretched = Stretch(s / servers, k, complements);
                Complex started = 0;
                Complex joined = 0;
                for (int j = 0; j < distributions.Length; j++)
                {
                    var complement = complements[j](stretched);
                    started += Starts(j, k) * complement;
                    joined += j <= k ? joining[j] * complement : 0;
                }

                return normaliser * started / (stretched - joined);
            };
        }
    }

    // The one root in the right half-plane of u = s + sum of rate (1 - transform(u)) over the higher classes. Plain
    // iteration always converges but crawls in heavy traffic, so a secant step is taken whenever it does better.
    private Complex Stretch(Complex s, int higher, Transform[] complements)
    {
        Complex Miss(Complex u)
        {
            var miss = s - u;
            for (int j = 0; j < higher; j++)
            {
                miss += joining[j] * complements[j](u);
            }

            return miss;
        }

        Complex before = s;
        Complex missBefore = Miss(s);
        Complex root = s + missBefore;
        Complex missed = Miss(root);
        for (int step = 0; step < 100_000; step++)
        {
            if (ComplexMath.Size(missed) <= 2e-15 * ComplexMath.Size(root))
            {
                return root;
            }

            var next = root - missed * (root - before) / (missed - missBefore);
            var missNext = next.Real >= s.Real ? Miss(next) : Complex.NaN;
            if (!(missNext.Magnitude < missed.Magnitude))
            {
                if (ComplexMath.Size(missed) <= 1e-13 * ComplexMath.Size(root))
                {
                    return root;
                }

                next = root + missed;
                missNext = Miss(next);
            }

            before = root;
            missBefore = missed;
            root = next;
            missed = missNext;
        }

        throw new ConvergenceException(
            "The busy period's transform did not converge. Ask for the means only, or use simulate."
        );
    }
}
