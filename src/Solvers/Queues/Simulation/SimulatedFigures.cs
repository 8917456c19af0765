namespace Surrogate.Solvers;

/// <summary>What a simulation shows of one class, or of all together, with each figure's error.</summary>
internal sealed record SimulatedFigures(
    double Rate,
    Estimate Loss,
    Estimate WaitProbability,
    Estimate Wait,
    Estimate Service,
    (Estimate Share, BatchedHistogram Times)[] Times,
    bool CanLose,
    bool CanWait
)
{
    public Estimate Throughput => Rate * (1 - Loss);

    public bool CanLeave { get; init; }

    /// <inheritdoc cref="ClassOutcome.Abandon"/>
    public Estimate Abandon { get; init; } = 0;

    /// <inheritdoc cref="ClassOutcome.Leaving"/>
    public Estimate Leaving { get; init; } = 0;

    /// <summary>The share of served requests that wait beyond the limit.</summary>
    public Estimate StartsLate { get; init; } = 0;

    /// <summary>The share of served requests whose response is beyond the limit.</summary>
    public Estimate EndsLate { get; init; } = 0;

    public ClassOutcome ToOutcome() =>
        new(Loss.Value, WaitProbability.Value, Wait.Value) { Abandon = Abandon.Value, Leaving = Leaving.Value };
}
