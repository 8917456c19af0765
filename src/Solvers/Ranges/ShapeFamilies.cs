namespace Surrogate.Solvers;

/// <summary>The forms that a model's distributions take. Datasets and model files store these numbers.</summary>
[Flags]
internal enum ShapeFamilies
{
    None = 0,

    /// <summary>Two Erlangs with three given moments; an exponential and a constant are among them.</summary>
    Moments = 1 << 0,
    Gamma = 1 << 1,
    Lognormal = 1 << 2,
    Weibull = 1 << 3,
    Uniform = 1 << 4,
    Percentiles = 1 << 5,
    Mix = 1 << 6,
    Named = Gamma | Lognormal | Weibull,
    All = Moments | Named | Uniform | Percentiles | Mix,
}

internal static class ShapeFamily
{
    /// <summary>What ranges files call each family, in the order of their bits.</summary>
    public static readonly string[] Names =
    [
        "moments",
        "gamma",
        "lognormal",
        "weibull",
        "uniform",
        "percentiles",
        "mix",
    ];

    /// <summary>None for matrices.</summary>
    public static ShapeFamilies Of(Distribution distribution) =>
        distribution switch
        {
            ErlangMixture => ShapeFamilies.Moments,
            GammaShape => ShapeFamilies.Gamma,
            PiecewiseLognormal { Curve: { Scores.Length: 1 } curve } when curve.LowSlope == curve.HighSlope =>
                ShapeFamilies.Lognormal,
            PiecewiseLognormal => ShapeFamilies.Percentiles,
            WeibullShape => ShapeFamilies.Weibull,
            UniformShape => ShapeFamilies.Uniform,
            MixedShape => ShapeFamilies.Mix,
            _ => ShapeFamilies.None,
        };

    public static IEnumerable<string> NamesOf(ShapeFamilies families) =>
        Names.Where((_, bit) => ((int)families >> bit & 1) != 0);
}
