using static Surrogate.Solvers.Require;

namespace Surrogate.Planning;

/// <summary>
/// Answers "how many servers?" and "how much more load?". It searches with a closed form or the learned model, and
/// confirms with an exact solver or the simulator wherever an estimate is too near a target. Thread-safe.
/// </summary>
public static class Planner
{
    private static readonly SizeOptions Defaults = new();

    /// <summary>
    /// The fewest servers, of each replica, that meet every target. The system's own count is ignored, and may be too
    /// few.
    /// </summary>
    /// <exception cref="InputException">
    /// No count can meet the targets, or one names a class or figure that the system lacks.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static Sizing FewestServers(
        QueueSystem system,
        IReadOnlyList<Target> targets,
        SizeOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= Defaults;
        Check(system, targets, Feasibility.AnyServers, options);
        system = system.AskingFor(targets);
        var span = Feasibility.Span(system, targets);
        long longest = LongestRun(system.WithServers(span.Most), targets, options);
        var assessor = new Assessor(targets, options, longest, CountSizer.Tie, cancellationToken);
        QueueCandidate At(int servers) => new(system.WithServers(servers), targets, options);
        var trials = TrialCache.Of(At, assessor);
        var found = DoubtCollapse(new CountSizer(span, trials, targets, options.Show).Run(), system.WithServers);
        var threads = system.Fleet.Speed is null
            ? null
            : ThreadLimits.Find(system.Fleet, system.Offered(), found.Count, span, trials);
        var result = At(found.Count).Complete(found.Chosen, cancellationToken);
        WarnOfCount(found, span, result, targets, options);
        if (system.Uncertainty is null)
        {
            return new(found, result) { Threads = threads };
        }

        // The count is found for the system as it is written, since no longer run would narrow a fit's uncertainty.
        system.WithServers(found.Count).WithFitErrors(result);
        var range = FittedRange.Find(system.WithServers, span, found, result, targets, options, cancellationToken);
        if (range is null)
        {
            result.Warn(FittedRange.NoneIsSure);
        }

        return new(found, result) { Threads = threads, Range = range };
    }

    /// <summary>
    /// The fewest replicas that meet every target, even with an <paramref name="outage"/>. The system's own count is
    /// ignored, and may be too few.
    /// </summary>
    /// <exception cref="InputException">
    /// No count can meet the targets, or one names a class or figure that the system lacks.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static FleetSizing FewestReplicas(
        QueueSystem system,
        IReadOnlyList<Target> targets,
        Outage? outage = null,
        SizeOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= Defaults;
        Check(system, targets, ReplicaSizer.Goal, options);
        return new ReplicaSizer(targets, outage ?? Outage.None, options).Size(
            system.AskingFor(targets),
            cancellationToken
        );
    }

    /// <summary>
    /// The most that all rates can be multiplied by, with the system's own servers, before a target is missed.
    /// </summary>
    /// <exception cref="InputException">No load meets the targets, or none misses them.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static Headroom MostLoad(
        QueueSystem system,
        IReadOnlyList<Target> targets,
        SizeOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= Defaults;
        Check(system, targets, Feasibility.AnyLoad, options);
        system = system.AskingFor(targets);

        // This search always ends at a close call, so it gets shorter runs.
        var assessor = new Assessor(
            targets,
            options,
            LongestRun(targets, options, usual: 1e7),
            tie: 0.002,
            cancellationToken
        );
        QueueCandidate At(double factor) => new(system.WithRatesTimes(factor), targets, options);
        var search = new LoadSearch(system.Load, QueueSolver.HasClosedForm(system), At, assessor);
        if (search.Run() is not var (factor, bounds))
        {
            var (nearest, trial) = search.Closest;
            throw CountSizer.Unmet("load", $"{Show(nearest)} times the rates", trial, targets, options.Show);
        }

        if (double.IsInfinity(factor))
        {
            throw new InputException(
                "",
                $"the targets hold even at {Show(LoadSearch.MostLoad)} times what the servers can do, since the "
                    + "excess is lost; add a target on the loss, such as lossProbability<0.01"
            );
        }

        var headroom = new Headroom(factor, At(factor).Complete(search.At(factor), cancellationToken))
        {
            Bounds = bounds,
        };
        if (!headroom.IsConfirmed)
        {
            string most = double.IsFinite(bounds.High) ? Show(bounds.High) : "any size";
            headroom.Result.Warn(
                $"Even a solver could only place the load factor from {Show(bounds.Low)} to {most}. "
                    + "Allow more customers to narrow it."
            );
        }

        if (system.Uncertainty is not null)
        {
            system.WithRatesTimes(factor).WithFitErrors(headroom.Result);
            headroom.Result.Warn(
                "The load factor and its bounds take the fitted system as exact. The figures' intervals also hold the "
                    + "fit's uncertainty, so a target that lies within one may be missed at this load."
            );
        }

        WarnOfLoss(headroom.Result, targets, options);
        return headroom;
    }

    /// <summary>
    /// The most customers to simulate for one count. A whole fleet is slow to simulate, so it gets fewer.
    /// </summary>
    internal static long LongestRun(QueueSystem system, IReadOnlyList<Target> targets, SizeOptions options) =>
        LongestRun(targets, options, (FleetReduction.Plain(system)?.System ?? system).Has(Traits.Fleet) ? 1e7 : 5e7);

    /// <summary>
    /// No simulation confirms a count at which the queue may collapse, since it may not have seen that.
    /// </summary>
    internal static CountSizing DoubtCollapse(CountSizing found, Func<int, QueueSystem> systemWith) =>
        found.Chosen.Customers > 0 && Instability.Collapse(systemWith(found.Count)) is not null
            ? found with
            {
                Doubts = [.. found.Doubts, "The count rests on a simulation that may have missed such an overload."],
            }
            : found;

    /// <summary>Adds what a reader should know of the count to its result.</summary>
    internal static void WarnOfCount(
        CountSizing found,
        CountSpan span,
        QueueResult result,
        IReadOnlyList<Target> targets,
        SizeOptions options
    )
    {
        foreach (string doubt in found.Doubts)
        {
            result.Warn(doubt);
        }

        if (found.OneMore is { Verdict: Verdict.Missed, Result: { } worse })
        {
            var missed = targets.First(target => !target.IsMetBy(worse));
            result.Warn(
                $"More {span.Noun}s do not always help here: {span.Counted(found.Count + 1)} would miss {missed}."
            );
        }

        WarnOfLoss(result, targets, options);
    }

    // Long enough to see a thousand of the rarest event that a target allows.
    private static long LongestRun(IReadOnlyList<Target> targets, SizeOptions options, double usual)
    {
        double rarest = targets.Min(target => target.Figure.IsShare ? Math.Min(target.Limit, 1 - target.Limit) : 1);
        return options.Customers ?? (long)Math.Clamp(1000 / rarest, usual, 4e8);
    }

    private static void Check(QueueSystem system, IReadOnlyList<Target> targets, string goal, SizeOptions options)
    {
        ArgumentNullException.ThrowIfNull(system);
        ArgumentNullException.ThrowIfNull(targets);
        if (targets.Count == 0)
        {
            throw new InputException("targets", "there are none; give at least one");
        }

        foreach (var target in targets)
        {
            Feasibility.Check(system, target, goal, options.Show);
        }
    }

    // Waits and responses count only those who are served, so turning most away is one way to meet a target on them.
    private static void WarnOfLoss(QueueResult result, IReadOnlyList<Target> targets, SizeOptions options)
    {
        if (
            result.Overall.LossProbability is > 0 and double loss
            && loss >= options.LossLimit
            && !targets.Any(target => target.LimitsLoss)
        )
        {
            result.Warn(
                $"The targets are met, but {options.Show(FieldNames.LossProbability, loss)} of arrivals are "
                    + "lost. If that matters, add a target such as lossProbability<0.01."
            );
        }
    }
}
