using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>What a fleet's stations are made from.</summary>
/// <param name="Fleet">The replicas, the balancer and the speed.</param>
/// <param name="Servers">Each replica's.</param>
/// <param name="Buffer">Each replica's; null for no limit.</param>
/// <param name="Ranks">Each class's line.</param>
internal sealed record FleetLayout(Fleet Fleet, int Servers, int? Buffer, IReadOnlyList<int> Ranks);

/// <summary>
/// A station for each replica behind a router, or one that they all share. An event takes a time that grows with the
/// logarithm of their number.
/// </summary>
internal readonly struct BalancedFleet : IStation<double>
{
    private readonly SharingStation[] stations;
    private readonly Routing routing;
    private readonly EarliestTree events;

    public BalancedFleet(FleetLayout layout, ScalarRandom random)
    {
        var fleet = layout.Fleet;
        int sharing = fleet.Balancer == Balancer.Shared ? fleet.Replicas : 1;
        stations =
        [
            .. Enumerable.Range(0, fleet.Replicas / sharing).Select(_ => new SharingStation(layout, sharing, random)),
        ];
        routing = new(fleet.Balancer, stations.Length, random);
        events = new(stations.Length);
    }

    public int Held => stations.Sum(station => station.Present);

    /// <summary>When a request next ends or leaves; the greatest time if none will.</summary>
    public double NextEvent => stations[events.First].NextEvent;

    /// <summary>
    /// Whether any request waits. It looks first where it last found one, so it is quick while some do.
    /// </summary>
    public bool AnyWaits
    {
        get
        {
            for (int looked = 0; looked < stations.Length && stations[routing.Waiter].Waiting == 0; looked++)
            {
                routing.Waiter = (routing.Waiter + 1) % stations.Length;
            }

            return stations[routing.Waiter].Waiting > 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RunUntil<TClients>(double now, ref TClients clients)
        where TClients : struct, IClients<double>
    {
        for (
            int first = events.First;
            stations[first].NextEvent is < double.MaxValue and var next && next <= now;
            first = events.First
        )
        {
            stations[first].Step(ref clients);
            Note(first);
        }
    }

    /// <returns>One less than the number present at the request's station.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Admit<TClients>(in Request<double> request, ref TClients clients)
        where TClients : struct, IClients<double>
    {
        int chosen = routing.Router.Choose();
        int found = stations[chosen].Present;
        stations[chosen].Admit(request, ref clients);
        Note(chosen);
        return found - 1;
    }

    /// <summary>Starts the request where the router sends it, if there is a free thread.</summary>
    public void Preload(in Request<double> request)
    {
        int chosen = routing.Router.Choose();
        if (stations[chosen].HasFreeThread)
        {
            stations[chosen].Start(request);
            Note(chosen);
        }
    }

    /// <summary>
    /// Changes the servers of each replica, and how many get new requests. The others finish what they have.
    /// </summary>
    public void Resize(double now, int servers, int replicas)
    {
        routing.Use(routing.IsShared ? 1 : replicas);
        for (int place = 0; place < stations.Length; place++)
        {
            stations[place].Resize(now, servers, routing.IsShared ? replicas : 1);
            Note(place);
        }
    }

    public void Rebase(double shift)
    {
        for (int place = 0; place < stations.Length; place++)
        {
            stations[place].Rebase(shift);
            Note(place);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(int place)
    {
        events.Set(place, stations[place].NextEvent);
        if (place < routing.Active)
        {
            routing.Router.Note(place, stations[place].Present);
        }
    }

    // The first so many stations get new requests.
    private sealed class Routing(Balancer balancer, int stations, ScalarRandom random)
    {
        public bool IsShared => balancer == Balancer.Shared;

        public int Waiter { get; set; }

        public int Active { get; private set; } = stations;

        public Router Router { get; private set; } = Router.For(balancer, stations, random);

        public void Use(int count)
        {
            Router = count == Active ? Router : Router.For(balancer, count, random);
            Active = count;
        }
    }
}
