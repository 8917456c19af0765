using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>How the arrival phase changes while one server clears the work of its highest classes.</summary>
internal sealed class BusyPeriods
{
    private readonly QueueSystem system;
    private readonly Work work;

    public BusyPeriods(QueueSystem system, Work work)
    {
        this.system = system;
        this.work = work;
        var stream = system.Arrivals.ToMmap(system.Rates);
        ComplexMatrix Convert(MathNet.Numerics.LinearAlgebra.Matrix<double> rates) =>
            ComplexMatrix.From(rates.RowCount, (i, j) => rates[i, j]);
        Silent = Convert(stream.D0);
        Generator = Convert(stream.Generator);
        Marked = [.. stream.D.Select(Convert)];
        Joining = [.. Marked.Select((d, k) => d.Affine(system.Classes[k].Join[0], 0))];
        Services = [.. system.Classes.Select(c => MatrixTransform.Of(c.Service))];
    }

    public ComplexMatrix Silent { get; }

    public ComplexMatrix Generator { get; }

    public ComplexMatrix[] Marked { get; }

    /// <summary>Each class's arrivals that join while the server is busy.</summary>
    public ComplexMatrix[] Joining { get; }

    public Func<ComplexMatrix, ComplexMatrix>[] Services { get; }

    /// <summary>The time of one step of <see cref="Descent"/>.</summary>
    public static double StepSeconds(QueueSystem system, int classes) =>
        ProductSeconds(system) * (1 + system.Classes.Take(classes).Sum(c => 1 + MatrixTransform.Products(c.Service)));

    public static double ProductSeconds(QueueSystem system) =>
        2e-7 + 2e-9 * Math.Pow(system.Arrivals.PhaseCount + 1.5, 3);

    /// <summary>The moves that bring no work of the highest <paramref name="classes"/>.</summary>
    public ComplexMatrix Quiet(int classes) =>
        Joining.Take(classes).Aggregate(Generator.Affine(1, 0), (sum, d) => sum.Add(-1, d));

    /// <summary>
    /// The U for which <c>exp(U x)</c> holds the phase, and the transform at <paramref name="s"/> of the time, at which
    /// the work of the highest <paramref name="classes"/> has first fallen by x. It solves the fluid queue's Riccati
    /// equation in the arrival phases alone.
    /// </summary>
    public ComplexMatrix Descent(int classes, Complex s)
    {
        ComplexMatrix quiet = Quiet(classes).Affine(1, -s);
        ComplexMatrix descent = Generator.Affine(1, -s);
        double seconds = StepSeconds(system, classes);
        double scale = quiet.Norm();
        double least = double.PositiveInfinity;
        for (int step = 0, stalls = 0; step < 1_000_000; step++)
        {
            work.Spend(seconds);
            var next = quiet.Affine(1, 0);
            for (int k = 0; k < classes; k++)
            {
                next.Add(1, Joining[k] * Services[k](descent));
            }

            // Holding the rows' sums at zero removes the slowest mode, which a load near 1 would make crawl.
            for (int a = 0; s == 0 && a < next.Order; a++)
            {
                next[a, a] -= next.Row(a).ToArray().Aggregate(Complex.Add);
            }

            double change = descent.Add(-1, next).Norm();
            descent = next;
            stalls = change < least ? 0 : stalls + 1;
            least = Math.Min(least, change);
            if (change <= 2e-15 * scale || (stalls >= 3 && change <= 1e-11 * scale))
            {
                return descent;
            }
        }

        throw new ConvergenceException("The busy periods did not converge. Use simulate.");
    }
}
