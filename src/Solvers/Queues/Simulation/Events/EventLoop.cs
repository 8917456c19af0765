using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Where requests are served: one <see cref="Station{TTime, TServers}"/>, or a <see cref="BalancedFleet"/> of replicas.
/// Structs implement it, so that its calls are inlined.
/// </summary>
internal interface IStation<TTime>
{
    /// <summary>How many requests it holds a record of.</summary>
    int Held { get; }

    /// <summary>Lets everything happen that is due by <paramref name="now"/>.</summary>
    void RunUntil<TClients>(TTime now, ref TClients clients)
        where TClients : struct, IClients<TTime>;

    /// <summary>Starts, queues or refuses a request, and gives the congestion that it found: -1 for none.</summary>
    int Admit<TClients>(in Request<TTime> request, ref TClients clients)
        where TClients : struct, IClients<TTime>;

    /// <summary>Moves the times of those that it holds back by <paramref name="shift"/>.</summary>
    void Rebase(TTime shift);

    /// <summary>Puts a request in place before the run starts.</summary>
    void Preload(in Request<TTime> request);
}

/// <summary>
/// The general simulator of queues. Its caller supplies the arrivals, drawn or from a log. Its station has the routing,
/// the discipline and the speed, and changes to those may be scheduled on its clock.
/// </summary>
internal sealed class EventLoop<TTime, TStation>(TStation station)
    where TTime : struct, INumber<TTime>, IMinMaxValue<TTime>
    where TStation : struct, IStation<TTime>
{
    private PriorityQueue<Action, TTime> changes = new();

    public int Held => station.Held;

    /// <summary>When a scheduled change is next due; the greatest time if none is.</summary>
    public TTime NextChange => changes.TryPeek(out _, out var time) ? time : TTime.MaxValue;

    /// <summary>Runs <paramref name="change"/> at that time, before any request that arrives then.</summary>
    public void Schedule(TTime time, Action change) => changes.Enqueue(change, time);

    /// <inheritdoc cref="IStation{TTime}.Preload"/>
    public void Preload(in Request<TTime> request) => station.Preload(request);

    /// <inheritdoc cref="IStation{TTime}.Admit"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Arrive<TClients>(in Request<TTime> request, ref TClients clients)
        where TClients : struct, IClients<TTime>
    {
        if (changes.Count > 0)
        {
            ApplyChanges(request.Arrived, ref clients);
        }

        station.RunUntil(request.Arrived, ref clients);
        return station.Admit(request, ref clients);
    }

    /// <summary>Goes on with no more arrivals. By the greatest time, every request's fate is known.</summary>
    public void RunUntil<TClients>(TTime now, ref TClients clients)
        where TClients : struct, IClients<TTime>
    {
        ApplyChanges(now, ref clients);
        station.RunUntil(now, ref clients);
    }

    /// <summary>
    /// Moves the requests' times, and those of the changes to come, back by <paramref name="shift"/>.
    /// </summary>
    public void Rebase(TTime shift)
    {
        station.Rebase(shift);
        changes = new(changes.UnorderedItems.Select(item => (item.Element, item.Priority - shift)));
    }

    private void ApplyChanges<TClients>(TTime now, ref TClients clients)
        where TClients : struct, IClients<TTime>
    {
        while (changes.TryPeek(out _, out var time) && time <= now)
        {
            station.RunUntil(time, ref clients);
            changes.Dequeue()();
        }
    }
}
