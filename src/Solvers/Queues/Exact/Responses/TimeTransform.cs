using System.Numerics;

namespace Surrogate.Solvers;

internal static class TimeTransform
{
    /// <summary>One minus the distribution's transform, which keeps its digits where the transform is near 1.</summary>
    public static Transform Complement(Distribution distribution) =>
        distribution switch
        {
            ErlangMixture { IsConstant: true } => s => -ComplexMath.ExpM1(-s * distribution.Mean),
            ErlangMixture { LongShare: 0 } erlang => s => OfErlang(erlang.Order, s * distribution.Mean),
            ErlangMixture mix => s =>
                (1 - mix.LongShare) * OfErlang(mix.Order, s * mix.ShortMean)
                + mix.LongShare * OfErlang(mix.Order, s * mix.LongMean),
            GammaShape gamma => s => OfErlang(gamma.Order, s * distribution.Mean),
            UniformShape uniform => s => OfUniform(uniform, s),
            MixedShape mix => OfMix(mix),
            Shape => distribution.Table.Complement,
            _ => OfPhaseType(distribution.ToPhaseType()),
        };

    /// <summary>The time of one evaluation.</summary>
    public static double Seconds(Distribution distribution) =>
        distribution switch
        {
            ErlangMixture or GammaShape or UniformShape => 2.5e-7,
            MixedShape mix => mix.Parts.Sum(p => Seconds(p.Part)),
            Shape => 2.5e-5,
            _ => 2e-7 + 2e-9 * distribution.PhaseCount * (distribution.PhaseCount + 10),
        };

    /// <summary>
    /// The distribution's rates, starting probabilities and column of ones, in the basis that makes the rates
    /// triangular.
    /// </summary>
    public static (ComplexMatrix Triangle, Complex[] Start, Complex[] Ones) Triangulate(PhaseType distribution)
    {
        var schur = new SchurForm(ComplexMatrix.From(distribution.PhaseCount, (i, j) => distribution.S[i, j]));
        return (schur.Triangle, schur.Basis.Premultiply([.. distribution.Alpha.Select(p => (Complex)p)]), schur.Ones());
    }

    private static Complex OfUniform(UniformShape uniform, Complex s)
    {
        var beforeStart = -ComplexMath.ExpM1(-s * uniform.Least);
        return beforeStart + (1 - beforeStart) * CdfTable.Decay(s * (uniform.Most - uniform.Least)).Mean;
    }

    private static Transform OfMix(MixedShape mix)
    {
        (double Share, Transform Complement)[] parts = [.. mix.Parts.Select(p => (p.Share, Complement(p.Part)))];
        return s => parts.Aggregate(Complex.Zero, (sum, part) => sum + part.Share * part.Complement(s));
    }

    private static Complex OfErlang(double order, Complex scaled) =>
        order == 1 ? scaled / (1 + scaled) : -ComplexMath.ExpM1(-order * ComplexMath.Log1P(scaled / order));

    // s alpha (sI - S)^-1 1, by back substitution in the Schur basis.
    private static Transform OfPhaseType(PhaseType distribution)
    {
        int order = distribution.PhaseCount;
        var (triangle, start, ones) = Triangulate(distribution);
        return s =>
        {
            Span<Complex> solved = stackalloc Complex[order];
            Complex total = 0;
            for (int i = order - 1; i >= 0; i--)
            {
                var row = triangle.Row(i);
                var sum = ones[i];
                for (int j = i + 1; j < order; j++)
                {
                    sum += row[j] * solved[j];
                }

                solved[i] = sum / (s - row[i]);
                total += start[i] * solved[i];
            }

            return s * total;
        };
    }
}
