using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// One run. A first-come node fixes a visit's end as it begins, and a join needs only the latest end. So a fragment
/// runs ahead of the clock until it comes to limited servers, or to a fork that may lead to them. Only that arrival is
/// an event.
/// </summary>
internal sealed class ForkJoinRun : IReplication<EventTally>
{
    private const int Arrival = 0;
    private const int NoJoin = -1;

    private readonly ForkJoinModel model;
    private readonly ScalarRandom random;
    private readonly Station[] stations;
    private readonly Calendar calendar = new();
    private readonly SlotPool<Join> joins = new();

    // Fragments that are ahead of the clock. Each is an event, under its number plus 1.
    private readonly SlotPool<Fragment> travelling = new();
    private readonly Stack<(Fragment Fragment, int Copies)> ready = new();
    private double sinceRewind;

    public ForkJoinRun(ForkJoinModel model, ScalarRandom random)
    {
        this.model = model;
        this.random = random;
        stations =
        [
            .. model.Topology.System.Nodes.Select(node => new Station(node.Servers ?? 0, new(node.Service, random))),
        ];
        calendar.Schedule(Arrival, 0);
    }

    [MethodImpl(Kernels.Hot)]
    public double Advance(int customers, EventTally tally)
    {
        var top = model.Scopes[^1]!;
        double[] sums = tally.Sums;
        double before = sums[top.Responses.Start + 1];
        for (int arrived = 0; arrived < customers; )
        {
            int due = calendar.Next();
            if (due == Arrival)
            {
                double unitGap = random.Exponential();
                double gap = unitGap / model.Topology.System.Rate;
                sums[model.GapSurprise] += unitGap - 1;
                sums[TallyLayout.Duration] += gap;
                calendar.Schedule(Arrival, gap);
                Follow(new(model.Scopes.Length - 1, model.First.Draw(random), NoJoin, 0), tally);
                arrived++;
            }
            else
            {
                travelling.Remove(due - 1);
                Follow(travelling[due - 1], tally);
            }
        }

        if ((sinceRewind += customers * model.Cost) > 8 * stations.Length + calendar.Count)
        {
            sinceRewind = -stations.Sum(station => station.Rewind(calendar.Now));
            calendar.Rewind();
        }

        return (sums[top.Responses.Start + 1] - before) * model.Topology.System.Rate;
    }

    // Takes a fragment that is due now, and all that it splits into or sets free, as far as they can go.
    [MethodImpl(Kernels.Hot)]
    private void Follow(Fragment due, EventTally tally)
    {
        Move(due, due.Age, tally);
        while (ready.TryPop(out var group))
        {
            for (int copy = 0; copy < group.Copies; copy++)
            {
                Move(group.Fragment, due.Age, tally);
            }
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Move(Fragment fragment, double ageNow, EventTally tally)
    {
        var (index, place, join, age) = fragment;
        var scope = model.Scopes[index]!;
        double[] sums = tally.Sums;
        while (true)
        {
            int node = scope.Elements[place];
            if (age > ageNow && (node < stations.Length ? stations[node].IsLimited : model.HasQueues))
            {
                calendar.Schedule(1 + travelling.Add(new(index, place, join, age)), age - ageNow);
                return;
            }

            if (node >= stations.Length)
            {
                Split(node - stations.Length, new(index, place, join, age));
                return;
            }

            var station = stations[node];
            double service = station.Service.Next();
            double time = service + (station.IsLimited ? station.Wait(calendar.Now, service) : 0);
            sums[model.NodeSums + 2 * node]++;
            sums[model.NodeSums + 2 * node + 1] += time;
            sums[model.WorkSurprise] += model.Sensitivity[node] * (service - station.Service.Mean);
            age += time;
            while ((place = scope.Next[place].Draw(random)) == Choice.None)
            {
                if (join == NoJoin)
                {
                    tally.Record(scope.Responses, age);
                    return;
                }

                ref var waiting = ref joins[join];
                waiting.Latest = age = Math.Max(age, waiting.Latest);
                if (--waiting.Missing > 0)
                {
                    return;
                }

                tally.Record(scope.Responses, age - waiting.Parent.Age);
                joins.Remove(join);
                (index, place, join, _) = waiting.Parent;
                scope = model.Scopes[index]!;
            }
        }
    }

    // The stack gives the branches back in input order, which is how simultaneous fragments line up at a shared node.
    [MethodImpl(Kernels.Hot)]
    private void Split(int fork, Fragment parent)
    {
        var starts = model.Scopes[fork]!.Starts;
        int join = joins.Add(new() { Parent = parent });
        for (int s = starts.Length - 1; s >= 0; s--)
        {
            ready.Push((new(fork, starts[s].To, join, parent.Age), (int)starts[s].Amount));
            joins[join].Missing += (long)starts[s].Amount;
        }
    }

    /// <summary>
    /// About to enter a place of a scope. Its age counts from its job's arrival, so constant times stay exact.
    /// </summary>
    private readonly record struct Fragment(int Scope, int Place, int Join, double Age);

    private struct Join
    {
        public Fragment Parent;
        public long Missing;
        public double Latest;
    }

    private sealed class Station(int servers, TimeStream service)
    {
        // When each busy server falls free; a lone server needs no heap.
        private PriorityQueue<bool, double>? busy = servers > 1 ? new() : null;
        private double free;

        public bool IsLimited => servers > 0;

        public TimeStream Service => service;

        /// <summary>Takes the server that falls free first, and gives the wait for it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Wait(double now, double duration)
        {
            if (busy is not null)
            {
                free = now;
                if (busy.TryPeek(out _, out double first) && (first <= now || busy.Count == servers))
                {
                    busy.DequeueEnqueue(true, (free = Math.Max(now, first)) + duration);
                }
                else
                {
                    busy.Enqueue(true, now + duration);
                }

                return free - now;
            }

            double start = Math.Max(now, free);
            free = start + duration;
            return start - now;
        }

        /// <summary>
        /// Follows <see cref="Calendar.Rewind"/>, and gives the number of times that it had to change.
        /// </summary>
        public int Rewind(double now)
        {
            free -= now;
            busy = busy is null ? null : new(busy.UnorderedItems.Select(server => (true, server.Priority - now)));
            return busy?.Count ?? 1;
        }
    }
}
