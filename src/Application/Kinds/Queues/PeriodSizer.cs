using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>Sizes a queue that has periods, a backlog or retries.</summary>
internal static class PeriodSizer
{
    private const string Replicas = SizeRequest.ReplicasGoal;

    /// <summary>Null for a queue that has none of those.</summary>
    public static Answer? Size(QueueKind kind, Node root, SizeRequest request, CancellationToken token)
    {
        if (request.IsConstant && root["periods"] is null)
        {
            throw new InputException("--constant", "the system has no periods; leave it out");
        }

        if (root["periods"] is null && !(root["classes"]?.Children ?? [root]).Any(QueueReader.HasTimeField))
        {
            return null;
        }

        if (request.FindsLoad)
        {
            throw new InputException(
                SizeRequest.FindOption,
                "the most load is not found for periods, a backlog or retries; use sweep"
            );
        }

        if (request.Outage is not { Zones: null, Spare: 0 })
        {
            throw new InputException(
                request.Outage.Zones is null ? SizeRequest.SpareOption : SizeRequest.ZonesOption,
                "it is for a steady state, not for periods, a backlog or retries; add the spare replicas to the answer"
            );
        }

        string field = request.Find ?? (root[Replicas] is null ? CountGoal.ServersField : Replicas);
        return root["periods"] is not null
            ? ByPeriod(kind, root, field, request, token)
            : new CountGoal(
                field,
                new(1, 0, Uneven: false)
                {
                    Noun = field[..^1],
                    Most = field == Replicas ? Limits.Replicas : Limits.Servers,
                }
            ).Find(root, request, token);
    }

    private static PeriodsAnswer ByPeriod(
        QueueKind kind,
        Node root,
        string field,
        SizeRequest request,
        CancellationToken token
    )
    {
        string? name = SystemTree.TakeName(root);
        if (field != Replicas)
        {
            Override.Parse($"{field}={Limits.Servers - 1}").ApplyTo(root);
        }

        var scale = new TimeScale(root);
        var system = ((LoadedQueue)kind.Read(root, scale)).System;
        TargetText[] draining = [.. request.Targets.Where(text => text.IsOnDraining && system.Has(Traits.Backlog))];
        PathTarget[] drainTargets = [.. draining.Select(text => text.ResolveByPath(scale))];
        request = request with { Targets = [.. request.Targets.Except(draining)] };
        Target[] targets =
        [
            .. request.Targets.Select(text => text.Resolve([.. system.Classes.Select(c => c.Name)], scale)),
        ];
        Array.ForEach(targets, target => Feasibility.RequireInputs(system, target));
        var options = request.OptionsIn(scale.Unit);
        var planner = new PeriodPlanner(system.AskingFor(targets), targets, field == Replicas, options, token)
        {
            DrainTargets = drainTargets,
        };

        // With no target for each period, nothing would tell their counts apart.
        var sizing = request.IsConstant || targets.Length == 0 ? planner.Constant() : planner.ByPeriod();
        int?[] steady = [.. system.Periods.Select((_, p) => targets.Length == 0 ? null : planner.SteadyCount(p))];
        var sized = new QueueAnswer(sizing.System, sizing.Result, scale.Unit, options.LossLimit)
        {
            Nouns = Nouns.OfQueue(root),
            InfersMeans = QueueAssumption.InfersMeans(root),
        };
        return new(name, request, targets, field, sizing, steady, sized, scale.Unit) { DrainTargets = drainTargets };
    }
}
