using System.Globalization;

namespace Surrogate.Planning;

/// <summary>What is known of the counts before any is tried. As it stands, it counts a queue's servers.</summary>
/// <param name="Least">No smaller count can meet the targets.</param>
/// <param name="Offered">The servers that all arrivals would keep busy, where the search starts.</param>
/// <param name="Uneven">
/// Whether overload can favour a class, as it can where classes share a queue that loses requests. The counts below the
/// offered load are then all looked through.
/// </param>
internal sealed record CountSpan(int Least, double Offered, bool Uneven)
{
    /// <summary>What is counted, in the singular.</summary>
    public string Noun { get; init; } = "server";

    /// <summary>The smallest count that makes a system, which may be too small to be stable.</summary>
    public int Smallest { get; init; } = 1;

    public int Most { get; init; } = Limits.Servers;

    /// <summary>Whether the most that meet the targets are wanted, rather than the fewest.</summary>
    public bool WantsMost { get; init; }

    /// <summary>Whether a target that holds at the least count is taken to hold from there up to some count.</summary>
    public bool IsMonotone { get; init; }

    /// <summary>Whether a larger count helps even where nobody waits, as more replicas do with shared cores.</summary>
    public bool ShortensServices { get; init; }

    /// <summary>Beyond this count, figures that a doubling hardly moves will move no further.</summary>
    public double Plateau { get; init; } = double.PositiveInfinity;

    public string Counted(int count) =>
        count == 1 ? $"1 {Noun}" : $"{count.ToString("N0", CultureInfo.InvariantCulture)} {Noun}s";
}
