using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// A number of 0 or more with a double's digits and an exponent of its own, for normalising constants such as 1e1304.
/// The exponent moves in steps of 256 bits, so most sums are plain ones. The default is 0.
/// </summary>
internal readonly struct ExtendedDouble
{
    private const double Top = 3.402823669209385e38;
    private const double Bottom = 1 / Top;
    private const double Step = Top * Top;
    private const int StepBits = 256;
    private const int Bias = 1 << 29;

    private readonly double digits;
    private readonly int exponent;

    private ExtendedDouble(double digits, int exponent)
    {
        this.digits = digits;
        this.exponent = exponent;
    }

    public static implicit operator ExtendedDouble(double value)
    {
        int steps = value > 0 ? (int)Math.Floor((Math.ILogB(value) + StepBits / 2.0) / StepBits) : -Bias;
        return new(value > 0 ? Math.ScaleB(value, -steps * StepBits) : 0, Bias + steps);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ExtendedDouble operator +(ExtendedDouble a, ExtendedDouble b) =>
        (a.exponent - b.exponent) switch
        {
            0 => Tidy(a.digits + b.digits, a.exponent),
            1 => Tidy(a.digits + b.digits * (1 / Step), a.exponent),
            -1 => Tidy(b.digits + a.digits * (1 / Step), b.exponent),
            > 0 => a,
            _ => b,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ExtendedDouble operator *(ExtendedDouble a, ExtendedDouble b) =>
        Tidy(a.digits * b.digits, a.exponent + b.exponent - Bias);

    /// <summary>The ratio as a double, which may underflow to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Over(ExtendedDouble other) =>
        (exponent - other.exponent) switch
        {
            0 => digits / other.digits,
            < -5 => 0,
            var steps => Math.ScaleB(digits / other.digits, StepBits * Math.Min(steps, 6)),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ExtendedDouble Tidy(double digits, int exponent) =>
        digits >= Top ? new(digits * (1 / Step), exponent + 1)
        : digits >= Bottom ? new(digits, exponent)
        : digits > 0 ? new(digits * Step, exponent - 1)
        : default;
}
