namespace Surrogate.Solvers;

/// <summary>
/// What a solve is expected to take. <paramref name="Seconds"/> is for one thread, and follows from the system alone.
/// </summary>
internal readonly record struct SolveCost(double States, double Seconds, double Bytes)
{
    public const double MostSeconds = 1800;

    public static double MostBytes => MemoryBudget.Bytes;

    public bool Fits => Seconds <= MostSeconds && Bytes <= MostBytes;

    /// <summary>The cost with a further stage, which keeps this one's memory.</summary>
    public SolveCost Plus(double seconds, double bytes) => new(States, Seconds + seconds, Bytes + bytes);
}
