namespace Surrogate.Solvers;

/// <summary>
/// A level chain that goes on for ever: above its last level, each level's vector is the one before times a matrix R.
/// </summary>
internal static class QuasiBirthDeath
{
    private const int MostDoublings = 60;

    /// <summary>
    /// Takes levels of which the last but one repeats for ever, and the last shows only how they move down. In the
    /// result, the last level holds the sum of all the levels from there on.
    /// </summary>
    public static (ScaledVector Steady, GeometricTail Tail) Solve(Level[] levels, Work work)
    {
        var top = levels[^2];
        int size = top.Size;
        DenseMatrix up = DenseMatrix.From(size, size, top.Up);
        DenseMatrix down = DenseMatrix.From(size, size, levels[^1].Down);
        var passage = FirstPassage(DenseMatrix.From(size, size, top.Local), up, down, work);
        var closed = DenseMatrix.From(size, size, top.Local).AddProduct(up, passage, work);
        var chain = new LevelChain([.. levels[..^2], top with { Local = closed.ToMoves(), Up = [] }], work);
        var boundary = chain.Stationary();
        var ratio = up.Times(chain.TopTimes, work);

        // Doubles the levels summed at each step, with no subtraction from the identity.
        double[] first = ratio.Premultiply(boundary.Values.AsSpan(^size));
        double[] sum = [.. first];
        double[] excess = new double[size];
        var power = ratio;
        double length = 1;
        for (double added = 1; added > 1e-17; length *= 2, power = power.Times(power, work))
        {
            double[] further = power.Premultiply(sum);
            Kernels.AddScaled(excess, 1, power.Premultiply(excess));
            Kernels.AddScaled(excess, length, further);
            Kernels.AddScaled(sum, 1, further);
            added =
                length < Math.ScaleB(1, MostDoublings)
                    ? Kernels.Mass(further) / Kernels.Mass(sum)
                    : throw NearlyUnstable();
        }

        double mass = Math.Max(Kernels.Mass(sum), 1e-300);
        Kernels.Scale(sum, 1 / mass);
        Kernels.Scale(first, 1 / mass);
        var steady = new ScaledVector(
            [.. boundary.Values, .. sum],
            [.. boundary.LogMass, boundary.LogMass[^1] + Math.Log(mass)]
        );
        return (steady, new(ratio, first, sum, Kernels.Mass(excess) / mass));
    }

    // The phase in which the level below is first reached, by logarithmic reduction.
    private static DenseMatrix FirstPassage(DenseMatrix local, DenseMatrix up, DenseMatrix down, Work work)
    {
        DenseMatrix passage = default;
        DenseMatrix pending = default;
        for (int doubling = 0; doubling < MostDoublings; doubling++)
        {
            double[] leak = up.RowSums();
            Kernels.AddScaled(leak, 1, down.RowSums());
            var times = local.InvertToTimes(leak, work);
            DenseMatrix rise = times.Times(up, work);
            DenseMatrix fall = times.Times(down, work);
            (passage, pending) =
                doubling == 0 ? (fall, rise) : (passage.AddProduct(pending, fall, work), pending.Times(rise, work));
            if (pending.RowSums().Max() < 1e-16)
            {
                return passage;
            }

            local = rise.Times(fall, work).AddProduct(fall, rise, work);
            up = rise.Times(rise, work);
            down = fall.Times(fall, work);
        }

        throw NearlyUnstable();
    }

    private static ConvergenceException NearlyUnstable() =>
        new("The load is too near 1 for the solver to converge. Set a buffer.");
}

/// <summary>Endlessly many levels, scaled to a total of 1.</summary>
/// <param name="Ratio">The matrix R from each level to the next.</param>
/// <param name="First">The first of the levels.</param>
/// <param name="Sum">The sum of them all.</param>
/// <param name="MeanExcess">The mean number of levels above the first.</param>
internal sealed record GeometricTail(DenseMatrix Ratio, double[] First, double[] Sum, double MeanExcess)
{
    /// <summary>Each level's vector, with the mass of it and all above it.</summary>
    public IEnumerable<(double[] Vector, double Remaining)> Levels(Work work)
    {
        for (var (vector, rest) = (First, Sum); ; (vector, rest) = (Ratio.Premultiply(vector), Ratio.Premultiply(rest)))
        {
            work.Spend(1e-7 + 2 * CostModel.Stream * vector.Length * vector.Length);
            yield return (vector, Kernels.Mass(rest));
        }
    }
}
