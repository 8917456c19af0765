namespace Surrogate.Solvers;

/// <summary>One run of a closed network. Each node has one event: the next end of a service there.</summary>
internal sealed class ClosedReplication : IReplication<EventTally>
{
    private readonly ClosedPlan plan;
    private readonly ScalarRandom random;
    private readonly Calendar calendar = new();
    private readonly Stop[] stops;
    private readonly Station[] stations;
    private readonly SharedServer[] servers;
    private readonly TimeStream[] services;
    private readonly Gauge[] atStops;
    private readonly Gauge[] atNodes;
    private readonly Gauge[] taken;
    private readonly Gauge[] inRegions;
    private readonly Speeds[] regionSpeeds;
    private readonly Station[][] regionStations;

    public ClosedReplication(ClosedPlan plan, ScalarRandom random)
    {
        this.plan = plan;
        this.random = random;
        stops = plan.Model.Stops;
        stations = plan.Model.Stations;
        servers = Array.ConvertAll(stations, station => new SharedServer(station));
        services = Array.ConvertAll(stops, stop => new TimeStream(stop.Service, random));
        atStops = [.. stops.Select((_, s) => new Gauge(plan.Numbers + s))];
        taken = Array.ConvertAll(stations, station => new Gauge(plan.Taken + station.Index));
        atNodes = Array.ConvertAll(plan.Nodes, places => places.NewGauge());
        inRegions = Array.ConvertAll(plan.Regions, places => places.NewGauge());
        regionSpeeds = Array.ConvertAll(stations, plan.Model.RegionSpeeds);
        var byRegion = stations.ToLookup(station => station.Region);
        regionStations = [.. inRegions.Select((_, g) => byRegion[g].ToArray())];

        // In a random order, and part of the way through their services, so that constant times do not run in step.
        int[] starts = [.. plan.Starts];
        double[] unused = plan.NewTally().Sums;
        for (int i = 0; i < starts.Length; i++)
        {
            int other = i + (int)(random.Bits() % (ulong)(starts.Length - i));
            int stop = starts[other];
            starts[other] = starts[i];
            Count(stop, 1, unused);
            if (servers[stops[stop].Node].Enter(stop))
            {
                servers[stops[stop].Node].Begin(stop, services[stop].Residual());
            }
        }

        Array.ForEach(stations, Reschedule);
    }

    public double Advance(int customers, EventTally tally)
    {
        double[] sums = tally.Sums;
        double congestion = 0;
        for (int i = 0; i < customers; i++)
        {
            var from = stations[calendar.Next()];
            double present = atNodes[from.Index].Value;
            congestion += from.IsDelay ? 0 : present * present;
            int stop = servers[from.Index].Finish(calendar.Now, out int next);
            int onward = plan.Routes[stop].Draw(random);
            sums[plan.Completions + stop]++;
            if (next >= 0)
            {
                servers[from.Index].Begin(next, services[next].Next());
            }

            var to = stations[stops[onward].Node];
            servers[to.Index].CatchUp(calendar.Now);
            if (servers[to.Index].Enter(onward))
            {
                servers[to.Index].Begin(onward, services[onward].Next());
            }

            Count(stop, -1, sums);
            Count(onward, 1, sums);
            Reschedule(from);
            Reschedule(to);
            if (from.Region != to.Region)
            {
                Retime(from, -1);
                Retime(to, 1);
            }
        }

        Close(sums);
        return congestion;
    }

    private void Count(int stop, int change, double[] sums)
    {
        var station = stations[stops[stop].Node];
        double now = calendar.Now;
        int before = atNodes[station.Index].Value;
        atStops[stop].Add(change, now, sums);
        atNodes[station.Index].Add(change, now, sums);
        if (Math.Max(before, before + change) <= station.Node.Servers)
        {
            taken[station.Index].Add(change, now, sums);
        }

        if (station.Region >= 0)
        {
            inRegions[station.Region].Add(change, now, sums);
        }
    }

    private void Reschedule(Station station)
    {
        int l = station.Index;
        if (atNodes[l].Value is > 0 and var present)
        {
            double factor = station.Region < 0 ? 1 : regionSpeeds[l][inRegions[station.Region].Value];
            calendar.Schedule(l, servers[l].Serve(station.Speeds[present] * factor));
        }
        else
        {
            servers[l].Idle();
        }
    }

    // The rest of a region feels a customer's coming or going, if that changes its speed.
    private void Retime(Station changed, int change)
    {
        if (
            changed.Region < 0
            || inRegions[changed.Region].Value is var count
                && (
                    count == 0
                    || count == change
                    || regionSpeeds[changed.Index][count] == regionSpeeds[changed.Index][count - change]
                )
        )
        {
            return;
        }

        foreach (var station in regionStations[changed.Region])
        {
            servers[station.Index].CatchUp(calendar.Now);
            Reschedule(station);
        }
    }

    private void Close(double[] sums)
    {
        double now = calendar.Now;
        foreach (var gauges in (ReadOnlySpan<Gauge[]>)[atStops, atNodes, taken, inRegions])
        {
            foreach (ref var gauge in gauges.AsSpan())
            {
                gauge.Flush(now, sums);
                gauge.Rewind(now);
            }
        }

        Array.ForEach(servers, server => server.Rewind(now));
        sums[TallyLayout.Duration] += now;
        calendar.Rewind();
    }
}
