using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>Sizes a queue from its file, which may give no servers, and no arrivals for some classes or all.</summary>
internal static class QueueSizer
{
    public static Answer Size(QueueKind kind, Node root, SizeRequest request, CancellationToken token)
    {
        foreach (var target in request.Targets)
        {
            target.RequireQueueFigure();
        }

        string? name = SystemTree.TakeName(root);
        Node[] classes = root["classes"] is { Kind: NodeKind.List, Children.Count: > 0 } list
            ? [.. list.Children]
            : [root];
        if (Array.TrueForAll(classes, QueueReader.HasNoArrivals))
        {
            return new NoArrivalsAnswer(name, request);
        }

        string?[] names = Array.ConvertAll(classes, each => each["name"]?.AsText());
        int[] kept = [.. Enumerable.Range(0, classes.Length).Where(k => !QueueReader.HasNoArrivals(classes[k]))];
        if (kept.Length < classes.Length)
        {
            var shorter = root["classes"]!.ReplaceWith(new(NodeKind.List, root.Line));
            Array.ForEach(kept, k => shorter.Add(null, classes[k]));
        }

        // The search sets its own count. The most servers keep any load within the limit.
        if (!request.FindsLoad)
        {
            var (field, most) = request.FindsReplicas
                ? (SizeRequest.ReplicasGoal, Limits.Replicas)
                : (CountGoal.ServersField, Limits.Servers);
            new Override([new(field)], new(NodeKind.Number, root.Line) { Number = most }).ApplyTo(root);
        }

        var scale = new TimeScale(root);
        var system = ((LoadedQueue)kind.Read(root, scale)).System;
        var modelled = request.Options.Predictor.Template is { } model
            ? new ModelledQueues(model, root, system, scale.Unit)
            : null;
        system = system.With(fleet: request.Judged(system.Fleet));
        Target?[] targets =
        [
            .. request.Targets.Select(text => Among(kept, text.Resolve(names, scale), text.ClassAmong(names))),
        ];
        Target[] active = [.. targets.OfType<Target>()];
        if (active.Length == 0)
        {
            throw new InputException(
                "",
                "every target is on a class that has no arrivals; add one on the others, or on all together"
            );
        }

        var options = request.OptionsIn(scale.Unit) with { OwnModel = modelled is null ? null : modelled.Estimate };
        Answer Wrap(QueueSystem sized, QueueResult result)
        {
            foreach (int k in Enumerable.Range(0, classes.Length).Except(kept))
            {
                result.Warn(
                    $"Class {(names[k] is { } own ? Wording.Quote(own) : k)} has no arrivals, and is left out."
                );
            }

            return (Answer?)modelled?.AnswerFor(sized, result)
                ?? new QueueAnswer(sized, result, scale.Unit, options.LossLimit)
                {
                    Nouns = Nouns.OfQueue(root),
                    InfersMeans = QueueAssumption.InfersMeans(root),
                };
        }

        if (request.FindsLoad)
        {
            var headroom = Planner.MostLoad(system, active, options, token);
            var loaded = Wrap(system.WithRatesTimes(headroom.LoadFactor), headroom.Result);
            return new HeadroomAnswer(name, request, targets, system, headroom, loaded, scale.Unit)
            {
                ErlangC = ErlangC.MostLoad(system, active),
            };
        }

        if (request.FindsReplicas)
        {
            var fleet = Planner.FewestReplicas(system, active, request.Outage, options, token);
            return new ReplicasAnswer(
                name,
                request,
                targets,
                fleet,
                (count, result) => Wrap(system.WithReplicas(count), result),
                scale.Unit
            )
            {
                Balancer = system.Fleet.Balancer,
            };
        }

        var sizing = Planner.FewestServers(system, active, options, token);
        return new ServersAnswer(
            name,
            request,
            targets,
            sizing,
            Wrap(system.WithServers(sizing.Servers), sizing.Result),
            scale.Unit
        )
        {
            Fleet = system.Fleet,
            ErlangC = ErlangC.FewestServers(system, active),
        };
    }

    // The target as it reads once the classes with no arrivals are gone; null if its own is one of them.
    private static Target? Among(int[] kept, Target target, int? k) =>
        (k is null ? 0 : Array.IndexOf(kept, k.Value)) switch
        {
            < 0 => null,
            var index when target.Figure.ClassIndex is not null => new(
                target.Figure with
                {
                    ClassIndex = index,
                },
                target.IsCeiling,
                target.IsStrict,
                target.Limit
            )
            {
                Text = target.Text,
            },
            _ => target,
        };
}
