namespace Surrogate.Solvers;

/// <summary>
/// Accelerates a linear fixed-point iteration by GMRES. Sums run over fixed chunks in a fixed order, so the number of
/// threads does not change them.
/// </summary>
internal sealed class Gmres(int size, Action<double[]> iterate, Work work)
{
    private const int Chunk = 2048;

    private readonly List<double[]> basis = [];
    private readonly int chunks = (size + Chunk - 1) / Chunk;

    /// <summary>Begins a cycle, and returns how one iteration would change <paramref name="x"/>, negated.</summary>
    public double[] Begin(double[] x) => Defect(x, 0);

    /// <summary>
    /// Improves the <paramref name="x"/> of <see cref="Begin"/>, and returns the share of its defect that is left.
    /// </summary>
    public double Improve(double[] x, int mostSteps, double wanted)
    {
        double initial = Normalise(0);
        List<double[]> triangle = [];
        List<(double Cos, double Sin)> rotations = [];
        List<double> target = [-initial];
        for (int step = 0; step < mostSteps && Math.Abs(target[step]) > wanted * initial; step++)
        {
            double[] next = Defect(basis[step], step + 1);
            double[] column = Project(next, step + 1);
            Subtract(next, column);
            double below = Normalise(step + 1);
            for (int i = 0; i < step; i++)
            {
                var (c, s) = rotations[i];
                (column[i], column[i + 1]) = (c * column[i] + s * column[i + 1], c * column[i + 1] - s * column[i]);
            }

            double length = double.Hypot(column[step], below);
            if (!(length > 1e-14))
            {
                break;
            }

            rotations.Add((column[step] / length, below / length));
            target.Add(-rotations[step].Sin * target[step]);
            target[step] *= rotations[step].Cos;
            column[step] = length;
            triangle.Add(column);
        }

        double[] steps = [.. target.Take(triangle.Count).Select(value => -value)];
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            steps[i] /= triangle[i][i];
            Kernels.AddScaled(steps.AsSpan(0, i), -steps[i], triangle[i]);
        }

        Subtract(x, steps);
        return initial > 0 ? Math.Abs(target[^1]) / initial : 0;
    }

    private Span<double> Piece(double[] vector, int chunk) =>
        vector.AsSpan(chunk * Chunk, Math.Min(Chunk, size - chunk * Chunk));

    private void EachChunk(int passes, Action<int> action) =>
        work.Share(
            chunks,
            CostModel.Stream * size * (passes + 1),
            (from, to) =>
            {
                for (int chunk = from; chunk < to; chunk++)
                {
                    action(chunk);
                }
            }
        );

    private double[] Defect(double[] x, int slot)
    {
        if (slot == basis.Count)
        {
            basis.Add(GC.AllocateUninitializedArray<double>(size));
        }

        double[] defect = basis[slot];
        EachChunk(1, chunk => Piece(x, chunk).CopyTo(Piece(defect, chunk)));
        iterate(defect);
        EachChunk(
            1,
            chunk =>
            {
                Kernels.Scale(Piece(defect, chunk), -1);
                Kernels.AddScaled(Piece(defect, chunk), 1, Piece(x, chunk));
            }
        );
        return defect;
    }

    private double[] Project(double[] vector, int count)
    {
        double[] partial = new double[count * chunks];
        double[] products = new double[count];
        EachChunk(
            count,
            chunk =>
            {
                for (int i = 0; i < count; i++)
                {
                    partial[chunk * count + i] = Kernels.Dot(Piece(vector, chunk), Piece(basis[i], chunk));
                }
            }
        );
        for (int chunk = 0; chunk < chunks; chunk++)
        {
            Kernels.AddScaled(products, 1, partial.AsSpan(chunk * count));
        }

        return products;
    }

    private void Subtract(double[] vector, double[] amounts) =>
        EachChunk(
            amounts.Length,
            chunk =>
            {
                for (int i = 0; i < amounts.Length; i++)
                {
                    Kernels.AddScaled(Piece(vector, chunk), -amounts[i], Piece(basis[i], chunk));
                }
            }
        );

    private double Normalise(int slot)
    {
        double[] vector = basis[slot];
        double[] squares = new double[chunks];
        EachChunk(0, chunk => squares[chunk] = Kernels.Dot(Piece(vector, chunk), Piece(vector, chunk)));
        double norm = Math.Sqrt(Kernels.Mass(squares));
        EachChunk(0, chunk => Kernels.Scale(Piece(vector, chunk), norm > 0 ? 1 / norm : 0));
        return norm;
    }
}
