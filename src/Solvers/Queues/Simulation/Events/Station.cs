using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Servers of a fixed speed with a waiting room before them, so a response is known when its service starts. Starts and
/// departures happen in the order of their times, and before an arrival of the same time, so whoever leaves frees a
/// place at that moment.
/// </summary>
internal struct Station<TTime, TServers>(TServers servers, WaitingRoom<TTime> room, int capacity) : IStation<TTime>
    where TTime : struct, INumber<TTime>, IMinMaxValue<TTime>
    where TServers : struct, IServers<TTime>
{
    /// <summary>Stands for the number waiting where an arrival finds a free server.</summary>
    private const int FoundFree = -1;

    public readonly int Held => room.Count;

    public readonly void Rebase(TTime shift) => room.Rebase(shift);

    /// <summary>Puts the request in its line.</summary>
    public readonly void Preload(in Request<TTime> request) => room.Add(request, TTime.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RunUntil<TClients>(TTime now, ref TClients clients)
        where TClients : struct, IClients<TTime>
    {
        while (room.Count > 0)
        {
            var free = servers.NextFree;
            var deadline = room.NextDeadline;
            if (free > now && deadline > now)
            {
                return;
            }

            if (deadline <= free)
            {
                var leaver = room.TakeDue();
                clients.Abandon(leaver, deadline - leaver.Arrived);
            }
            else
            {
                var first = room.TakeFirst();
                var wait = free - first.Arrived;
                clients.Served(first, wait, wait + first.Service);
                servers.Start(free, first.Service);
            }
        }
    }

    /// <returns>The number that it found waiting.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Admit<TClients>(in Request<TTime> request, ref TClients clients)
        where TClients : struct, IClients<TTime>
    {
        if (servers.NextFree <= request.Arrived)
        {
            clients.Served(request, TTime.Zero, request.Service);
            servers.Start(request.Arrived, request.Service);
            return FoundFree;
        }

        int waiting = room.Count;
        if (waiting < capacity && clients.Joins(request, waiting))
        {
            room.Add(request, clients.Deadline(request));
        }
        else
        {
            clients.Refuse(request);
        }

        return waiting;
    }
}
