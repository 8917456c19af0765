namespace Surrogate.Solvers;

/// <summary>
/// A simulated figure with each independent group's part in its error. Arithmetic carries the parts along, so a derived
/// figure gets its standard error by the delta method, correlations included.
/// </summary>
internal readonly struct Estimate(double value, double[] errorParts)
{
    private readonly double[] parts = errorParts;

    public double Value { get; } = value;

    public double StandardError => Math.Sqrt(parts.Sum(part => part * part));

    public static implicit operator Estimate(double exact) => new(exact, []);

    public static Estimate operator +(Estimate a, Estimate b) => Combine(a.Value + b.Value, 1, a, 1, b);

    public static Estimate operator -(Estimate a, Estimate b) => Combine(a.Value - b.Value, 1, a, -1, b);

    public static Estimate operator *(Estimate a, Estimate b) => Combine(a.Value * b.Value, b.Value, a, a.Value, b);

    public static Estimate operator /(Estimate a, Estimate b) =>
        Combine(a.Value / b.Value, 1 / b.Value, a, -a.Value / b.Value / b.Value, b);

    private static Estimate Combine(double value, double slopeA, Estimate a, double slopeB, Estimate b)
    {
        double[] parts = new double[Math.Max(a.parts.Length, b.parts.Length)];
        for (int i = 0; i < parts.Length; i++)
        {
            parts[i] = (i < a.parts.Length ? slopeA * a.parts[i] : 0) + (i < b.parts.Length ? slopeB * b.parts[i] : 0);
        }

        return new(value, parts);
    }
}
