namespace Surrogate.Solvers;

/// <summary>
/// Where a tally keeps a count: its integral over time, and the time spent at each of its first values.
/// </summary>
internal readonly record struct CountPlaces(int Area, int Spent, int Values)
{
    public Gauge NewGauge() => new(Area, Spent, Values);
}

/// <summary>
/// What all replications of a closed network share: the tally's layout, the start, and the time scales known
/// beforehand.
/// </summary>
internal sealed class ClosedPlan : ISimulationModel<EventTally>
{
    // Each of 64 batches holds this many doubles at most.
    private const int MostListed = 400_000;

    public ClosedPlan(ClosedModel model, Work work)
    {
        Model = model;
        int stops = model.Stops.Length;
        int regions = model.Network.Regions.Count;
        HasDistributions =
            model.Stations.Sum(station => station.Visitors + 1.0) + regions * (model.Customers + 1.0) <= MostListed;
        Completions = Layout.AddSums(stops);
        Numbers = Layout.AddSums(stops);
        Taken = Layout.AddSums(model.Stations.Length);
        Nodes = Array.ConvertAll(model.Stations, station => AddCount(Math.Max(1, station.Visitors)));
        Regions = [.. model.Network.Regions.Select(_ => AddCount(model.Customers))];
        Routes = [.. Enumerable.Range(0, stops).Select(model.Network.Routes.Routing.ToChoice)];
        Starts = Place(ApproximateMva.Guess(model, work));

        // It takes a cycle of every customer to forget a state, and longer to see a distribution's rare long draws.
        double[] visits = new double[model.Chains.Length];
        Array.ForEach(model.Stops, stop => visits[stop.Chain] += stop.Visits);
        double[] demands = model.Demands(model.Stations);
        Memory = model
            .Stops.Where(stop => stop.Demand > KnownMemory.Negligible * demands[stop.Chain] && !stop.Service.IsConstant)
            .Select(stop => KnownMemory.LongDraws(stop.Service).Rarity * visits[stop.Chain] / stop.Visits / 2)
            .Append(model.Population.Zip(visits, (customers, each) => customers * each).Sum())
            .Max();
        Memory = Math.Min(Memory, Limits.Customers);
        double phaseChanges = model.Stops.Max(stop =>
            stop.Service is PhaseType distribution ? -(distribution.Occupancy * distribution.S.Diagonal()) : 0
        );
        int largestRegion = model.Parts.Select(part => part.Stations.Length).DefaultIfEmpty().Max();
        Cost =
            phaseChanges <= Limits.PhaseChanges
                ? 4 + phaseChanges + (stops + 2 * model.Stations.Length) / 2000.0 + largestRegion / 4.0
                : throw new InputException(
                    "",
                    $"a service's matrices change phase {Require.Show(phaseChanges)} times for each visit, and "
                        + $"the simulator's limit is {Limits.PhaseChanges}; use solve, or give moments"
                );
    }

    public ClosedModel Model { get; }

    public TallyLayout Layout { get; } = new();

    public bool HasDistributions { get; }

    /// <summary>The first of the places of each stop's services.</summary>
    public int Completions { get; }

    /// <summary>The first of the places of each stop's number, integrated over time.</summary>
    public int Numbers { get; }

    /// <summary>The first of the places of each node's taken servers, integrated over time.</summary>
    public int Taken { get; }

    public CountPlaces[] Nodes { get; }

    public CountPlaces[] Regions { get; }

    public Choice[] Routes { get; }

    /// <summary>Each customer's first stop. They start near their mean numbers, which shortens the warm-up.</summary>
    public int[] Starts { get; }

    public double Memory { get; }

    public double Cost { get; }

    public EventTally NewTally() => Layout.NewTally();

    public IReplication<EventTally> Start(ulong seed) => new ClosedReplication(this, new(seed));

    // Without the distribution, it still tells an empty node from a busy one.
    private CountPlaces AddCount(int most)
    {
        int values = HasDistributions ? most + 1 : 2;
        return new(Layout.AddSums(), Layout.AddSums(values), values);
    }

    private int[] Place(double[] means)
    {
        List<int> starts = [];
        foreach (var chain in Model.Network.Routes.StopsOfChain)
        {
            double whole = chain.Sum(s => means[s]);
            double sum = 0;
            int before = starts.Count;
            foreach (int s in chain)
            {
                int placed = before + (int)Math.Round(Model.Population[chain.Key] * (sum += means[s]) / whole);
                starts.AddRange(Enumerable.Repeat(s, placed - starts.Count));
            }
        }

        return [.. starts];
    }
}
