namespace Surrogate.Planning;

internal enum Verdict
{
    Missed,
    Unsure,
    Met,
}

/// <summary>How one candidate system, of any kind, stands against the targets.</summary>
internal sealed class Trial
{
    // One 95% interval in twenty misses, and a search looks at many, so each is stretched before it may decide.
    // Those of the heavy-traffic approximation have no luck in them, and are wide enough as they are.
    private const double SimulationStretch = 1.6;
    private const double ModelStretch = 2;
    private const double ShortRunStretch = 4;

    // An approximation with no interval decides only what lies beyond this factor of the limit.
    private const double ApproximationReach = 1.25;

    private readonly IReadOnlyList<ITarget> targets;
    private readonly List<ITarget> doubts = [];

    /// <param name="result">Null for an unstable system, which meets no target.</param>
    /// <param name="targets">What it must meet.</param>
    public Trial(SystemResult? result, IReadOnlyList<ITarget> targets)
    {
        Result = result;
        this.targets = targets;
        bool missed = result is null;
        Meets = !missed;
        foreach (var target in targets)
        {
            if (result is null || target.ReadIn(result) is not { } reading)
            {
                missed = true;
                Meets = false;
                Shortfall = double.PositiveInfinity;
                continue;
            }

            Meets &= target.Threshold.Allows(reading.Value);
            Shortfall = Math.Max(Shortfall, target.Threshold.Shortfall(reading.Value));
            missed |= Judge(target, reading, result) == Verdict.Missed;
        }

        Verdict =
            missed ? Verdict.Missed
            : doubts.Count > 0 ? Verdict.Unsure
            : Verdict.Met;
    }

    public SystemResult? Result { get; }

    /// <summary>The length of the simulation, if it was one.</summary>
    public long Customers => Result?.CustomersSimulated ?? 0;

    /// <summary>Whether it was a simulation too short for its intervals to be trusted.</summary>
    public bool IsTooShort => Customers < Result?.CustomersNeeded;

    public Verdict Verdict { get; }

    /// <summary>Whether the estimates meet every target, whatever their intervals.</summary>
    public bool Meets { get; }

    /// <summary>The worst ratio of a figure to its limit; above 1 is a miss.</summary>
    public double Shortfall { get; }

    /// <summary>The targets whose intervals leave the matter open.</summary>
    public IReadOnlyList<ITarget> Doubts => doubts;

    /// <summary>By what factor a simulation would have to grow to clear the doubts.</summary>
    public double Lengthening { get; private set; } = 1;

    /// <summary>The widest interval in doubt, as a share of its figure.</summary>
    public double Reach { get; private set; }

    /// <summary>
    /// Whether a doubt is about events too rare to have been seen, so that the estimate of 0 says nothing.
    /// </summary>
    public bool IsBlind => Verdict == Verdict.Unsure && double.IsInfinity(Reach);

    /// <summary>Whether no other method could improve on it.</summary>
    public bool IsExact => Result is null || (Result.Method == Methods.Exact && Verdict != Verdict.Unsure);

    /// <summary>How the same result stands against other targets.</summary>
    public Trial Against(IReadOnlyList<ITarget> others) =>
        ReferenceEquals(others, targets) ? this : new(Result, others);

    // An exact method estimates a loss only where it is far too rare for a simulation to say more.
    private static bool IsApproximate(ITarget target, SystemResult result) =>
        result.Method
            is not (Methods.Exact or Methods.Simulation or Methods.Replay or Methods.Surrogate or Methods.Bound)
        || (result.Approximate.Contains(target.Field) && target.Field != FieldNames.LossProbability);

    private static Interval Stretch(double value, Interval interval, double stretch) =>
        new(value > 0 ? value * Math.Pow(interval.Low / value, stretch) : 0, value + stretch * (interval.High - value));

    private Verdict Judge(ITarget target, Reading reading, SystemResult result)
    {
        var threshold = target.Threshold;
        double value = reading.Value;
        double stretch =
            result.Method == Methods.Surrogate ? ModelStretch
            : result.Method == Methods.HeavyTraffic ? 1
            : IsTooShort ? ShortRunStretch
            : SimulationStretch;
        var (low, high) =
            reading.Interval is { } interval ? Stretch(value, interval, stretch)
            : IsApproximate(target, result) ? new(value / ApproximationReach, value * ApproximationReach)
            : new Interval(value, value);

        // A run that is too short has not met the worst congestion yet: it can show a miss, but no success.
        bool allows = threshold.Allows(value);
        if (threshold.Allows(low) == threshold.Allows(high) && !(allows && IsTooShort && reading.Interval is not null))
        {
            return allows ? Verdict.Met : Verdict.Missed;
        }

        double ratio =
            (threshold.Limit > value ? high - value : value - low)
            / Math.Max(Math.Abs(threshold.Limit - value), double.Epsilon);
        Lengthening = Math.Max(Lengthening, ratio * ratio);
        double size = Figure.MeasureOf(target.Field) == Measure.Share ? Math.Min(value, 1 - value) : value;
        Reach = Math.Max(Reach, high == low ? 0 : (high - low) / 2 / stretch / size);
        doubts.Add(target);
        return Verdict.Unsure;
    }
}
