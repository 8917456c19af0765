using MathNet.Numerics;

namespace Surrogate.Solvers;

/// <summary>A gamma distribution whose order is no whole number. One that is, is an Erlang.</summary>
internal sealed class GammaShape : Shape
{
    private GammaShape(double mean, double scv)
        : base(mean, scv, (1 + scv) * (1 + 2 * scv)) { }

    /// <summary>The shape parameter.</summary>
    public double Order => 1 / Scv;

    internal override double FourthMoment => ThirdMoment * Mean * (1 + 3 * Scv);

    public static Distribution Create(double mean, double scv) =>
        IsNearlyConstant(mean, scv) ? Constant(mean)
        : Math.Abs(Math.Round(1 / scv) * scv - 1) < 1e-9 ? FromMoments(mean, scv)
        : new GammaShape(mean, scv);

    public override double Cdf(double time) =>
        time > 0 ? SpecialFunctions.GammaLowerRegularized(Order, time * Order / Mean) : 0;

    internal override Distribution Times(double factor) => new GammaShape(Mean * factor, Scv);

    internal override bool HasSameForm(Distribution other) => other is GammaShape;

    internal override TimeSampler NewSampler(ScalarRandom random) => new GammaSampler(this, random);
}
