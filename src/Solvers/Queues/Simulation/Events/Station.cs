using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Servers with a waiting room before them. Starts and departures happen in the order of their times, and before an
/// arrival of the same time, so whoever leaves frees a place at that moment.
/// </summary>
internal sealed class Station<TTime, TServers>(TServers servers, WaitingRoom<TTime> room, int capacity)
    where TTime : struct, INumber<TTime>, IMinMaxValue<TTime>
    where TServers : struct, IServers<TTime>
{
    /// <summary>Stands for the number waiting where an arrival finds a free server.</summary>
    public const int FoundFree = -1;

    public WaitingRoom<TTime> Room => room;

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
                clients.Start(first, free - first.Arrived, isDelayed: true);
                servers.Start(free, first.Service);
            }
        }
    }

    /// <summary>Starts, queues or refuses a request, and gives the number that it found waiting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Admit<TClients>(in Request<TTime> request, ref TClients clients)
        where TClients : struct, IClients<TTime>
    {
        RunUntil(request.Arrived, ref clients);
        if (servers.NextFree <= request.Arrived)
        {
            clients.Start(request, TTime.Zero, isDelayed: false);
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
