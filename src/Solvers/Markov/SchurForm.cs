using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// A matrix as <c>Basis × Triangle × Basis*</c>, with a unitary basis and an upper triangle. Unlike eigenvectors it is
/// stable for the defective matrices that Erlang distributions give. Math.NET does not expose it.
/// </summary>
internal sealed class SchurForm
{
    private readonly int order;

    public SchurForm(ComplexMatrix matrix)
    {
        order = matrix.Order;
        Triangle = matrix.Affine(1, 0);
        Basis = ComplexMatrix.Identity(order);
        for (int column = 0; column < order - 2; column++)
        {
            for (int row = order - 1; row > column + 1; row--)
            {
                Annihilate(row, column);
            }
        }

        Triangulate(2e-16 * matrix.Norm());
    }

    public ComplexMatrix Triangle { get; }

    public ComplexMatrix Basis { get; }

    /// <summary>A column of ones in the new basis.</summary>
    public Complex[] Ones() =>
        [.. Basis.Premultiply([.. Enumerable.Repeat(Complex.One, order)]).Select(Complex.Conjugate)];

    // Shifted QR steps on the Hessenberg form, chasing the bulge with rotations.
    private void Triangulate(double floor)
    {
        var t = Triangle;
        for (int last = order - 1, steps = 0; last > 0; )
        {
            int first = last;
            while (first > 0 && ComplexMath.Size(t[first, first - 1]) > floor)
            {
                first--;
            }

            if (first > 0)
            {
                t[first, first - 1] = 0;
            }

            if (first == last)
            {
                last = last - 1;
                steps = 0;
                continue;
            }

            if (++steps > 300)
            {
                throw new ConvergenceException("A matrix's eigenvalues did not converge. Use simulate.");
            }

            Complex half = (t[last - 1, last - 1] - t[last, last]) / 2;
            Complex cross = t[last - 1, last] * t[last, last - 1];
            Complex root = Complex.Sqrt(half * half + cross);
            Complex far = (half + root).Magnitude > (half - root).Magnitude ? half + root : half - root;

            // An occasional odd shift breaks the symmetry of a cyclic matrix.
            Complex shift =
                t[last, last] - (steps % 10 == 0 || far == 0 ? t[last, last - 1] * new Complex(0.7, 0.4) : cross / far);
            Rotate(first + 1, t[first, first] - shift, t[first + 1, first]);
            for (int row = first + 2; row <= last; row++)
            {
                Annihilate(row, row - 2);
            }
        }
    }

    private void Annihilate(int row, int column)
    {
        Rotate(row, Triangle[row - 1, column], Triangle[row, column]);
        Triangle[row, column] = 0;
    }

    // The similarity in the plane of `row` and the one before that turns (above, below) into (length, 0).
    private void Rotate(int row, Complex above, Complex below)
    {
        if (below == 0)
        {
            return;
        }

        double length = double.Hypot(above.Magnitude, below.Magnitude);
        Complex c = above / length;
        Complex s = below / length;
        Complex cBar = Complex.Conjugate(c);
        Complex sBar = Complex.Conjugate(s);
        for (int j = 0; j < order; j++)
        {
            Mix(ref Triangle[row - 1, j], ref Triangle[row, j], cBar, sBar);
        }

        for (int i = 0; i < order; i++)
        {
            Mix(ref Triangle[i, row - 1], ref Triangle[i, row], c, s);
            Mix(ref Basis[i, row - 1], ref Basis[i, row], c, s);
        }
    }

    private static void Mix(ref Complex x, ref Complex y, Complex c, Complex s) =>
        (x, y) = (c * x + s * y, Complex.Conjugate(c) * y - Complex.Conjugate(s) * x);
}
