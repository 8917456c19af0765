using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// A distribution's draws, one at a time. It takes no memory before its first draw, since a network has very many.
/// </summary>
internal sealed class TimeStream(Distribution distribution, ScalarRandom random)
{
    private const int Length = 128;

    private double[] times = [];
    private int next;

    public double Mean { get; } = distribution.Mean;

    private TimeSampler Sampler => field ??= TimeSampler.For(distribution, random);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Next() => next < times.Length ? times[next++] : Refill();

    /// <inheritdoc cref="TimeSampler.Residual"/>
    public double Residual() => Sampler.Residual();

    private double Refill()
    {
        times = times.Length > 0 ? times : new double[Length];
        Sampler.Fill(times);
        next = 1;
        return times[0];
    }
}
