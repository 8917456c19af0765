using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>Sizes a queue by replaying a log.</summary>
internal static class TraceSizer
{
    public static Answer Size(LoadedTrace trace, SizeRequest request, CancellationToken token)
    {
        string?[] names = [.. trace.Requests.Classes.Select(each => each.Name)];
        Target[] targets = [.. request.Targets.Select(text => text.Resolve(names, LoadedTrace.Seconds()))];
        var queue = request.FindsLoad || request.FindsReplicas ? trace.RequireServers() : trace.Queue;
        queue = queue with { Fleet = request.Judged(queue.Fleet) };
        var options = request.OptionsIn(trace.Unit);
        var planner = new ReplayPlanner(trace.Requests, queue with { Name = null }, targets, options, token);
        if (request.FindsLoad)
        {
            var headroom = planner.MostLoad();
            var system = planner.Averages.WithServers(queue.Servers);
            var loaded = trace.Wrap(system, headroom.Result, options);
            return new HeadroomAnswer(queue.Name, request, targets, system, headroom, loaded, trace.Unit)
            {
                ErlangC = ErlangC.MostLoad(system, targets),
            };
        }

        if (request.FindsReplicas)
        {
            var fleet = planner.FewestReplicas(request.Outage);
            Answer Wrap(int replicas, QueueResult result) =>
                trace.Wrap(planner.Averages.WithServers(queue.Servers).WithReplicas(replicas), result, options);
            return new ReplicasAnswer(queue.Name, request, targets, fleet, Wrap, trace.Unit)
            {
                Balancer = queue.Fleet.Balancer,
            };
        }

        var sizing = planner.FewestServers(request.Confidence);
        var sized = trace.Wrap(planner.Averages.WithServers(sizing.Servers), sizing.Result, options);
        return new ServersAnswer(queue.Name, request, targets, sizing, sized, trace.Unit)
        {
            Fleet = queue.Fleet,
            ErlangC = trace.Requests.Rate > 0 ? ErlangC.FewestServers(planner.Averages, targets) : null,
        };
    }
}
