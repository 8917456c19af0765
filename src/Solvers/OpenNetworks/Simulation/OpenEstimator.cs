namespace Surrogate.Solvers;

/// <summary>Turns an open network's batches into a result with intervals.</summary>
internal sealed class OpenEstimator(OpenModel model, Experiment<EventTally> experiment)
{
    // A node that may be unstable is taken to be so if its servers were hardly ever free.
    private const double Saturated = 0.9995;

    private readonly OpenNetwork network = model.Network;

    public OpenModel Model => model;

    public EventEstimator Sums { get; } = new(model.Layout, experiment) { Levels = model.Network.ResponsePercentiles };

    /// <summary>That of the widest interval of a class's mean response or asked percentile.</summary>
    public double Reach =>
        model.Classes.Max(places =>
            places.Responses.Start is var count && Sums.Total(count) >= 100
                ? Math.Max(
                    Sums.Positive(Sums.Ratio(count + 1, count)).Reach,
                    Sums.ReachOfPercentiles(places.Responses, network.Percentiles)
                )
                : double.PositiveInfinity
        );

    public static InputException Overflowed(OpenNetwork network, int node, double load) =>
        network.Unstable(
            node,
            Math.Round(Math.Max(1, load), 2),
            " in a simulation" + (network.HasBlocking ? ", with the time that it is blocked" : "")
        );

    public void RequireSettled()
    {
        foreach (int i in network.Used.Where(i => model.MayOverflow[i]))
        {
            var places = model.Nodes[i];
            if (Sums.Total(places.Taken) > Saturated * network.Nodes[i].Servers * Sums.Total(TallyLayout.Duration))
            {
                throw Overflowed(
                    network,
                    i,
                    Sums.Total(places.ArrivalGaps.Start) / Math.Max(1, Sums.Total(places.Visits.Start))
                );
            }
        }
    }

    public OpenNetworkResult ToResult()
    {
        var result = new OpenNetworkResult(network, Methods.Simulation)
        {
            CustomersNeeded = experiment.Needed,
            CustomersSimulated = experiment.Customers,
        };
        var stops = model.Stops.ToLookup(stop => stop.Node);
        bool blocking = network.HasBlocking;
        for (int i = 0; i < network.Nodes.Count; i++)
        {
            SetNode(result.Nodes[i], i, [.. stops[i]], blocking);
        }

        for (int k = 0; k < network.Classes.Count; k++)
        {
            long completed = SetClasses(result.Classes[k], [k]);
            if (completed < 1000)
            {
                result.Warn(
                    completed == 0
                        ? $"No request of {network.Describe(k)} completed its route in this run, "
                            + $"so it has no response time."
                        : $"Only {completed} requests of {network.Describe(k)} completed their route in this run, "
                            + $"so its figures are rough."
                );
            }
        }

        SetClasses(result.Overall, [.. Enumerable.Range(0, network.Classes.Count)]);
        result.WarnOfUnvisited();
        if (blocking && BlockingLoop() is { } node)
        {
            result.Warn(
                $"Node '{node.Name}' is on a loop of nodes that block. This run met no deadlock, "
                    + $"but a longer one would."
            );
        }

        return result;
    }

    private OpenNode? BlockingLoop()
    {
        var waits = network.Links.With(
            (from, hop) => hop.To != from && network.Nodes[hop.To].Blocks ? hop.Probability : 0
        );
        var places = waits.Downstream(network.Used).Index().ToDictionary(one => one.Item, one => one.Index);
        return network
            .Used.Where(i => Array.Exists(waits[i], hop => places[hop.To] < places[i]))
            .Select(i => network.Nodes[i])
            .FirstOrDefault();
    }

    private void SetNode(OpenNodeMetrics metrics, int i, OpenStop[] stops, bool blocking)
    {
        var node = network.Nodes[i];
        var places = model.Nodes[i];
        int[] arrivals = [places.ArrivalGaps.Start];
        if (network.Shielded[i])
        {
            metrics.Set(FieldNames.ArrivalRate, Sums.Positive(Sums.PerTime(arrivals)));
        }
        else
        {
            metrics.Set(FieldNames.ArrivalRate, stops.Sum(stop => network.Routes[stop.Class].Offered[i]));
        }

        SetScv(metrics, OpenNodeMetrics.ArrivalScvField, places.ArrivalGaps);
        SetScv(metrics, OpenNodeMetrics.DepartureScvField, places.DepartureGaps);
        bool canBeBlocked = network.Links[i].Any(hop => network.Nodes[hop.To].Blocks);
        if (node.Servers is { } servers && (network.Shielded[i] || canBeBlocked))
        {
            metrics.Set(FieldNames.Utilization, Sums.Probability(Sums.PerTime(places.Taken) / servers));
        }
        else
        {
            metrics.Set(
                FieldNames.Utilization,
                network.OfferedLoad(i),
                new(network.OfferedLoad(i), network.OfferedLoad(i))
            );
        }

        if (blocking)
        {
            var blocked = node.Servers is { } count ? Sums.PerTime(places.Blocked) / count : 0;
            metrics.Set(OpenNodeMetrics.BlockedField, Sums.Probability(blocked, canBeBlocked));
        }

        metrics.Set(
            FieldNames.MeanWait,
            Sums.Positive(Sums.Ratio([.. stops.Select(s => s.Wait)], [.. stops.Select(s => s.Started)]))
        );
        metrics.SetMoments(Sums.Times(places.Visits));
        metrics.Set(FieldNames.MeanInSystem, Sums.Positive(Sums.PerTime(places.Present)));
        bool canLose = node.Buffer is not null && (!node.Blocks || stops.Any(stop => stop.Gaps is not null));
        var loss =
            canLose && Sums.Total(arrivals[0]) > 0 ? Sums.Share([.. stops.Select(stop => stop.Lost)], arrivals) : 0;
        metrics.Set(FieldNames.LossProbability, Sums.Probability(loss, canLose));
    }

    private void SetScv(OpenNodeMetrics metrics, string field, TimeSlot gaps)
    {
        var mean = Sums.Ratio(gaps.Start + 1, gaps.Start);
        var (value, (low, high)) = Sums.Positive(Sums.Ratio(gaps.Start + 2, gaps.Start) / (mean * mean));
        metrics.Set(field, Math.Max(0, value - 1), new(Math.Max(0, low - 1), Math.Max(0, high - 1)));
    }

    private long SetClasses(OpenClassMetrics metrics, int[] classes)
    {
        int[] lost = [.. classes.Select(k => model.Classes[k].Lost)];
        TimeSlot[] responses = [.. classes.Select(k => model.Classes[k].Responses)];
        bool canLose = classes
            .Select(k => network.Routes[k])
            .Any(route =>
                route.Stops.Any(i =>
                    network.Nodes[i].Buffer is not null && (!network.Nodes[i].Blocks || route.Entering[i] > 0)
                )
            );
        var loss = Sums.Probability(
            lost.Sum(Sums.Total) > 0 ? Sums.Share(lost, [.. lost, .. responses.Select(r => r.Start)]) : 0,
            canLose
        );
        double rate = classes.Sum(k => network.Routes[k].Rate);
        metrics.Set(
            FieldNames.Throughput,
            rate * (1 - loss.Value),
            new(rate * (1 - loss.Interval.High), rate * (1 - loss.Interval.Low))
        );
        metrics.Set(FieldNames.LossProbability, loss);
        var times = Sums.Times(responses);
        metrics.SetMoments(times);
        metrics.SetPercentiles(network.ResponsePercentiles, times, network.ResponseLimit);
        return times?.Count ?? 0;
    }
}
