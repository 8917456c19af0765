using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>Raises unit exponentials to the Weibull's power.</summary>
internal sealed class WeibullSampler(WeibullShape weibull, ScalarRandom scalar) : TimeSampler
{
    private readonly ErlangVariates exponentials = new(1, scalar);
    private readonly float[] scratch = new float[Block];

    public override void Fill(Span<double> times)
    {
        var draws = scratch.AsSpan(0, times.Length);
        exponentials.Fill(draws);
        Raise(MemoryMarshal.Cast<float, Vector256<float>>(draws), (float)weibull.Power);
        Scale(draws, weibull.Scale, times);
    }

    public override double Residual() =>
        scalar.Uniform() * weibull.Scale * Math.Pow(scalar.Erlang(1 + weibull.Power), weibull.Power);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Raise(Span<Vector256<float>> draws, float power)
    {
        // A uniform that rounds to 1 gives an exponential of 0, which has no logarithm.
        var least = Vector256.Create(1e-8f);
        foreach (ref var draw in draws)
        {
            draw = VectorMath.Exp(VectorMath.Log(Vector256.MaxNative(draw, least)) * power);
        }
    }
}
