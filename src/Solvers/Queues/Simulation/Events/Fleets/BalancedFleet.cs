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
    private readonly Router router;
    private readonly EarliestTree events;

    public BalancedFleet(FleetLayout layout, ScalarRandom random)
    {
        var fleet = layout.Fleet;
        int sharing = fleet.Balancer == Balancer.Shared ? fleet.Replicas : 1;
        stations =
        [
            .. Enumerable.Range(0, fleet.Replicas / sharing).Select(_ => new SharingStation(layout, sharing, random)),
        ];
        router = Router.For(fleet.Balancer, stations.Length, random);
        events = new(stations.Length);
    }

    public int Held => stations.Sum(station => station.Present);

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
        int chosen = router.Choose();
        int found = stations[chosen].Present;
        stations[chosen].Admit(request, ref clients);
        Note(chosen);
        return found - 1;
    }

    /// <summary>Starts the request where the router sends it, if there is a free thread.</summary>
    public void Preload(in Request<double> request)
    {
        int chosen = router.Choose();
        if (stations[chosen].HasFreeThread)
        {
            stations[chosen].Start(request);
            Note(chosen);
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
        router.Note(place, stations[place].Present);
    }
}
