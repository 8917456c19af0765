namespace Surrogate.Planning;

internal enum Verdict
{
    Missed,
    Unsure,
    Met,
}

/// <summary>How one candidate system stands against the targets.</summary>
internal sealed class Trial
{
    private const double ModelStretch = 2.5;

    private readonly List<Target> doubts = [];

    /// <param name="result">Null for an unstable system, which meets no target.</param>
    /// <param name="targets">At least one.</param>
    /// <param name="customers">The length of the simulation, if it was one.</param>
    public Trial(QueueResult? result, IReadOnlyList<Target> targets, long customers = 0)
    {
        Result = result;
        Customers = customers;
        bool missed = false;
        foreach (var target in targets)
        {
            if (result is null || target.Figure.ValueIn(result) is not { } value)
            {
                missed = true;
                Meets = false;
                Shortfall = double.PositiveInfinity;
                continue;
            }

            Meets &= target.Allows(value);
            Shortfall = Math.Max(Shortfall, target.Threshold.Shortfall(value));
            missed |= Judge(target, value, result) == Verdict.Missed;
        }

        Verdict =
            missed ? Verdict.Missed
            : doubts.Count > 0 ? Verdict.Unsure
            : Verdict.Met;
    }

    public QueueResult? Result { get; }

    public long Customers { get; }

    public Verdict Verdict { get; }

    /// <summary>Whether the estimates meet every target, whatever their intervals.</summary>
    public bool Meets { get; } = true;

    /// <summary>The worst ratio of a figure to its limit; above 1 is a miss.</summary>
    public double Shortfall { get; }

    /// <summary>The targets whose intervals leave the matter open.</summary>
    public IReadOnlyList<Target> Doubts => doubts;

    /// <summary>By what factor a simulation would have to grow to clear the doubts.</summary>
    public double Lengthening { get; private set; } = 1;

    /// <summary>The widest interval in doubt, as a share of its figure.</summary>
    public double Reach { get; private set; }

    /// <summary>
    /// Whether a doubt is about events too rare to have been seen, so that the estimate of 0 says nothing.
    /// </summary>
    public bool IsBlind => Verdict == Verdict.Unsure && double.IsInfinity(Reach);

    public bool IsExact => Result is null or { Method: Methods.Exact };

    /// <summary>
    /// Whether next to nobody waits or is lost, so that more servers would change only the utilization.
    /// </summary>
    public bool IsIdle => Result?.Overall is { WaitProbability: < 1e-30, LossProbability: < 1e-30 };

    private Verdict Judge(Target target, double value, QueueResult result)
    {
        if (target.Figure.IntervalIn(result) is not var (low, high))
        {
            return target.Allows(value) ? Verdict.Met : Verdict.Missed;
        }

        bool tooShort = Customers < result.CustomersNeeded;
        double stretch =
            result.Method == Methods.Surrogate ? ModelStretch
            : tooShort ? Threshold.ShortRunStretch
            : Threshold.SimulationStretch;
        (low, high) = Threshold.Stretch(value, new(low, high), stretch);

        // A run that is too short has not met the worst congestion yet: it can show a miss, but no success.
        bool allows = target.Allows(value);
        if (target.Allows(low) == target.Allows(high) && !(allows && tooShort))
        {
            return allows ? Verdict.Met : Verdict.Missed;
        }

        double ratio =
            (target.Limit > value ? high - value : value - low)
            / Math.Max(Math.Abs(target.Limit - value), double.Epsilon);
        Lengthening = Math.Max(Lengthening, ratio * ratio);
        double size = target.Figure.IsShare ? Math.Min(value, 1 - value) : value;
        Reach = Math.Max(Reach, high == low ? 0 : (high - low) / 2 / stretch / size);
        doubts.Add(target);
        return Verdict.Unsure;
    }
}
