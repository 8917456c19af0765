namespace Surrogate.Solvers;

/// <summary>
/// A distribution that was rounded to a lattice, and to one with twice the step. What they disagree on shows the error.
/// </summary>
/// <param name="Fine">With atoms at multiples of the step.</param>
/// <param name="Coarse">With atoms at multiples of twice the step.</param>
/// <param name="Step">The finer step.</param>
/// <param name="Unit">
/// A time that all the constants within are multiples of, and which the steps divide; null if there is none.
/// </param>
/// <param name="IsSmooth">Whether any time within is not a constant.</param>
internal sealed record LatticeDistribution(
    TimeMeasure Fine,
    TimeMeasure Coarse,
    double Step,
    double? Unit,
    bool IsSmooth
)
{
    public double MomentError => TimeFigures.Distance(Fine.Moments, Coarse.Moments);

    public TimeFigures Figures(ForkJoinSystem system)
    {
        if (Unit is not null && !IsSmooth)
        {
            return Fine.Figures(system);
        }

        var figures = TimeFigures.Of(Fine.Moments, time => Spread(Fine, Step, time), system);
        return figures with
        {
            PercentileError = figures.Percentiles!.Max(Drift),
            OnTimeError = system.ResponseLimit is { } late ? Doubt(late) : 0,
        };
    }

    // The tail, with each atom standing for the step around it.
    private static double Spread(TimeMeasure distribution, double step, double time)
    {
        double point = Math.Round(time / step);
        return double.Lerp(
            distribution.Tail((point - 0.5) * step),
            distribution.Tail((point + 0.5) * step),
            Math.Clamp(time / step - point + 0.5, 0, 1)
        );
    }

    // The two may agree by luck in the middle of a true atom, but not on both sides of it.
    private double Doubt(double time) =>
        2
        * Enumerable
            .Range(-4, 9)
            .Select(halves => time + halves * Step / 2)
            .Max(near => Math.Abs(Spread(Fine, Step, near) - Spread(Coarse, 2 * Step, near)));

    // That doubt, as a share of a percentile.
    private double Drift(double time)
    {
        double density = (Spread(Fine, Step, time - Step) - Spread(Fine, Step, time + Step)) / (2 * Step);
        return Math.Min(1, Doubt(time) / (density * time + double.Epsilon));
    }
}
