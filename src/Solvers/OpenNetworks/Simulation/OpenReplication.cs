namespace Surrogate.Solvers;

/// <summary>
/// One run of an open network from empty. An event is an entry's next arrival, the next end at a node that shares its
/// servers, or the end of a request's service elsewhere.
/// </summary>
internal sealed class OpenReplication : IReplication<EventTally>
{
    // A node that may be unstable is taken to be so once its line is this long.
    private const int Overflow = 200_000;

    private readonly OpenModel model;
    private readonly ScalarRandom random;
    private readonly OpenStop[] stops;
    private readonly TimeStream[] services;
    private readonly (int Stop, TimeStream Gaps)[] entries;
    private readonly OpenStation[] stations;
    private readonly Calendar calendar = new();
    private readonly SlotPool<Request> requests = new();
    private EventTally tally = null!;
    private double[] sums = [];

    public OpenReplication(OpenModel model, ScalarRandom random)
    {
        this.model = model;
        this.random = random;
        stops = model.Stops;
        services = Array.ConvertAll(stops, stop => new TimeStream(stop.Service, random));
        entries =
        [
            .. stops
                .Index()
                .Where(stop => stop.Item.Gaps is not null)
                .Select(stop => (stop.Index, new TimeStream(stop.Item.Gaps!, random))),
        ];
        stations = [.. model.Network.Nodes.Select((node, i) => new OpenStation(node, model.Nodes[i]))];
        for (int entry = 0; entry < entries.Length; entry++)
        {
            calendar.Schedule(entry, entries[entry].Gaps.Residual());
        }
    }

    private int FirstRequestEvent => entries.Length + stations.Length;

    public double Advance(int customers, EventTally tally)
    {
        this.tally = tally;
        sums = tally.Sums;
        double began = calendar.Now;
        double congestion = 0;
        while (customers > 0)
        {
            int next = calendar.Next();
            if (next < entries.Length)
            {
                customers = customers - 1;
                congestion = congestion + requests.Count;
                Admit(next);
            }
            else if (next >= FirstRequestEvent)
            {
                EndService(next - FirstRequestEvent);
            }
            else
            {
                EndSharedService(next - entries.Length);
            }
        }

        sums[TallyLayout.Duration] += calendar.Now - began;
        for (int i = 0; i < stations.Length; i++)
        {
            var station = stations[i];
            station.Flush(calendar.Now, sums);
            if (station.Line.Waiting > Overflow && model.MayOverflow[i])
            {
                throw OpenEstimator.Overflowed(
                    model.Network,
                    i,
                    station.Entered / (double)(station.Entered - station.Line.Waiting)
                );
            }

            if (station.HeldUp.Count > Overflow && model.Network.OfferedLoad(i) >= 1)
            {
                throw new InputException(
                    $"nodes.{i}",
                    $"node '{station.Name}' is unstable: its load is "
                        + $"{Require.Show(model.Network.OfferedLoad(i))} per server, "
                        + $"and ever more requests are blocked before it"
                )
                {
                    IsInstability = true,
                };
            }
        }

        return congestion;
    }

    private void Admit(int entry)
    {
        var (first, gaps) = entries[entry];
        var stop = stops[first];
        double gap = gaps.Next();
        double surprise = 1 - gap / gaps.Mean;
        calendar.Schedule(entry, gap);
        sums[model.GapSurprise] += surprise * stop.WorkAhead;
        sums[model.GapByQueue] +=
            surprise * stop.Service.Mean * stop.Weight * stop.Slack * stations[stop.Node].Line.Waiting;
        Offer(requests.Add(default), first);
    }

    private void EndSharedService(int node)
    {
        var cores = stations[node].Cores!;
        int id = cores.Finish(calendar.Now);
        requests[id].Visit = Math.Max(requests[id].Visit, calendar.Now - requests[id].Since);
        if (!cores.IsEmpty)
        {
            calendar.Schedule(entries.Length + node, cores.TimeToNextEnd);
        }

        EndService(id);
    }

    private void EndService(int id)
    {
        var stop = stops[requests[id].Stop];
        int next = stop.Next.Draw(random);
        var station = stations[stop.Node];
        sums[model.RouteSurprise] += (next == Choice.None ? 0 : stops[next].WorkAhead) - stop.WorkAfter;
        if (
            next != Choice.None
            && stations[stops[next].Node] is { Blocks: true, IsFull: true } target
            && target != station
        )
        {
            requests[id].Next = next;
            requests[id].Since = calendar.Now;
            Block(id, station, target);
            return;
        }

        Leave(id, station);
        if (next == Choice.None)
        {
            tally.Record(model.Classes[stop.Class].Responses, requests[id].Elapsed);
            requests.Remove(id);
        }
        else if (stops[next].Node == stop.Node)
        {
            tally.Record(station.Places.ArrivalGaps, station.Arrival(calendar.Now));
            Enter(id, next, station);
        }
        else
        {
            Offer(id, next);
        }

        if (station.Blocks)
        {
            Unblock(station);
        }
    }

    private void Offer(int id, int at)
    {
        var stop = stops[at];
        var station = stations[stop.Node];
        sums[stop.Tried]++;
        tally.Record(station.Places.ArrivalGaps, station.Arrival(calendar.Now));
        if (station.IsFull)
        {
            sums[stop.Lost]++;
            sums[model.Classes[stop.Class].Lost]++;
            requests.Remove(id);
        }
        else
        {
            Enter(id, at, station);
        }
    }

    private void Enter(int id, int at, OpenStation station)
    {
        ref var request = ref requests[id];
        request.Stop = at;
        request.Since = calendar.Now;
        station.Entered++;
        station.Present.Add(1, calendar.Now, sums);
        bool findsServer = station.Line.Enter(id);
        if (findsServer)
        {
            station.Taken.Add(1, calendar.Now, sums);
        }

        if (findsServer || station.Cores is not null)
        {
            StartService(id, station);
        }
    }

    // Times are added up from their parts, since a late clock would round a short service away.
    private void StartService(int id, OpenStation station)
    {
        ref var request = ref requests[id];
        var stop = stops[request.Stop];
        double wait = calendar.Now - request.Since;
        double service = services[request.Stop].Next();
        double surprise = (service - stop.Service.Mean) * stop.Weight;
        request.Visit = wait + service;
        sums[stop.Started]++;
        sums[stop.Delayed] += wait > 0 ? 1 : 0;
        sums[stop.Wait] += wait;
        sums[stop.SquaredWait] += wait * wait;
        sums[model.ServiceSurprise] += surprise;
        sums[model.ServiceByQueue] += surprise * stop.Slack * station.Line.Waiting;
        if (station.Cores is { } cores)
        {
            cores.Add(id, service, calendar.Now);
            calendar.Schedule(entries.Length + stop.Node, cores.TimeToNextEnd);
        }
        else
        {
            calendar.Schedule(FirstRequestEvent + id, service);
        }
    }

    private void Leave(int id, OpenStation station)
    {
        ref var request = ref requests[id];
        request.Elapsed += request.Visit;
        tally.Record(station.Places.Visits, request.Visit);
        tally.Record(station.Places.DepartureGaps, station.Departure(calendar.Now));
        station.Present.Add(-1, calendar.Now, sums);
        if (!station.Line.Leave(out int next))
        {
            station.Taken.Add(-1, calendar.Now, sums);
        }
        else if (station.Cores is null)
        {
            StartService(next, station);
        }
    }

    // It is a deadlock when every server that could make room, directly or in turn, is itself blocked.
    private void Block(int id, OpenStation station, OpenStation target)
    {
        target.HeldUp.Enqueue(id);
        station.Awaited[target] = station.Awaited.GetValueOrDefault(target) + 1;
        station.Blocked.Add(1, calendar.Now, sums);
        if (!station.IsStuck || !target.IsStuck)
        {
            return;
        }

        List<OpenStation> knot = [station];
        for (int i = 0; i < knot.Count; i++)
        {
            if (!knot[i].IsStuck)
            {
                return;
            }

            knot.AddRange([.. knot[i].Awaited.Where(wish => wish.Value > 0).Select(wish => wish.Key).Except(knot)]);
        }

        string names = OpenNetwork.Some([.. stations.Where(knot.Contains).Select(stuck => stuck.Name)]);
        throw new InputException(
            "",
            $"blocking ends in a deadlock: the nodes {names} were full, and each of their servers held a request "
                + "that waited for another of them. Let one of them lose requests when it is full, "
                + "or take away its buffer limit"
        )
        {
            IsInstability = true,
        };
    }

    // The place that one request leaves goes to the one that has been blocked longest, whose own place is then free.
    private void Unblock(OpenStation station)
    {
        while (!station.IsFull && station.HeldUp.TryDequeue(out int id))
        {
            var holder = stations[stops[requests[id].Stop].Node];
            holder.Awaited[station]--;
            holder.Blocked.Add(-1, calendar.Now, sums);
            requests[id].Visit += calendar.Now - requests[id].Since;
            Leave(id, holder);
            Offer(id, requests[id].Next);
            station = holder;
        }
    }

    private struct Request
    {
        public int Stop;

        /// <summary>While it is blocked, the stop that it waits for.</summary>
        public int Next;

        /// <summary>When its wait, or its blocking, began.</summary>
        public double Since;

        public double Visit;

        /// <summary>The time of its earlier visits.</summary>
        public double Elapsed;
    }
}
