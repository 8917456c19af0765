using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.IntegralTransforms;

namespace Surrogate.Solvers;

/// <summary>
/// One scope's distribution with every time rounded to a lattice, for when many different constants make more atoms and
/// kinks than can be followed one by one. Paths are solved at each frequency of a Fourier transform.
/// </summary>
internal sealed class ScopeLattice(
    ForkScope scope,
    Func<int, TimeMeasure> distributionOf,
    double step,
    int points,
    Work work
)
{
    private const int TrialPoints = 1 << 10;
    private const int FewestPoints = 1 << 12;
    private const int MostPoints = 1 << 18;
    private const int MostCells = 1 << 22;

    private int Frequencies => points / 2 + 1;

    /// <param name="topology">The network.</param>
    /// <param name="scope">The fork or top level to solve.</param>
    /// <param name="distributionOf">Each of its elements' distribution.</param>
    /// <param name="roundedOf">The same, for those that are on a lattice already.</param>
    /// <param name="work">The allowance.</param>
    public static LatticeDistribution Solve(
        ForkTopology topology,
        ForkScope scope,
        Func<int, TimeMeasure> distributionOf,
        Func<int, LatticeDistribution?> roundedOf,
        Work work
    )
    {
        double cellsPerPoint = scope.Stages.Sum(stage => stage.Members.Length * (1 + stage.Members.Length / 8.0));
        int points = 1 << BitOperations.Log2((uint)Math.Clamp(MostCells / cellsPerPoint, FewestPoints, MostPoints));
        double step = Horizon(scope, distributionOf, work) / points;
        double? unit = CommonUnit(topology, scope, least: 2 * step);
        step = unit is { } whole ? whole / (1L << BitOperations.Log2((ulong)(whole / step))) : step;
        return new(
            new ScopeLattice(scope, distributionOf, step, points, work).Distribution(),
            new ScopeLattice(
                scope,
                element => roundedOf(element)?.Coarse ?? distributionOf(element),
                2 * step,
                points / 2,
                work
            ).Distribution(),
            step,
            unit,
            Array.Exists(
                scope.Elements,
                element => roundedOf(element)?.IsSmooth ?? distributionOf(element).Smooth is not null
            )
        );
    }

    // Rounding keeps every mean, so what a path's mean lacks has gone past the end and wrapped round.
    private static double Horizon(ForkScope scope, Func<int, TimeMeasure> distributionOf, Work work)
    {
        double[][] moments = scope.PathMoments(element => distributionOf(element).Moments);
        double horizon = 4 * scope.Starts.Max(start => moments[2][start.To] / moments[1][start.To]);
        for (; ; horizon *= 1.5)
        {
            double step = horizon / TrialPoints;
            var tails = new ScopeLattice(scope, distributionOf, step, TrialPoints, work).PathTails();
            if (
                scope
                    .Starts.Zip(tails)
                    .All(path => moments[0][path.First.To] - step * path.Second.Sum() < 1e-12 * horizon)
            )
            {
                return 1.2 * horizon;
            }
        }
    }

    // Euclid's algorithm on the constants within the scope, forgiving the rounding of decimals.
    private static double? CommonUnit(ForkTopology topology, ForkScope scope, double least)
    {
        HashSet<int> within = [.. scope.Elements];
        foreach (
            var inner in Enumerable
                .Reverse(topology.InnerFirst)
                .Where(inner => within.Contains(topology.ElementOf(inner)))
        )
        {
            within.UnionWith(inner.Elements);
        }

        double[] constants =
        [
            .. within
                .Where(element => element < topology.NodeCount)
                .Select(node => topology.System.Nodes[node])
                .Where(node => node.Servers is null)
                .SelectMany(node => ShapeMeasure.AtomTimes(node.Service))
                .DefaultIfEmpty(2 * least),
        ];
        double unit = constants[0];
        foreach (double constant in constants)
        {
            for (double other = constant; other > least / 2; )
            {
                (unit, other) = (other, Math.Abs(Math.IEEERemainder(unit, other)));
            }

            unit = constants[0] / Math.Max(1, Math.Round(constants[0] / unit));
        }

        return
            unit >= least
            && constants.All(constant => Math.Abs(Math.IEEERemainder(constant, unit)) < Breakpoints.SameTime * constant)
            ? unit
            : null;
    }

    [MethodImpl(Kernels.Hot)]
    private TimeMeasure Distribution()
    {
        double[] tail = new double[points];
        foreach (var (start, own) in scope.Starts.Zip(PathTails()))
        {
            for (int j = 0; j < points; j++)
            {
                tail[j] = scope.IsFork
                    ? TimeAlgebra.AnyOf(tail[j], own[j], (int)start.Amount)
                    : tail[j] + start.Amount * own[j];
            }
        }

        List<Breakpoint> atoms = [];
        double before = 1;
        for (int j = 0; j < points; j++)
        {
            if (Math.Max(0, tail[j]) is var after && after < before)
            {
                atoms.Add(new(j * step, before - after, 0));
                before = after;
            }
        }

        return new([.. atoms]);
    }

    // For each start, the probability that its path lasts beyond each point.
    private IEnumerable<double[]> PathTails()
    {
        var paths = new Complex[scope.Size][];
        foreach (var (members, loop) in scope.Stages)
        {
            Complex[][] own = [.. members.Select(place => Transform(distributionOf(scope.Elements[place])))];
            Complex[][] leaving = [.. members.Select((place, m) => Leaving(place, own[m], paths))];
            for (int k = 0; loop is not null && k < Frequencies; k++)
            {
                GoRound(loop, own, leaving, k);
            }

            for (int m = 0; m < members.Length; m++)
            {
                paths[members[m]] = leaving[m];
            }
        }

        return scope.Starts.Select(start => Tail(paths[start.To]));
    }

    [MethodImpl(Kernels.Hot)]
    private Complex[] Leaving(int place, Complex[] own, Complex[][] paths)
    {
        Hop[] onward = [.. scope.Onward(place)];
        var leaving = new Complex[Frequencies];
        work.Spend(3e-9 * Frequencies * (1 + onward.Length));
        for (int k = 0; k < leaving.Length; k++)
        {
            Complex after = scope.Routing.Exit(place);
            foreach (var hop in onward)
            {
                after += hop.Probability * paths[hop.To][k];
            }

            leaving[k] = own[k] * after;
        }

        return leaving;
    }

    // Solves g = leaving + own P g in place. No transform exceeds 1, so the elimination needs no pivoting.
    [MethodImpl(Kernels.Hot)]
    private void GoRound(Routing loop, Complex[][] own, Complex[][] paths, int k)
    {
        int size = loop.Count;
        int operations = 3 * size * size;
        var cells = size <= 16 ? stackalloc Complex[size * size] : new Complex[size * size];
        for (int i = 0; i < size; i++)
        {
            foreach (var hop in loop[i])
            {
                cells[i * size + hop.To] = own[i][k] * hop.Probability;
            }
        }

        for (int last = size - 1; last >= 0; last--)
        {
            var repeats = cells[last * size + last] = 1 / (1 - cells[last * size + last]);
            for (int i = 0; i < last; i++)
            {
                var through = cells[i * size + last] * repeats;
                for (int j = 0; through != 0 && j < last; j++, operations++)
                {
                    cells[i * size + j] += through * cells[last * size + j];
                }

                paths[i][k] += through * paths[last][k];
            }
        }

        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                paths[i][k] += cells[i * size + j] * paths[j][k];
            }

            paths[i][k] *= cells[i * size + i];
        }

        work.Spend(3e-9 * operations);
    }

    // A time between two points is shared between them so as to keep its mean.
    [MethodImpl(Kernels.Hot)]
    private Complex[] Transform(TimeMeasure distribution)
    {
        work.Spend(2e-7 * points);
        var masses = new Complex[points];
        double[] means = distribution.Smooth?.Means(step, points - 1) ?? [];
        for (int j = 0; j <= means.Length; j++)
        {
            masses[j] = (j == 0 ? distribution.SmoothMass : means[j - 1]) - (j < means.Length ? means[j] : 0);
        }

        foreach (var atom in distribution.Breakpoints.Where(breakpoint => breakpoint.IsAtom))
        {
            double position = Math.Min(atom.Time / step, points - 2);
            double nearest = Math.Round(position);
            position = Math.Abs(position - nearest) < 4 * Breakpoints.SameTime * position ? nearest : position;
            masses[(int)position] += atom.Mass * (1 - position % 1);
            masses[(int)position + 1] += atom.Mass * (position % 1);
        }

        Fourier.Forward(masses, FourierOptions.AsymmetricScaling);
        return masses[..Frequencies];
    }

    [MethodImpl(Kernels.Hot)]
    private double[] Tail(Complex[] transform)
    {
        work.Spend(1e-7 * points);
        var masses = new Complex[points];
        for (int k = 0; k < points; k++)
        {
            masses[k] = k < transform.Length ? transform[k] : Complex.Conjugate(transform[points - k]);
        }

        Fourier.Inverse(masses, FourierOptions.AsymmetricScaling);
        double[] tail = new double[points];
        for (int j = points - 2; j >= 0; j--)
        {
            tail[j] = tail[j + 1] + masses[j + 1].Real;
        }

        return tail;
    }
}
