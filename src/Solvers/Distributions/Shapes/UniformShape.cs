using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>Every time between two bounds is as likely as another.</summary>
internal sealed class UniformShape : Shape
{
    private UniformShape(double min, double max)
        : base((min + max) / 2, ScvOf(min, max), 1 + 3 * ScvOf(min, max))
    {
        Least = min;
        Most = max;
    }

    public double Most { get; }

    internal override double Least { get; }

    internal override double FourthMoment => Math.Pow(Mean, 4) * (1 + 6 * Scv + 1.8 * Scv * Scv);

    internal override IEnumerable<double> Corners => [Least, Most];

    public static Distribution Create(double min, double max)
    {
        Between("min", min, 0, Limits.Magnitude);
        return Positive("max", max) < min
                ? throw new InputException(
                    "max",
                    $"{Show(max)} is below min, which is {Show(min)}; it must be at least that"
                )
            : ScvOf(min, max) < Limits.LeastShapeScv ? Constant((min + max) / 2)
            : new UniformShape(min, max);
    }

    public static Distribution FromMean(double mean, double scv)
    {
        // A third is often written to a few places, and may be rounded up.
        const double HighestScv = 0.33334;
        if (scv is not (>= 0 and <= HighestScv))
        {
            throw new InputException("scv", $"{Show(scv)} is impossible for a uniform time; it must be from 0 to 1/3");
        }

        double reach = Positive("mean", mean) * Math.Min(1, Math.Sqrt(3 * scv));
        return Create(mean - reach, mean + reach);
    }

    public override double Cdf(double time) => Math.Clamp((time - Least) / (Most - Least), 0, 1);

    internal override Distribution Times(double factor) => new UniformShape(Least * factor, Most * factor);

    internal override bool HasSameForm(Distribution other) => other is UniformShape;

    internal override TimeSampler NewSampler(ScalarRandom random) => new UniformSampler(this, random);

    private protected override double Invert(double level) => double.Lerp(Least, Most, level);

    private static double ScvOf(double min, double max) => Math.Pow((max - min) / (max + min), 2) / 3;
}
