using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// A distribution's transform at a matrix: the mean of <c>exp(U × time)</c>, for a U with no eigenvalue in the right
/// half-plane.
/// </summary>
internal static class MatrixTransform
{
    public static Func<ComplexMatrix, ComplexMatrix> Of(Distribution distribution) =>
        distribution switch
        {
            ErlangMixture { IsConstant: true } => u => Exponential(u.Affine(distribution.Mean, 0)),
            ErlangMixture { LongShare: 0 } erlang => u => OfErlang(u, erlang.Order, distribution.Mean),
            ErlangMixture mix => u =>
                OfErlang(u, mix.Order, mix.ShortMean)
                    .Affine(1 - mix.LongShare, 0)
                    .Add(mix.LongShare, OfErlang(u, mix.Order, mix.LongMean)),
            _ => OfPhaseType(distribution.ToPhaseType()),
        };

    /// <summary>About how many matrix products one evaluation takes.</summary>
    public static double Products(Distribution distribution) =>
        distribution switch
        {
            ErlangMixture { IsConstant: true } => 22,
            ErlangMixture mix => (mix.LongShare > 0 ? 2 : 1) * (2 + 1.5 * Math.Log2(mix.Order)),
            _ => distribution.PhaseCount * (3 + distribution.PhaseCount / 8.0),
        };

    private static ComplexMatrix OfErlang(ComplexMatrix u, int order, double mean) =>
        u.Affine(-mean / order, 1).Inverse().Power(order);

    private static ComplexMatrix Exponential(ComplexMatrix exponent)
    {
        int squarings = Math.Max(0, Math.ILogB(exponent.Norm() + 1e-300) + 2);
        var sum = ComplexMatrix.Identity(exponent.Order);
        for (int term = 14; term > 0; term--)
        {
            sum = (exponent * sum).Affine(Math.ScaleB(1.0 / term, -squarings), 1);
        }

        for (int i = 0; i < squarings; i++)
        {
            sum *= sum;
        }

        return sum;
    }

    // I + U alpha (-U - S)^-1 1, by block back substitution in the Schur basis of S.
    private static Func<ComplexMatrix, ComplexMatrix> OfPhaseType(PhaseType distribution)
    {
        var (triangle, start, ones) = TimeTransform.Triangulate(distribution);
        return u =>
        {
            var solved = new ComplexMatrix[ones.Length];
            var total = new ComplexMatrix(u.Order);
            for (int i = ones.Length - 1; i >= 0; i--)
            {
                var sum = new ComplexMatrix(u.Order).Affine(Complex.Zero, ones[i]);
                for (int j = i + 1; j < ones.Length; j++)
                {
                    sum.Add(triangle[i, j], solved[j]);
                }

                solved[i] = u.Affine(-1, -triangle[i, i]).Inverse() * sum;
                total.Add(start[i], solved[i]);
            }

            return (u * total).Affine(1, 1);
        };
    }
}
