using MathNet.Numerics.LinearAlgebra;
using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Each time comes from one of several distributions, chosen at random. It is phase-type if all of them are.
/// </summary>
internal sealed class MixedShape : Shape
{
    // Thirds written to three places pass.
    private const double ShareTolerance = 1.001e-3;

    private readonly (double Share, Distribution Part)[] parts;

    private MixedShape((double Share, Distribution Part)[] parts, double mean)
        : base(mean, ScvOf(parts, mean), parts.Sum(p => p.Share * p.Part.ThirdMoment) / (mean * mean * mean))
    {
        this.parts = parts;
        double phases = parts.Sum(p => p.Part.PhaseCount > 0 ? p.Part.PhaseCount : double.PositiveInfinity);
        PhaseCount = phases <= Limits.Phases ? (int)phases : 0;
    }

    public IReadOnlyList<(double Share, Distribution Part)> Parts => parts;

    internal override int PhaseCount { get; }

    internal override double FourthMoment => parts.Sum(p => p.Share * p.Part.FourthMoment);

    internal override double Least => parts.Min(p => p.Part.Least);

    internal override IEnumerable<double> Corners => parts.SelectMany(p => p.Part.Corners);

    public static Distribution Create(IReadOnlyList<(double Share, Distribution Part)> given)
    {
        ArgumentNullException.ThrowIfNull(given);
        if (given.Count is 0 or > Limits.MixParts)
        {
            throw new InputException("mix", $"it has {given.Count} parts; give from 1 to {Limits.MixParts}");
        }

        double total = given.Select((p, i) => Probability($"mix.{i}.share", p.Share)).Sum();
        if (Math.Abs(total - 1) > ShareTolerance)
        {
            throw new InputException("mix", $"its shares sum to {Show(total)}; they must sum to 1");
        }

        (double Share, Distribution Part)[] parts =
        [
            .. given.Where(p => p.Share > 0).Select(p => (p.Share / total, p.Part)),
        ];
        double mean = parts.Sum(p => p.Share * p.Part.Mean);
        return Array.TrueForAll(parts, p => AreSame(p.Part, parts[0].Part)) ? parts[0].Part
            : ScvOf(parts, mean) < Limits.LeastShapeScv ? Constant(mean)
            : new MixedShape(parts, mean);
    }

    public override double Cdf(double time)
    {
        double sum = 0;
        foreach (var (share, part) in parts)
        {
            sum += share * part.Cdf(time);
        }

        return Math.Min(1, sum);
    }

    internal override PhaseType ToPhaseType() =>
        new(
            Vector<double>.Build.DenseOfEnumerable(parts.SelectMany(p => p.Share * p.Part.ToPhaseType().Alpha)),
            parts.Select(p => p.Part.ToPhaseType().S).Aggregate((all, next) => all.DiagonalStack(next)),
            Mean,
            Scv,
            Skewness
        );

    internal override Distribution Times(double factor) =>
        new MixedShape([.. parts.Select(p => (p.Share, p.Part.Times(factor)))], Mean * factor);

    internal override bool HasSameForm(Distribution other) =>
        other is MixedShape mix
        && mix.parts.Length == parts.Length
        && parts.Zip(mix.parts).All(p => p.First.Share == p.Second.Share && AreSame(p.First.Part, p.Second.Part));

    internal override TimeSampler NewSampler(ScalarRandom random) => new MixSampler(this, random);

    private static double ScvOf((double Share, Distribution Part)[] parts, double mean) =>
        parts.Sum(p => p.Share * (p.Part.Scv * Math.Pow(p.Part.Mean / mean, 2) + Math.Pow(p.Part.Mean / mean - 1, 2)));
}
