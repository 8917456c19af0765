using System.Runtime.Intrinsics;

namespace Surrogate.Inference.Tests;

public class FusedMathTests
{
    [Fact]
    public void Exp_and_Log_agree_with_the_frameworks()
    {
        for (float x = -80; x <= 80; x += 0.0137f)
        {
            float power = MathF.Exp(x);
            Close.Relative(Math.Exp(x), FusedMath.Exp(Vector256.Create(x))[0], 1e-6);
            Close.Absolute(Math.Log(power), FusedMath.Log(Vector256.Create(power))[0], 2e-7 * (1 + Math.Abs(x)));
        }
    }

    [Fact]
    public void The_normal_tail_and_density_are_near_the_exact_ones()
    {
        foreach (float score in Enumerable.Range(-900, 1801).Select(i => i / 100f).Append(-0f).Append(1e30f))
        {
            var (beyond, density) = FusedMath.NormalTail(Vector256.Create(score));
            Close.Absolute(Gaussian.Cdf(-score), beyond[0], 2e-6);
            Close.Absolute(Math.Exp(-0.5 * score * score) / Math.Sqrt(Math.Tau), density[0], 1e-5);
        }
    }
}
