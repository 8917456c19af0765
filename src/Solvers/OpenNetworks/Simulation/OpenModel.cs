namespace Surrogate.Solvers;

/// <summary>
/// What all replications of an open network share: its routes as tables, the tally's layout, and its known time scales.
/// </summary>
internal sealed class OpenModel : ISimulationModel<EventTally>
{
    private const double MostVisits = 10_000;
    private const double CostOfVisit = 2;

    // Heavier nodes would drown all others in the controls.
    private const double LeastSlack = 0.02;

    public OpenModel(OpenNetwork network)
    {
        Network = network;
        double visits = network.Routes.Sum(route => route.Offered.Sum()) / network.Rate;
        Cost =
            visits <= MostVisits
                ? CostOfVisit * visits
                : throw new InputException(
                    "",
                    $"a request makes {Require.Show(visits)} visits, and the simulator's limit is {MostVisits}; "
                        + $"use solve"
                );
        ServiceByQueue = Layout.AddControl();
        ServiceSurprise = Layout.AddControl();
        GapByQueue = Layout.AddControl();
        GapSurprise = Layout.AddControl();
        RouteSurprise = Layout.AddControl();
        Nodes = [.. network.Nodes.Select(_ => new NodePlaces(Layout))];
        Classes = [.. network.Routes.Select(route => (Layout.AddSums(), AddResponses(route)))];
        Stops = [.. network.Routes.SelectMany(AddStops)];
        MayOverflow =
        [
            .. network.Nodes.Select(
                (node, i) =>
                    node is { Servers: not null, Buffer: null }
                    && (
                        network.OfferedLoad(i) >= OpenNetwork.FullLoad
                        || network.Links[i].Any(hop => network.Nodes[hop.To].Blocks)
                    )
            ),
        ];
        double[] work =
        [
            .. network.Routes.Select(route => route.Stops.Sum(i => route.Offered[i] * route.Service(i).Mean)),
        ];
        Memory = Stops.Max(stop => StopMemory(stop, work[stop.Class]));
    }

    public OpenNetwork Network { get; }

    public TallyLayout Layout { get; } = new();

    /// <summary>A stop is one class at one node.</summary>
    public OpenStop[] Stops { get; }

    public NodePlaces[] Nodes { get; }

    public (int Lost, TimeSlot Responses)[] Classes { get; }

    /// <summary>
    /// The nodes of which only a run can tell whether they are stable: behind losses, or held up by blocking.
    /// </summary>
    public bool[] MayOverflow { get; }

    /// <summary>
    /// The controls: how much more work each draw brings than was expected, plain or weighted by the queue that it
    /// meets.
    /// </summary>
    public int ServiceSurprise { get; }

    public int ServiceByQueue { get; }

    public int GapSurprise { get; }

    public int GapByQueue { get; }

    public int RouteSurprise { get; }

    public double Memory { get; }

    public double Cost { get; }

    public EventTally NewTally() => Layout.NewTally();

    public IReplication<EventTally> Start(ulong seed) => new OpenReplication(this, new(seed));

    private TimeSlot AddResponses(ClassRoute route) =>
        Layout.AddResponses(
            route.LeastTime(),
            route.Stops.Min(i => route.Service(i).Mean),
            route.Stops.Sum(i => route.Service(i).Mean),
            Network.ResponseLimit
        );

    private IEnumerable<OpenStop> AddStops(ClassRoute route, int k)
    {
        int first = Network.Routes.Take(k).Sum(earlier => earlier.Stops.Length);
        double[] weights = [.. Network.Nodes.Select((node, i) => Math.Pow(Slack(i), -2) / node.Servers ?? 0)];
        double[] ahead = route.Equations.ToGo([
            .. weights.Select((weight, i) => route.Visits[i] ? weight * route.Service(i).Mean : 0),
        ]);
        return route.Stops.Select(i => new OpenStop(
            k,
            i,
            route.Gaps[i],
            route.Service(i),
            Layout.AddSums(OpenStop.Width)
        )
        {
            Next = new(
                route.Routing[i].Select(hop => (first + Array.BinarySearch(route.Stops, hop.To), hop.Probability))
            ),
            Weight = weights[i],
            Slack = Slack(i),
            WorkAhead = ahead[i],
            WorkAfter = route.Routing[i].Sum(hop => hop.Probability * ahead[hop.To]),
        });
    }

    private double Slack(int node) =>
        Math.Max(
            Math.Max(LeastSlack, Math.Abs(1 - Network.OfferedLoad(node))),
            1.0 / (1 + Network.Nodes[node].Buffer) ?? 0
        );

    // In arrivals to the whole network. A stop that adds little to its class's time is left to the pilot.
    private double StopMemory(OpenStop stop, double classWork)
    {
        var route = Network.Routes[stop.Class];
        var node = Network.Nodes[stop.Node];
        var load = Network.OfferedLoad(stop.Node);
        double rate = route.Offered[stop.Node];
        if (rate * stop.Service.Mean / Slack(stop.Node) < KnownMemory.Negligible * classWork)
        {
            return stop.Gaps is ErlangMixture distribution ? KnownMemory.Rarity(distribution) / 2 : 1;
        }

        var (lasting, rarity) = KnownMemory.LongDraws(stop.Service);
        double nodeRate = Network.Visitors[stop.Node].Sum(k => Network.Routes[k].Offered[stop.Node]);
        double queue =
            node.Servers is not { } servers || (Network.Shielded[stop.Node] && node.Buffer is null)
                ? 1
                : KnownMemory.OfQueue(load, stop.Service.Scv + (stop.Gaps?.Scv ?? 1), servers, node.Buffer);
        double filling = load > 1 && node.Buffer is { } places ? places * Math.Min(places, load / (load - 1)) / 5 : 0;
        double bursts = stop.Gaps is { } gaps ? KnownMemory.LongDraws(gaps).Rarity * gaps.Mean / 2 : 0;
        return Network.Rate
            * Math.Max(
                Math.Max(lasting / Math.Max(1, load), Math.Max(queue, filling) / nodeRate),
                Math.Max(rarity / rate / 2, bursts)
            );
    }
}

/// <summary>One class at one node, with its places in the tally.</summary>
internal sealed record OpenStop(int Class, int Node, Distribution? Gaps, Distribution Service, int Started)
{
    public const int Width = 6;

    public int Delayed => Started + 1;

    public int Wait => Started + 2;

    public int SquaredWait => Started + 3;

    /// <summary>Arrivals that could be lost: all but those that come straight back.</summary>
    public int Tried => Started + 4;

    public int Lost => Started + 5;

    /// <summary>The next stop.</summary>
    public required Choice Next { get; init; }

    /// <summary>Roughly how much a unit of work here adds to the congestion.</summary>
    public double Weight { get; init; }

    /// <summary>How far the node is from a load of 1.</summary>
    public double Slack { get; init; }

    /// <summary>The weighted work to be expected from here on.</summary>
    public double WorkAhead { get; init; }

    /// <summary>The same, without this visit.</summary>
    public double WorkAfter { get; init; }
}

/// <summary>A node's places in the tally.</summary>
internal sealed class NodePlaces(TallyLayout layout)
{
    public TimeSlot ArrivalGaps { get; } = layout.AddMoments();

    public TimeSlot DepartureGaps { get; } = layout.AddMoments();

    public TimeSlot Visits { get; } = layout.AddMoments();

    public int Present { get; } = layout.AddSums();

    public int Taken { get; } = layout.AddSums();

    public int Blocked { get; } = layout.AddSums();
}
