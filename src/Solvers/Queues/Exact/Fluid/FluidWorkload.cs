using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// One server with no buffer limit, as a fluid queue per class: the fluid is the rest of the service under way plus the
/// waiting work of that class and those above. It restarts from zero with an arrival to an empty system or with the
/// service of a lower class, and the rates of those restarts, by arrival phase, determine all else. Vectors are rows
/// over the arrival phases.
/// </summary>
internal sealed class FluidWorkload
{
    private readonly QueueSystem system;
    private readonly Work work;
    private readonly BusyPeriods periods;
    private readonly int classes;
    private readonly Complex[] phases;
    private readonly Complex[] idle;

    // By class: the rates of starting at once, of starting at all, and of that class's fluid reaching zero.
    private readonly Complex[][] immediate;
    private readonly Complex[][] starts;
    private readonly Complex[][] emptying;

    public FluidWorkload(QueueSystem system, Work work)
    {
        this.system = system;
        this.work = work;
        periods = new(system, work);
        classes = system.Classes.Count;
        var zero = new Complex[periods.Generator.Order];
        phases = SolveSingular(periods.Generator, zero, 1);
        var cycles = Cycles(classes - 1);
        var whileIdle = Enumerable
            .Range(0, classes)
            .Aggregate(periods.Silent.Affine(1, 0), (sum, j) => sum.Add(1, periods.Marked[j] * cycles[j]));
        var shape = SolveSingular(whileIdle, zero, 1);
        double extraWork = Sum(classes, j => Law(j).Mean * (1 - Join(j)) * Total(periods.Marked[j].Premultiply(shape)));
        idle = Plus(zero, (1 - system.JoiningLoad) / (1 + extraWork), shape);
        immediate = Array.ConvertAll(periods.Marked, d => d.Premultiply(idle));
        starts = new Complex[classes][];
        emptying = new Complex[classes][];
        emptying[^1] = Plus(zero, -1, periods.Silent.Premultiply(idle));

        // Each time the fluid empties, a waiting lower class starts or the system falls idle. That balance gives the
        // next class's starts.
        for (int k = classes - 2; k >= 0; k--)
        {
            cycles = Cycles(k);
            var known = zero;
            for (int j = 0; j < classes; j++)
            {
                known = j == k + 1 ? known : Plus(known, 1, cycles[j].Premultiply(Starts(j, k)));
            }

            var otherwise = Plus(emptying[k + 1], -1, immediate[k + 1]);
            starts[k + 1] = SolveSingular(cycles[k + 1].Affine(1, -1), Plus(otherwise, -1, known), Throughput(k + 1));
            emptying[k] = Plus(otherwise, 1, starts[k + 1]);
        }
    }

    /// <summary>
    /// The mean fluid grows from one class to the next by that class's waiting work, which gives its mean wait.
    /// </summary>
    public ClassOutcome[] Outcomes()
    {
        var outcomes = new ClassOutcome[classes];
        double above = Sum(classes, j => Throughput(j) * Law(j).SecondMoment / 2);
        for (int k = 0; k < classes; k++)
        {
            double fluid = MeanFluid(k);
            double wait = Join(k) > 0 ? Math.Max(0, fluid - above) / (Law(k).Mean * Throughput(k)) : 0;
            outcomes[k] = new(
                (1 - Join(k)) * FindingBusy(k) / system.Rates[k],
                Join(k) * FindingBusy(k) / Throughput(k),
                wait
            );
            above = fluid;
        }

        return outcomes;
    }

    /// <summary>
    /// The wait is the time to clear the fluid that an arrival finds, while higher classes add to it.
    /// </summary>
    public Complex Wait(int k, Complex s)
    {
        var schur = new SchurForm(k == 0 ? new ComplexMatrix(1).Affine(0, -s) : periods.Descent(k, s));
        var triangle = schur.Triangle;
        var ones = schur.Ones();
        var quiet = periods.Quiet(k + 1);
        work.Spend(FluidQueue.WaitSeconds(system, k));
        var cycles = Array.ConvertAll(periods.Services, service => service(triangle));

        // Level crossing gives a Sylvester-like equation, which is triangular in the Schur basis: one row at a time,
        // from the last.
        var rows = new Complex[ones.Length][];
        Complex sum = 0;
        for (int i = ones.Length - 1; i >= 0; i--)
        {
            Complex[] zero = new Complex[quiet.Order];
            Complex[] known = Plus(zero, ones[i], emptying[k]);
            var matrix = quiet.Affine(1, -triangle[i, i]);
            Complex[] Later(ComplexMatrix by) =>
                Enumerable.Range(i + 1, ones.Length - i - 1).Aggregate(zero, (all, l) => Plus(all, by[i, l], rows[l]));
            for (int j = 0; j < classes; j++)
            {
                var reached = Enumerable
                    .Range(i, ones.Length - i)
                    .Aggregate(Complex.Zero, (all, l) => all + cycles[j][i, l] * ones[l]);
                known = Plus(known, -reached, Starts(j, k));
                if (j <= k)
                {
                    known = Plus(known, -1, periods.Joining[j].Premultiply(Later(cycles[j])));
                    matrix.Add(cycles[j][i, i], periods.Joining[j]);
                }
            }

            rows[i] = matrix.Inverse().Premultiply(Plus(known, 1, Later(triangle)));
            var arriving = periods.Marked[k].Premultiply(rows[i]);
            for (int a = 0; a < arriving.Length; a++)
            {
                sum += arriving[a] * (k == 0 ? 1 : schur.Basis[a, i]);
            }
        }

        return sum / FindingBusy(k);
    }

    private static double Sum(int count, Func<int, double> term) => Enumerable.Range(0, count).Sum(term);

    private static double Total(Complex[] vector) => vector.Sum(value => value.Real);

    private static Complex[] Plus(Complex[] vector, Complex factor, Complex[] other)
    {
        Complex[] sum = [.. vector];
        ComplexMatrix.AddScaled(sum, factor, other);
        return sum;
    }

    // The y with y × generator = right whose entries have the given sum.
    private static Complex[] SolveSingular(ComplexMatrix generator, Complex[] right, double sum)
    {
        double shift = generator.Order == 1 ? 1 : generator.Norm() / generator.Order;
        var regular = ComplexMatrix.From(generator.Order, (i, j) => generator[i, j] - shift);
        return generator.Order == 1
            ? [sum]
            : regular.Inverse().Premultiply(Array.ConvertAll(right, value => value - shift * sum));
    }

    private Distribution Law(int k) => system.Classes[k].Service;

    private double Join(int k) => system.Classes[k].Join[0];

    private double FindingBusy(int k) => Math.Max(0, system.Rates[k] - Total(immediate[k]));

    private double Throughput(int k) => Total(immediate[k]) + Join(k) * FindingBusy(k);

    // How often class j restarts class k's fluid.
    private Complex[] Starts(int j, int k) => j <= k ? immediate[j] : starts[j];

    // For each class, the change of phase from its restarting class k's fluid until that is empty again.
    private ComplexMatrix[] Cycles(int k)
    {
        var descent = periods.Descent(k + 1, 0);
        return Array.ConvertAll(periods.Services, service => service(descent));
    }

    // From the first two derivatives of the fluid's transform at zero.
    private double MeanFluid(int k)
    {
        Complex[] busy = Plus(phases, -1, idle);
        Complex[] right = busy;
        for (int j = 0; j < classes; j++)
        {
            right = Plus(
                right,
                -Law(j).Mean,
                j <= k ? Plus(immediate[j], 1, periods.Joining[j].Premultiply(busy)) : starts[j]
            );
        }

        var skew = SolveSingular(periods.Generator, right, 0);
        double Joined(int j, Complex[] vector) => Total(periods.Joining[j].Premultiply(vector));
        return (
                Sum(classes, j => Throughput(j) * Law(j).SecondMoment / 2)
                + Sum(k + 1, j => Law(j).Mean * Joined(j, skew))
            ) / (1 - Sum(k + 1, j => Law(j).Mean * Joined(j, phases)));
    }
}
