using System.Runtime.Intrinsics;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>Up to eight times at which a distribution is asked for at once.</summary>
/// <param name="Times">In mean services.</param>
/// <param name="Logs">Their logarithms.</param>
/// <param name="Wanted">A bit for each lane that counts.</param>
internal readonly record struct TimeLanes(Vector256<float> Times, Vector256<float> Logs, uint Wanted)
{
    public const int Count = 8;

    public static TimeLanes Of(params ReadOnlySpan<double> times)
    {
        Span<float> lanes = stackalloc float[Count];
        for (int i = 0; i < Count; i++)
        {
            lanes[i] = i < times.Length ? (float)Math.Clamp(times[i], 1e-25, 1e25) : 1;
        }

        var vector = Vector256.Create<float>(lanes);
        return new(vector, FusedMath.Log(vector), (1u << times.Length) - 1);
    }
}

/// <summary>The share of responses beyond the time in each lane.</summary>
internal struct ResponseTails
{
    public Vector256<float> Beyond;

    /// <summary>How fast it falls with the time's logarithm.</summary>
    public Vector256<float> Density;

    /// <summary>Its typical error from that of the probability of waiting.</summary>
    public Vector256<float> OddsError;

    /// <summary>Its typical error from that of the wait's curve.</summary>
    public Vector256<float> WaitError;

    public readonly Vector256<float> Error => Vector256.Sqrt(OddsError * OddsError + WaitError * WaitError);
}
