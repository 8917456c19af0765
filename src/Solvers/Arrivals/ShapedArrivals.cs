namespace Surrogate.Solvers;

/// <summary>Independent gaps of any distribution that three moments do not describe.</summary>
internal sealed class ShapedArrivals(Distribution gaps) : Arrivals
{
    internal override Distribution Gaps { get; } = gaps.WithMean(1);

    internal override double Dispersion => Gaps.Scv;

    internal override bool IsPoisson => Gaps.IsExponential;

    internal override int PhaseCount => Gaps.PhaseCount;

    internal override Mmap ToMmap(IReadOnlyList<double> rates)
    {
        var gap = Gaps.ToPhaseType();
        var renewal = gap.Exit.OuterProduct(gap.Alpha);
        return new(gap.S * rates.Sum(), [.. rates.Select(rate => renewal * rate)], rates);
    }
}
