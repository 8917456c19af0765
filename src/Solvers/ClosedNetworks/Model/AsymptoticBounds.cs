namespace Surrogate.Solvers;

/// <summary>
/// Limits on a chain's throughput and response that need no solver: at best nobody waits until the bottleneck is full,
/// and at worst everybody else is there at each visit.
/// </summary>
internal readonly record struct AsymptoticBounds(Interval Throughput, Interval Response)
{
    public static AsymptoticBounds Of(ClosedModel model, int chain)
    {
        double quickest = 0;
        double slowest = 0;
        double quickestHome = 0;
        double slowestHome = 0;
        double capacity = double.PositiveInfinity;
        foreach (var station in model.Stations.Where(station => station.Demands[chain] > 0))
        {
            double demand = station.Demands[chain];
            double[] factors = [.. model.RegionSpeeds(station).All];
            var (least, most) = SpeedOfOne(station);

            // Nothing limits the wait behind a higher priority, or in a line of other distributions.
            double best = demand / (most * factors.Max());
            double worst = station.Obstacle is null ? demand / (least * factors.Min()) : double.PositiveInfinity;
            if (station.Index == model.Chains[chain].Home && model.ThinksAtHome(chain))
            {
                quickestHome = best;
                slowestHome = worst;
            }
            else
            {
                quickest = quickest + best;
                slowest = slowest + worst;
            }

            capacity = Math.Min(capacity, station.Speeds.All.Max() * factors.Max() / demand);
        }

        int customers = model.Population[chain];
        double highest = Math.Min(capacity, customers / (quickest + quickestHome));
        return new(
            new(customers / (slowest + slowestHome), highest),
            new(Math.Max(quickest, customers / highest - slowestHome), slowest)
        );
    }

    /// <summary>
    /// About how many customers of a chain it takes to fill its bottleneck, and to get past all changes of speed.
    /// </summary>
    public static double Knee(ClosedModel model, int chain)
    {
        Station[] visited = Array.FindAll(model.Stations, station => station.Demands[chain] > 0);
        double cycle = visited.Sum(station =>
            station.Demands[chain] / station.Speeds[1] / model.RegionSpeeds(station)[1]
        );
        double longest = visited.Max(station =>
            station.Demands[chain]
            / model.RegionSpeeds(station).Last
            / (station.Node.Speed?[^1] ?? station.Node.Servers ?? double.PositiveInfinity)
        );
        return (longest > 0 ? cycle / longest : 0)
            + visited.Sum(station => (station.Node.Speed?.Count ?? 0) + model.RegionSpeeds(station).Steps);
    }

    // The slowest and the fastest that one customer's work proceeds.
    private static (double Least, double Most) SpeedOfOne(Station station)
    {
        var speeds = station.Speeds;
        int[] counts = [.. speeds.List is null ? [1] : Enumerable.Range(1, speeds.Steps), station.Visitors];
        return (counts.Min(n => speeds[n] / n), counts.Max(n => speeds[n] / Math.Min(n, station.Seats ?? n)));
    }
}
