using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// One simulated queue that passes through its timeline again and again: each time from empty, or where the timeline
/// repeats, from where the last pass left it.
/// </summary>
internal sealed class TimelineRun
{
    private const int CheckEvery = 1 << 14;

    private readonly QueueSystem system;
    private readonly Timeline timeline;
    private readonly BalancedFleet fleet;
    private readonly EventLoop<double, BalancedFleet> events;
    private readonly VaryingArrivals arrivals;
    private readonly StageClock clock;
    private readonly RetryingClients clients;
    private readonly TimeStream[][] services;
    private readonly Action[] entries;
    private readonly CancellationToken cancellation;
    private RetryingClients.Calls calls;
    private bool isDraining;
    private long attempts;
    private long rebasedAt;

    public TimelineRun(QueueSystem system, TimeBuckets buckets, ulong seed, CancellationToken cancellation)
    {
        this.system = system;
        this.cancellation = cancellation;
        timeline = system.Timeline;
        var stages = timeline.Stages;

        // Each part has draws of its own, so that another number of servers meets the same requests.
        ScalarRandom Draws(int part) => new(ScalarRandom.Substream(seed, part));
        var largest = system.Fleet with { Replicas = stages.Max(stage => stage.Replicas) };
        fleet = new(new(largest, stages[0].Servers, system.Buffer, system.Ranks), Draws(0));
        events = new(fleet);
        arrivals = new(system, Draws(1));
        clock = new(timeline);
        clients = new(system, clock, buckets, Draws(2));
        calls = new(clients);
        var serviceDraws = Draws(3);
        var streams = stages
            .SelectMany(stage => stage.Services)
            .Distinct()
            .ToDictionary(time => time, time => new TimeStream(time, serviceDraws));
        services = [.. stages.Select(stage => Array.ConvertAll(stage.Services, time => streams[time]))];
        entries = [.. stages.Select((_, p) => (Action)(() => Enter(p)))];
    }

    /// <summary>How many requests are at the servers.</summary>
    public int Present => fleet.Held;

    /// <summary>A pass gives up, and is left as it stands, once a backlog has outlasted so many attempts.</summary>
    public double MostAttempts { get; init; } = double.MaxValue;

    /// <summary>A backlog does not count as drained before this time.</summary>
    public double EarliestDrain { get; init; }

    /// <returns>False if it gave up.</returns>
    public bool Pass(TimelineTally tally)
    {
        clients.Tally = tally;
        var stages = timeline.Stages;
        Enter(0);
        for (int p = 1; p < stages.Length; p++)
        {
            events.Schedule(clock.PassStart + stages[p].Start, entries[p]);
        }

        long firstAttempt = attempts;
        LoadBacklog();
        if (!RunUntil(clock.PassStart + timeline.Length, firstAttempt + MostAttempts, out double end))
        {
            return false;
        }

        tally.Passes++;
        for (int p = 0; p < stages.Length; p++)
        {
            tally.Times[p] += timeline.EndsWhenDrained ? end : stages[p].Length;
        }

        if (timeline.Repeats)
        {
            StartCycleAt(end);
            return true;
        }

        arrivals.SetRates(end, null);
        arrivals.Skip();
        clock.PassEnd = end;
        RunUntil(double.MaxValue, double.MaxValue, out _);
        clock.PassEnd = double.MaxValue;
        return true;
    }

    private void Enter(int p)
    {
        var stage = timeline.Stages[p];
        double now = clock.PassStart + stage.Start;
        clock.Index = p;
        arrivals.SetRates(now, stage.Rates);
        fleet.Resize(now, stage.Servers, stage.Replicas);
    }

    // Higher classes come first, so that they are the ones that start.
    private void LoadBacklog()
    {
        isDraining = clock.IsLoadingBacklog = timeline.Backlog > 0;
        if (isDraining)
        {
            var inOrder = system.Classes.SelectMany(
                (own, k) => Enumerable.Range(0, own.Backlog).Select(i => (Class: k, Place: (i + 0.5) / own.Backlog))
            );
            foreach (
                var (k, _) in system.Classes.Count == 1
                    ? inOrder
                    : inOrder.OrderBy(each => system.Ranks[each.Class] + each.Place)
            )
            {
                Send(clients.NewRequest(k), 0);
            }
        }

        clock.IsLoadingBacklog = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RunUntil(double limit, double mostAttempts, out double end)
    {
        // A retry or the end of a backlog may follow from any of the fleet's events, so those are then taken singly.
        bool retries = system.Has(Traits.Retries);
        for (double now = 0; !(isDraining && attempts > mostAttempts); )
        {
            if (isDraining && now >= EarliestDrain && !fleet.AnyWaits)
            {
                isDraining = false;
                clients.Tally.DrainTimes.Add(now);
                limit = timeline.EndsWhenDrained ? now : limit;
            }

            double other = Math.Min(events.NextChange, retries || isDraining ? fleet.NextEvent : double.MaxValue);
            double due = clients.NextDue;
            now = Math.Min(other, Math.Min(due, arrivals.Next));
            if (now >= limit)
            {
                events.RunUntil(end = limit, ref calls);
                return true;
            }

            if (now == other)
            {
                events.RunUntil(now, ref calls);
            }
            else if ((now == due ? clients.TakeDue() : clients.NewRequest(arrivals.Take())) is { } attempt)
            {
                Send(attempt, now);
            }
        }

        end = limit;
        return false;
    }

    private void Send(int attempt, double now)
    {
        if (++attempts % CheckEvery == 0)
        {
            cancellation.ThrowIfCancellationRequested();
        }

        events.Arrive(clients.Make(attempt, now, services[clock.Index]), ref calls);
    }

    // Now and then the clock is set back, so that times keep their precision.
    private void StartCycleAt(double time)
    {
        clock.PassStart = time;
        if (attempts - rebasedAt > 1 << 18)
        {
            rebasedAt = attempts;
            clock.PassStart = 0;
            events.Rebase(time);
            arrivals.Rebase(time);
            clients.Rebase(time);
        }
    }
}
