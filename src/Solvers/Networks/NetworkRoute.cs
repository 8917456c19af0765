namespace Surrogate.Solvers;

/// <summary>
/// Where a request may go next in a network. The probabilities of routes with the same ends add up. Immutable.
/// </summary>
/// <param name="from">The name of the place that it leaves.</param>
/// <param name="to">The name of the place that it goes to.</param>
/// <param name="probability">From 0 to 1. The network checks it, and the names.</param>
public sealed class NetworkRoute(string from, string to, double probability = 1)
{
    /// <summary>The name of the place that it leaves.</summary>
    public string From { get; } = from ?? throw new ArgumentNullException(nameof(from));

    /// <summary>The name of the place that it goes to.</summary>
    public string To { get; } = to ?? throw new ArgumentNullException(nameof(to));

    /// <summary>The share of those leaving <see cref="From"/> who take this route.</summary>
    public double Probability { get; } = probability;

    /// <summary>
    /// In a closed network, the class that it takes at <see cref="To"/>. The default, null, keeps its own.
    /// </summary>
    public string? ToClass { get; init; }

    /// <summary>The checked probability, for a network whose requests keep their class.</summary>
    internal double ProbabilityInClass(string field) =>
        ToClass is null
            ? Require.Probability(field, Probability)
            : throw new InputException(
                field,
                $"only in a closed network can a route change the class to '{ToClass}'; leave that out"
            );
}
