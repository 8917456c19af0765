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
    /// The fewest servers that meet every target. The system's own count is ignored, and may be too few.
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
        Check(system, targets, anyLoad: false, options);
        system = system.AskingFor(targets);
        var assessor = new Assessor(
            targets,
            options,
            LongestRun(targets, options, usual: 5e7),
            CountSizer.Tie,
            cancellationToken
        );
        QueueCandidate At(int servers) => new(system.WithServers(servers), targets, options);
        var found = new CountSizer(
            Feasibility.Span(system, targets),
            TrialCache.Of(At, assessor),
            targets,
            options.Show
        ).Run();
        var sizing = Conclude(found, At(found.Count).Complete(found.Chosen, cancellationToken), targets, options);
        return system.Uncertainty is null ? sizing : WithFitErrors(system, sizing, targets, options, cancellationToken);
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
        Check(system, targets, anyLoad: true, options);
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
        var search = new LoadSearch(system, At, assessor);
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

    /// <summary>The same search, on results that are taken as they are, such as the replays of a log.</summary>
    /// <param name="evaluate">The result for a count, asked for once; null where the system is unstable.</param>
    /// <param name="targets">At least one.</param>
    /// <param name="span">Where to look.</param>
    /// <param name="options">How to show figures in messages, and the loss to warn of.</param>
    /// <exception cref="InputException">No count meets the targets.</exception>
    internal static Sizing FewestServers(
        Func<int, QueueResult?> evaluate,
        IReadOnlyList<Target> targets,
        CountSpan span,
        SizeOptions options
    )
    {
        var found = new CountSizer(span, TrialCache.Over(evaluate, targets), targets, options.Show).Run();
        return Conclude(found, (QueueResult)found.Chosen.Result!, targets, options);
    }

    // Long enough to see a thousand of the rarest event that a target allows.
    private static long LongestRun(IReadOnlyList<Target> targets, SizeOptions options, double usual)
    {
        double rarest = targets.Min(target => target.Figure.IsShare ? Math.Min(target.Limit, 1 - target.Limit) : 1);
        return options.Customers ?? (long)Math.Clamp(1000 / rarest, usual, 4e8);
    }

    private static void Check(QueueSystem system, IReadOnlyList<Target> targets, bool anyLoad, SizeOptions options)
    {
        ArgumentNullException.ThrowIfNull(system);
        ArgumentNullException.ThrowIfNull(targets);
        if (targets.Count == 0)
        {
            throw new InputException("targets", "there are none; give at least one");
        }

        foreach (var target in targets)
        {
            Feasibility.Check(system, target, anyLoad, options.Show);
        }
    }

    private static Sizing Conclude(
        CountSizing found,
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
            result.Warn($"More servers do not always help here: {found.Count + 1} servers would miss {missed}.");
        }

        WarnOfLoss(result, targets, options);
        return new(found, result);
    }

    // The count is found for the system as it is written, since no longer run would narrow a fit's uncertainty.
    private static Sizing WithFitErrors(
        QueueSystem system,
        Sizing sizing,
        IReadOnlyList<Target> targets,
        SizeOptions options,
        CancellationToken token
    )
    {
        var found = sizing.Found;
        var own = system.WithServers(found.Count);
        own.WithFitErrors(sizing.Result);
        foreach (var (offset, trial) in ((Trial?[])[found.OneFewer, found.Chosen, found.OneMore]).Index())
        {
            if (trial?.Result is QueueResult result && result != sizing.Result)
            {
                system.WithServers(found.Count - 1 + offset).WithFitErrors(result);
            }
        }

        var range = FittedRange.Find(own, sizing.Result, targets, options, token);
        if (range is null)
        {
            sizing.Result.Warn(
                "Within the fit's uncertainty the services alone may miss a target, so no count is sure to meet it."
            );
        }

        return new(found, sizing.Result) { Range = range };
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
