using MathNet.Numerics.LinearAlgebra;
using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Gaps from an Erlang mixture, correlated through a hidden state that names a branch. Before each gap the state is
/// kept with probability <see cref="Decay"/>, else drawn anew; the gap takes its branch with probability
/// <see cref="Follow"/>.
/// </summary>
internal sealed class MomentArrivals : Arrivals
{
    public MomentArrivals(double scv, double? skewness, double lag1, double? decay)
    {
        Lag1 = lag1 is >= 0 and < 1
            ? lag1
            : throw new InputException("lag1", $"{Show(lag1)} is out of range; it must be from 0 to below 1");
        Decay = decay ?? (1 + lag1) / 2;
        if (Decay is not (> 0 and < 1))
        {
            throw new InputException(
                "decay",
                $"{Show(Decay)} is out of range; it must be above lag1 ({Show(lag1)}) and below 1"
            );
        }

        if (lag1 >= Decay)
        {
            throw new InputException(
                "lag1",
                $"{Show(lag1)} is too high; it must be below decay, which is {Show(Decay)}"
            );
        }

        if (lag1 > 0 && scv == 0)
        {
            throw new InputException("lag1", $"{Show(lag1)} is impossible for constant gaps (scv 0); it must be 0");
        }

        Gap = ErlangMixture.Fit(1, scv, skewness, lag1 / Decay);
        Follow = lag1 == 0 ? 0 : Math.Min(1, Math.Sqrt(lag1 / (ErlangMixture.BranchVariance(Gap.Order, scv) * Decay)));
    }

    /// <summary>The gaps' distribution, scaled to a mean of 1.</summary>
    public ErlangMixture Gap { get; }

    public double Lag1 { get; }

    public double Decay { get; }

    public double Follow { get; }

    internal override Distribution Gaps => Gap;

    internal override double Dispersion => Gap.Scv * (1 + 2 * Lag1 / (1 - Decay));

    internal override bool IsPoisson => Gap.IsExponential;

    // The hidden state shows only through the branch that it favours, so it doubles the phases.
    internal override int PhaseCount => Follow > 0 ? 2 * Gap.PhaseCount : Gap.PhaseCount;

    internal override Mmap ToMmap(IReadOnlyList<double> rates)
    {
        var gap = Gap.ToPhaseType();
        var (d0, d1) = Follow > 0 ? WithHiddenState(gap) : (gap.S, gap.Exit.OuterProduct(gap.Alpha));
        return new Mmap(d0 * rates.Sum(), [.. rates.Select(rate => d1 * rate)], rates);
    }

    private (Matrix<double> D0, Matrix<double> D1) WithHiddenState(PhaseType gap)
    {
        int phases = gap.PhaseCount;
        var d1 = Matrix<double>.Build.Dense(2 * phases, 2 * phases);
        for (int to = 0; to < 2; to++)
        {
            var start = (1 - Follow) * gap.Alpha;
            start[to * Gap.Order] += Follow;
            double redrawn = (1 - Decay) * (to == 1 ? Gap.LongShare : 1 - Gap.LongShare);
            for (int from = 0; from < 2; from++)
            {
                d1.SetSubMatrix(
                    from * phases,
                    to * phases,
                    gap.Exit.OuterProduct(start) * (redrawn + (from == to ? Decay : 0))
                );
            }
        }

        return (gap.S.DiagonalStack(gap.S), d1);
    }
}
