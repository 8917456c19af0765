using Surrogate.Inference.FeatureSets.V1;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>How bursty a stream of arrivals is at each time scale, whatever form its gaps have.</summary>
internal readonly struct ArrivalBursts
{
    private readonly GammaMixture? shaped;

    public ArrivalBursts(Arrivals arrivals)
    {
        var gaps = arrivals.Gaps!;
        Skewness = gaps.Skewness;
        if (arrivals is MomentArrivals moments)
        {
            Moments = moments;
            return;
        }

        var parts = SimplePart.Of(gaps, 1);
        shaped = new([parts]);
        shaped.Add(parts, 1);
        double usual = 2 * Math.Sqrt(gaps.Scv);
        Moments = new(gaps.Scv, Math.Clamp(gaps.Skewness, 0.6 * usual, 6 * usual), 0, null);
    }

    /// <summary>The stream itself, or one with about its three moments.</summary>
    public MomentArrivals Moments { get; }

    public bool IsShaped => shaped is not null;

    public bool IsCorrelated => Moments.Follow > 0;

    public double Skewness { get; }

    /// <summary>The mean gap while the hidden state favours the short branch.</summary>
    public double BurstGap => double.Lerp(1, Moments.Gap.ShortMean, Moments.Follow);

    /// <inheritdoc cref="Burstiness.At"/>
    public double At(double horizon) =>
        shaped is null
            ? Burstiness.At(Moments, horizon)
            : Math.Max(1e-3, shaped.Dispersion(Math.Clamp(horizon, 1e-3, 1e5)));
}
