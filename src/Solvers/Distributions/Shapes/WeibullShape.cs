using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Surrogate.Solvers;

/// <summary>A Weibull distribution: <see cref="Scale"/> times a unit exponential to the <see cref="Power"/>.</summary>
internal sealed class WeibullShape : Shape
{
    private WeibullShape(double mean, double scv, double power)
        : base(mean, scv, RelativeMoment(3, power))
    {
        Power = power;
        Scale = mean / SpecialFunctions.Gamma(1 + power);
    }

    /// <summary>One over the usual shape parameter.</summary>
    public double Power { get; }

    public double Scale { get; }

    internal override double FourthMoment => Math.Pow(Mean, 4) * RelativeMoment(4, Power);

    public static Distribution Create(double mean, double scv) =>
        IsNearlyConstant(mean, scv) ? Constant(mean)
        : scv == 1 ? Exponential(mean)
        : new WeibullShape(mean, scv, Brent.FindRoot(p => Math.Log(RelativeMoment(2, p) / (1 + scv)), 0, 16, 1e-13));

    public override double Cdf(double time) =>
        time > 0 ? -SpecialFunctions.Expm1(-Math.Pow(time / Scale, 1 / Power)) : 0;

    internal override Distribution Times(double factor) => new WeibullShape(Mean * factor, Scv, Power);

    internal override bool HasSameForm(Distribution other) => other is WeibullShape;

    internal override TimeSampler NewSampler(ScalarRandom random) => new WeibullSampler(this, random);

    private protected override double Invert(double level) => Scale * Math.Pow(-SpecialFunctions.Log1p(-level), Power);

    private static double RelativeMoment(int order, double power) =>
        Math.Exp(SpecialFunctions.GammaLn(1 + order * power) - order * SpecialFunctions.GammaLn(1 + power));
}
