using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>Sizes a queue by replaying a log.</summary>
internal static class TraceSizer
{
    public static Answer Size(LoadedTrace trace, SizeRequest request, CancellationToken token)
    {
        string?[] names = [.. trace.Requests.Classes.Select(each => each.Name)];
        Target[] targets = [.. request.Targets.Select(text => text.Resolve(names, LoadedTrace.Seconds()))];
        var queue = request.FindsLoad ? trace.RequireServers() : trace.Queue;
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

        var sizing = planner.FewestServers(request.Confidence);
        var sized = trace.Wrap(planner.Averages.WithServers(sizing.Servers), sizing.Result, options);
        return new ServersAnswer(queue.Name, request, targets, sizing, sized, trace.Unit)
        {
            ErlangC = trace.Requests.Rate > 0 ? ErlangC.FewestServers(planner.Averages, targets) : null,
        };
    }
}
