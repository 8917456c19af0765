using Surrogate.Inference;

namespace Surrogate.Planning;

/// <summary>A figure as a message shows it.</summary>
internal delegate string ShowFigure(string field, double value, Interval? interval = null);

/// <summary>How a <see cref="Planner"/> searches, and how far it goes to be sure.</summary>
public sealed record SizeOptions : MethodOptions
{
    /// <summary>Holds the learned model that guides the search. The default is the shipped one.</summary>
    public Predictor Predictor
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = Predictor.Default;

    /// <summary>
    /// The longest simulation of one candidate, from 1,000 to 1e11 arrivals, which only a close call reaches.
    /// The default is 5e7, or 1e7 when finding the load, and up to 4e8 for a target on a rare event.
    /// </summary>
    public long? Customers
    {
        get;
        init => field = value is { } count ? (long)Require.Between("customers", count, 1000, Limits.Customers) : null;
    }

    /// <summary>Fixes the simulations, if it comes to any. The default is 1.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>
    /// Estimates a candidate ahead of the <see cref="Predictor"/>, with some figures only; null to decline.
    /// </summary>
    internal Func<QueueSystem, QueueResult?>? OwnModel { get; init; }

    internal ShowFigure Show { get; init; } =
        (_, value, interval) =>
            Require.Show(value)
            + (interval is var (low, high) ? $" ({Require.Show(low)} to {Require.Show(high)})" : "");

    internal SimulationOptions ForSimulation(long customers) =>
        new()
        {
            Customers = customers,
            Seed = Seed,
            LossLimit = LossLimit,
            Threads = Threads,
        };
}
