namespace Surrogate.Solvers;

/// <summary>Nodes that slow down or speed up together, by how many customers they hold in all. Immutable.</summary>
/// <param name="name">What nodes and results call it.</param>
/// <param name="speed">
/// The factor on its nodes' capacities with 1, 2, ... customers in the region. The last value repeats.
/// </param>
/// <exception cref="InputException">The list is empty, or a speed is not above 0.</exception>
public sealed class ClosedRegion(string name, IReadOnlyList<double> speed)
{
    /// <summary>What nodes and results call it.</summary>
    public string Name { get; } = name ?? throw new ArgumentNullException(nameof(name));

    /// <summary>
    /// The factor on its nodes' capacities with 1, 2, ... customers in the region. The last value repeats.
    /// </summary>
    public IReadOnlyList<double> Speed { get; } = CheckSpeeds(speed);

    /// <summary>A copy without its repeated tail.</summary>
    internal static double[] CheckSpeeds(IReadOnlyList<double> speed)
    {
        ArgumentNullException.ThrowIfNull(speed);
        if (speed.Count is 0 or > Limits.Servers)
        {
            throw new InputException(
                "speed",
                $"the list has {speed.Count} entries; give from 1 to {Limits.Servers} speeds"
            );
        }

        double[] given = [.. speed];
        if (
            Array.FindIndex(given, value => value is not (>= 1 / Limits.Magnitude and <= Limits.Magnitude))
            is >= 0
                and var bad
        )
        {
            Require.Positive($"speed.{bad}", given[bad]);
        }

        return given[..(Array.FindLastIndex(given, value => value != given[^1]) + 2)];
    }
}
