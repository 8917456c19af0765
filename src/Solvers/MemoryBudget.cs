namespace Surrogate.Solvers;

/// <summary>
/// The memory that one solve may plan for. A host that runs several at once lowers it, for every solver that it calls.
/// </summary>
internal static class MemoryBudget
{
    private const double Default = 4e9;

    // Boxed, since a generic over a value type would be compiled at every start.
    private static readonly AsyncLocal<object?> Lowered = new();

    public static double Bytes => (double?)Lowered.Value ?? Default;

    /// <summary>Holds for the calling task and all that it starts.</summary>
    public static void LowerTo(double bytes) => Lowered.Value = Math.Min(bytes, Default);
}
