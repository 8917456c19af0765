namespace Surrogate.Solvers;

/// <summary>How long to simulate. With neither a length nor a precision, the precision is 1%.</summary>
public sealed record SimulationOptions : MethodOptions
{
    internal const double DefaultPrecision = 0.01;

    /// <summary>
    /// The arrivals to measure, from 1 to 1e11, rounded up to a multiple of 1,024; the warm-up comes on top.
    /// Beside <see cref="Precision"/>, it is the budget, which otherwise is 1e9.
    /// </summary>
    public long? Customers
    {
        get;
        init => field = value is { } count ? (long)Require.Between("customers", count, 1, Limits.Customers) : null;
    }

    /// <summary>
    /// Stops once every class's interval of the mean response, and of each percentile that the system asks for, reaches
    /// no further than this share, from 1e-6 to 1.
    /// </summary>
    public double? Precision
    {
        get;
        init => field = value is { } share ? Require.Between("precision", share, 1e-6, 1) : null;
    }

    /// <summary>Fixes every random draw. The default is 1.</summary>
    public ulong Seed { get; init; } = 1;
}
