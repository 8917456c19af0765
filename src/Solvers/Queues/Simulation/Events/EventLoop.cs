using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>Chooses the station that a request goes to.</summary>
internal interface IRouter<TTime>
{
    int Choose(in Request<TTime> request);
}

/// <summary>
/// The general simulator of queues. Its caller supplies the arrivals, drawn or from a log. A router sends each to a
/// station, whose waiting room is the discipline and whose servers are the speed. Changes may be scheduled on its
/// clock. A station catches up only when a request or a change comes, so idle ones cost nothing.
/// </summary>
/// <param name="stations">At least one.</param>
/// <param name="router">Null sends every request to the first.</param>
internal sealed class EventLoop<TTime, TServers>(Station<TTime, TServers>[] stations, IRouter<TTime>? router = null)
    where TTime : struct, INumber<TTime>, IMinMaxValue<TTime>
    where TServers : struct, IServers<TTime>
{
    private PriorityQueue<Action, TTime> changes = new();

    public int Waiting => stations.Sum(station => station.Room.Count);

    /// <summary>Runs <paramref name="change"/> at that time, before any request that arrives then.</summary>
    public void Schedule(TTime time, Action change) => changes.Enqueue(change, time);

    /// <summary>Takes the next arrival, and gives the number that it found waiting at its station.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Arrive<TClients>(in Request<TTime> request, ref TClients clients)
        where TClients : struct, IClients<TTime>
    {
        if (changes.Count > 0)
        {
            ApplyChanges(request.Arrived, ref clients);
        }

        return stations[router?.Choose(request) ?? 0].Admit(request, ref clients);
    }

    /// <summary>Goes on with no more arrivals until nobody waits.</summary>
    public void Drain<TClients>(ref TClients clients)
        where TClients : struct, IClients<TTime>
    {
        ApplyChanges(TTime.MaxValue, ref clients);
        RunStations(TTime.MaxValue, ref clients);
    }

    /// <summary>
    /// Moves the times of those waiting, and of the changes to come, back by <paramref name="shift"/>.
    /// </summary>
    public void Rebase(TTime shift)
    {
        Array.ForEach(stations, station => station.Room.Rebase(shift));
        changes = new(changes.UnorderedItems.Select(item => (item.Element, item.Priority - shift)));
    }

    private void ApplyChanges<TClients>(TTime now, ref TClients clients)
        where TClients : struct, IClients<TTime>
    {
        while (changes.TryPeek(out _, out var time) && time <= now)
        {
            RunStations(time, ref clients);
            changes.Dequeue()();
        }
    }

    private void RunStations<TClients>(TTime now, ref TClients clients)
        where TClients : struct, IClients<TTime>
    {
        foreach (var station in stations)
        {
            station.RunUntil(now, ref clients);
        }
    }
}
