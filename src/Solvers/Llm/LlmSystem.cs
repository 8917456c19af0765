using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Replicas of an inference engine with continuous batching, and the requests that they serve. The limits are each
/// replica's; rates and results are the whole fleet's. Times and rates share one unit of the caller's choice.
/// </summary>
public sealed record LlmSystem
{
    internal const string MaxBatchField = "maxBatch";
    internal const string MaxCachedTokensField = "maxCachedTokens";
    internal const string MaxStepTokensField = "maxStepTokens";

    /// <summary>Describes a service.</summary>
    /// <param name="engine">How long a replica's steps last.</param>
    /// <param name="classes">From 1 to 64 classes, the highest priority first unless they give their own.</param>
    public LlmSystem(LlmEngine engine, params IReadOnlyList<LlmClass> classes)
    {
        Engine = engine;
        Classes = classes;
    }

    /// <summary>A label, which the result repeats.</summary>
    public string? Name { get; init; }

    /// <summary>How long a replica's steps last.</summary>
    public LlmEngine Engine
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    }

    /// <inheritdoc cref="QueueSystem.Classes"/>
    public IReadOnlyList<LlmClass> Classes
    {
        get;
        init => field = [.. value ?? throw new ArgumentNullException(nameof(value))];
    }

    /// <summary>How the requests of classes with no stream of their own arrive. The default is Poisson.</summary>
    public Arrivals Arrivals
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = Arrivals.Poisson;

    /// <inheritdoc cref="Fleet.Replicas"/>
    public int Replicas
    {
        get;
        init => field = Between("replicas", value, 1, Limits.Replicas);
    } = 1;

    /// <inheritdoc cref="Fleet.Balancer"/>
    public Balancer Balancer
    {
        get;
        init => field = new Fleet { Balancer = value }.Balancer;
    }

    /// <summary>The most requests that a replica works on at once, up to 1,000,000; null for no limit.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public int? MaxBatch
    {
        get;
        init => field = value is { } count ? Between(MaxBatchField, count, 1, Limits.Servers) : null;
    }

    /// <summary>
    /// The size of a replica's cache; null for no limit. A request takes room for its prompt and its whole answer when
    /// it is admitted, and one that is larger than the cache is lost.
    /// </summary>
    /// <exception cref="InputException">It is below 2.</exception>
    public int? MaxCachedTokens
    {
        get;
        init => field = value is { } count ? Between(MaxCachedTokensField, count, 2, int.MaxValue) : null;
    }

    /// <summary>The most tokens that one step handles; null for no limit. A longer prompt takes several.</summary>
    /// <exception cref="InputException">It is below 1.</exception>
    public int? MaxStepTokens
    {
        get;
        init => field = value is { } count ? Between(MaxStepTokensField, count, 1, int.MaxValue) : null;
    }

    /// <summary>The most requests that wait to be admitted to a replica's batch; null for no limit.</summary>
    /// <exception cref="InputException">It is not from 0 to 10,000,000.</exception>
    public int? Buffer
    {
        get;
        init => field = value is { } places ? Between("buffer", places, 0, Limits.Buffer) : null;
    }

    /// <summary>Asks for these percentiles of each time, besides 50, 95 and 99.</summary>
    /// <exception cref="InputException">One is not from 1 to 99.9999, or there are more than 32.</exception>
    public IReadOnlyList<double> Percentiles
    {
        get;
        init => field = Percentile.CheckAll(value);
    } = [];

    /// <summary>As a queue's, with no servers or services. The default is none, for a steady state.</summary>
    public IReadOnlyList<Period> Periods
    {
        get;
        init => field = [.. value ?? throw new ArgumentNullException(nameof(value))];
    } = [];

    /// <inheritdoc cref="QueueSystem.Repeat"/>
    public bool Repeat { get; init; }

    /// <summary>For each period, each class's lengths; null, or no entry, where they are the classes' own.</summary>
    internal IReadOnlyList<IReadOnlyList<TokenLengths>[]?> PeriodLengths { get; init; } = [];

    /// <summary>
    /// How far its figures may be off, where the engine was fitted. No method's answer depends on it.
    /// </summary>
    internal LlmUncertainty? Uncertainty { get; init; }

    /// <summary>The usual percentiles and the asked ones, in rising order.</summary>
    internal double[] Percents => [.. Percentiles.Union([50, 95, 99]).Order()];

    internal LlmSystem WithRatesTimes(double factor) =>
        this with
        {
            Classes = [.. Classes.Select(own => own.Faster(factor))],
            Arrivals = Arrivals.Faster(factor),
            Periods =
            [
                .. Periods.Select(period => period with { Rates = period.Rates?.Select(r => r * factor).ToArray() }),
            ],
        };
}
