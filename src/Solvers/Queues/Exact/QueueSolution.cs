using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>The Laplace-Stieltjes transform of a time, for arguments in the right half-plane.</summary>
internal delegate Complex Transform(Complex s);

/// <summary>What a method finds.</summary>
/// <param name="Outcomes">Each class's means.</param>
/// <param name="Waits">
/// Computes each class's wait, given that it waits; null for one that never does.
/// Returns null instead if that would take more than the seconds it is given, or too much memory.
/// </param>
/// <param name="Distribution">Of the number in the system, if it was asked for and the method has it.</param>
internal sealed record QueueSolution(ClassOutcome[] Outcomes, Func<double, Transform?[]?> Waits, double[]? Distribution)
{
    /// <summary>The fields that the method only estimates.</summary>
    public IReadOnlyList<string> Approximate { get; init; } = [];

    /// <summary>The tail at which an endless distribution is cut off.</summary>
    public const double NegligibleTail = 1e-12;

    /// <summary>The most entries that a distribution may have.</summary>
    public const int LongestDistribution = Limits.Servers + Limits.Buffer + 1;

    public static InputException DistributionTooLong() =>
        new(
            "distribution",
            $"it would have over {LongestDistribution} entries, since the load is so near 1; leave it out"
        );
}
