using System.Globalization;

namespace Surrogate.Formats;

/// <summary>
/// Figures as people read them: three digits, a unit that suits their size, and the interval in brackets.
/// </summary>
internal static class Figures
{
    private const int LeastDigits = 3;
    private const int MostDigits = 6;

    private static readonly TimeUnit[] Falling =
    [
        TimeUnit.Day,
        TimeUnit.Hour,
        TimeUnit.Minute,
        TimeUnit.Second,
        TimeUnit.Millisecond,
        TimeUnit.Microsecond,
        TimeUnit.Nanosecond,
    ];

    public static string Count(double value, Interval? interval = null) => Show(value, interval, 1, "");

    public static string Time(double value, Interval? interval, TimeUnit? unit)
    {
        if (unit is null)
        {
            return Count(value, interval);
        }

        var shown = UnitFor(value > 0 ? value : interval?.High ?? 0, unit);
        return Show(value, interval, unit.Nanoseconds / shown.Nanoseconds, $" {shown.Symbol}");
    }

    /// <summary>A time that the user chose, such as a limit, with no zeros added to it.</summary>
    public static string GivenTime(double value, TimeUnit? unit)
    {
        var shown = unit is null ? null : UnitFor(value, unit);
        return shown is null
            ? Require.Show(value)
            : $"{Require.Show(value * unit!.Nanoseconds / shown.Nanoseconds)} {shown.Symbol}";
    }

    /// <summary>
    /// The unit to show a time in. 90 s reads better than 1.5 min, so a unit above the second starts at two of it.
    /// </summary>
    public static TimeUnit UnitFor(double time, TimeUnit unit)
    {
        double size = time * unit.Nanoseconds;
        return Array.Find(Falling, u => size >= (u.Nanoseconds > TimeUnit.Second.Nanoseconds ? 2 : 1) * u.Nanoseconds)
            ?? unit;
    }

    public static string Rate(double value, Interval? interval, TimeUnit? unit)
    {
        if (unit is null)
        {
            return Count(value, interval);
        }

        // The file's own unit, but at least a second, and longer where that would hold less than one.
        double least = Math.Max(
            Math.Max(unit.Nanoseconds, TimeUnit.Second.Nanoseconds),
            value > 0 ? unit.Nanoseconds / value : 0
        );
        var shown = Array.FindLast(Falling, u => u.Nanoseconds >= least) ?? TimeUnit.Day;
        return Show(value, interval, shown.Nanoseconds / unit.Nanoseconds, $"/{shown.Symbol}");
    }

    public static string Share(double value, Interval? interval = null) =>
        double.IsNaN(value) ? "-" : Show(value, interval, 100, "%");

    private static string Show(double value, Interval? interval, double factor, string suffix)
    {
        var (low, high) = interval ?? default;
        string Shown(double figure, int digits) => Number(figure * factor, digits);

        // More digits where three would hide the interval, or show nearly all as all.
        bool hasWidth = Shown(low, MostDigits) != Shown(high, MostDigits);
        int digits = LeastDigits;
        while (
            digits < MostDigits
            && (
                (hasWidth && Shown(low, digits) == Shown(high, digits))
                || (suffix == "%" && value < 1 - 1e-6 && Shown(value, digits) == Shown(1, digits))
            )
        )
        {
            digits++;
        }

        string text = Shown(value, digits) + suffix;
        return hasWidth ? $"{text} ({Shown(low, digits)} to {Shown(high, digits)})" : text;
    }

    private static string Number(double value, int digits)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return value == 0 ? "0" : "unbounded";
        }

        // Rounding first keeps 9.996 from showing as 10.00.
        string rounded = value.ToString("0.00000"[..(digits + 1)] + "e0", CultureInfo.InvariantCulture);
        int exponent = int.Parse(rounded.AsSpan(rounded.IndexOf('e') + 1), CultureInfo.InvariantCulture);
        return exponent is < -4 or > 11
            ? rounded
            : value.ToString($"N{Math.Max(0, digits - 1 - exponent)}", CultureInfo.InvariantCulture);
    }
}
