using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>
/// Draws a gamma of a higher order, where rejection is rare, and steps down: a gamma of order <c>a</c> is one of order
/// <c>a + 1</c> times a uniform to the power <c>1 / a</c>.
/// </summary>
internal sealed class GammaSampler : TimeSampler
{
    private readonly GammaShape gamma;
    private readonly ScalarRandom scalar;
    private readonly float[] powers;
    private readonly ErlangVariates higher;
    private readonly float[] scratch = new float[Block];
    private VectorRandom stream;

    public GammaSampler(GammaShape gamma, ScalarRandom scalar)
    {
        this.gamma = gamma;
        this.scalar = scalar;
        int steps = (int)Math.Max(0, Math.Ceiling(ErlangVariates.HighestByProduct - gamma.Order));
        powers = [.. Enumerable.Range(0, steps).Select(step => (float)(1 / (gamma.Order + step)))];
        higher = new(gamma.Order + steps, scalar);
        stream = new(scalar);
    }

    public override void Fill(Span<double> times)
    {
        var draws = scratch.AsSpan(0, times.Length);
        higher.Fill(draws);
        if (powers.Length > 0)
        {
            StepDown(MemoryMarshal.Cast<float, Vector256<float>>(draws));
        }

        Scale(draws, gamma.Mean * (1 + powers.Length / gamma.Order), times);
    }

    public override double Residual() => scalar.Uniform() * scalar.Erlang(gamma.Order + 1) * gamma.Mean / gamma.Order;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepDown(Span<Vector256<float>> draws)
    {
        var random = stream;
        foreach (ref var draw in draws)
        {
            var logarithm = Vector256<float>.Zero;
            foreach (float power in powers)
            {
                logarithm += VectorMath.Log(random.Uniform()) * power;
            }

            // Floats below the normal range are slow, and such a time is as good as 0.
            draw *= VectorMath.Exp(Vector256.MaxNative(logarithm, Vector256.Create(-60f)));
        }

        stream = random;
    }
}
