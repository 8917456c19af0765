using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// Places figures along an axis: in a unit that suits their size, and by their logarithm where they span a wide range.
/// </summary>
/// <param name="Factor">From a result's unit to the axis's.</param>
/// <param name="Unit">The axis's; empty where it has none.</param>
/// <param name="IsLog">Whether places are powers of ten.</param>
internal sealed record PlotScale(double Factor, string Unit, bool IsLog)
{
    private const double WideRange = 50;

    /// <param name="measure">What the figures are.</param>
    /// <param name="values">Every figure that will be shown.</param>
    /// <param name="unit">Of the results.</param>
    public static PlotScale For(Measure measure, IReadOnlyList<double> values, TimeUnit? unit)
    {
        double low = values.DefaultIfEmpty().Min();
        double high = values.DefaultIfEmpty().Max();
        bool isLog = low > 0 && high > WideRange * low;
        if (unit is null || measure is Measure.Share or Measure.Count)
        {
            return measure == Measure.Share ? new(100, "%", isLog) : new(1, "", isLog);
        }

        var shown = Figures.UnitFor(isLog ? Math.Max(Math.Sqrt(low * high), high / 1000) : high, unit);
        return measure == Measure.Rate
            ? new(1, $"per {unit.Symbol}", isLog)
            : new(unit.Nanoseconds / shown.Nanoseconds, shown.Symbol, isLog);
    }

    public static string Number(double value) =>
        value.ToString(
            Math.Abs(value) is 0 or (>= 1e-4 and < 1e9) ? "#,0.#########" : "0.##e0",
            CultureInfo.InvariantCulture
        );

    public double Place(double value) => IsLog ? Math.Log10(Math.Max(value * Factor, double.Epsilon)) : value * Factor;

    public string Label(string what) =>
        (Unit, IsLog) switch
        {
            ("", false) => what,
            ("", true) => $"{what} (log scale)",
            _ => $"{what} ({Unit}{(IsLog ? ", log scale" : "")})",
        };

    /// <summary>Round numbers between two places.</summary>
    public ITickGenerator Ticks(double low, double high)
    {
        if (!IsLog)
        {
            return new NumericAutomatic
            {
                LabelFormatter = value => Number(Quantity.Tidy(value)),
                MinimumTickSpacing = 40,
            };
        }

        var ticks = new NumericManual();
        int stride = (int)Math.Ceiling((high - low) / 10);
        int[] digits = high - low < 3.5 ? [1, 2, 5] : [1];
        for (int power = (int)Math.Floor(low); power <= high; power++)
        {
            foreach (
                int digit in digits.Where(digit =>
                    power % stride == 0 && new Interval(low, high).Contains(power + Math.Log10(digit))
                )
            )
            {
                ticks.AddMajor(power + Math.Log10(digit), Number(digit * Math.Pow(10, power)));
            }
        }

        return ticks;
    }
}
