namespace Surrogate.Planning;

/// <summary>Finds a fleet's replicas: first the fewest that must survive, and from those the count to run.</summary>
/// <param name="targets">At least one.</param>
/// <param name="outage">What may be lost.</param>
/// <param name="options">How to search.</param>
internal sealed class ReplicaSizer(IReadOnlyList<Target> targets, Outage outage, SizeOptions options)
{
    public const string Goal = "number of replicas";

    // The shared line is only a comparison, so its close calls get no longer runs than this.
    private const long LongestComparison = 2 * Assessor.FirstRun;

    /// <summary>Adds what every search for replicas shares to a span of survivors.</summary>
    public CountSpan Span(Fleet fleet, int least, double offered, bool uneven) =>
        new(least, offered, uneven)
        {
            Noun = "replica",
            Most = outage.Survivors(Limits.Replicas),
            ShortensServices = fleet.Speed is not null,
        };

    /// <param name="system">Asking for the targets' percentiles.</param>
    /// <param name="token">Stops the search.</param>
    public FleetSizing Size(QueueSystem system, CancellationToken token)
    {
        QueueCandidate At(QueueSystem fleet, int replicas) => new(fleet.WithReplicas(replicas), targets, options);
        TrialCache Trials(QueueSystem fleet, long longest) =>
            TrialCache.Of(replicas => At(fleet, replicas), new(targets, options, longest, CountSizer.Tie, token));

        var span = Feasibility.ReplicaSpan(system, targets, this);
        long longest = Planner.LongestRun(system.WithReplicas(span.Most), targets, options);
        var trials = Trials(system, longest);
        var found = Planner.DoubtCollapse(
            new CountSizer(span, trials, targets, options.Show).Run(),
            system.WithReplicas
        );
        var shared = system.With(fleet: system.Fleet with { Balancer = Balancer.Shared });
        var sizing = Conclude(
            found,
            span,
            system.Fleet.Balancer == Balancer.Shared ? null : Trials(shared, Math.Min(longest, LongestComparison)),
            replicas =>
                system
                    .WithReplicas(replicas)
                    .WithFitErrors(At(system, replicas).Complete(trials.Settled(replicas), token))
        );
        if (system.Uncertainty is null)
        {
            return sizing;
        }

        var range = FittedRange.Find(system.WithReplicas, span, found, sizing.OutageResult, targets, options, token);
        if (range is null)
        {
            sizing.Result.Warn(FittedRange.NoneIsSure);
        }

        return new(sizing.Replicas, found, sizing.Result, sizing.OutageResult)
        {
            SharedLineReplicas = sizing.SharedLineReplicas,
            IsSharedLineConfirmed = sizing.IsSharedLineConfirmed,
            Range = range is var (low, high) ? (outage.Needed(low), outage.Needed(high)) : null,
        };
    }

    /// <param name="found">The fewest survivors.</param>
    /// <param name="span">Where they were looked for.</param>
    /// <param name="sharedLine">Judges counts behind one line; null where the fleet has one.</param>
    /// <param name="complete">The whole result for a count, asked for once.</param>
    public FleetSizing Conclude(
        CountSizing found,
        CountSpan span,
        TrialCache? sharedLine,
        Func<int, QueueResult> complete
    )
    {
        int replicas = outage.Needed(found.Count);
        var reduced = complete(found.Count);
        var normal = replicas == found.Count ? reduced : complete(replicas);
        Planner.WarnOfCount(found, span, reduced, targets, options);
        if (normal != reduced)
        {
            foreach (string warning in reduced.Warnings.Except(normal.Warnings).ToArray())
            {
                normal.Warn($"In the outage: {warning}");
            }

            if (targets.FirstOrDefault(target => !target.IsMetBy(normal)) is { } missed)
            {
                normal.Warn($"On a normal day, with all {span.Counted(replicas)}, {missed} is missed.");
            }
        }

        int? shared = sharedLine is null ? found.Count : new FewestSearch(span, sharedLine, targets).Run();
        bool IsSure(int count) =>
            sharedLine is null
                ? found.IsConfirmed
                : sharedLine.Settled(count).Verdict == Verdict.Met
                    && (count == span.Least || sharedLine.Settled(count - 1).Verdict == Verdict.Missed);
        return new(replicas, found, normal, reduced)
        {
            SharedLineReplicas = shared is null ? null : outage.Needed(shared.Value),
            IsSharedLineConfirmed = shared is not null && IsSure(shared.Value),
        };
    }
}
