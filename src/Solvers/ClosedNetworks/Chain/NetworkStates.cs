using System.Runtime.InteropServices;

namespace Surrogate.Solvers;

/// <summary>
/// The states of a closed network and the moves between them. A state holds the customers whose service has begun, by
/// stop and phase; then those who wait, by stop; then, where a line has several classes, their stops in order, line
/// after line.
/// </summary>
internal sealed class NetworkStates
{
    private readonly ClosedModel model;
    private readonly PhaseType[] distributions;
    private readonly int[] firstSlot;
    private readonly int[] lineOf;
    private readonly int[][] lineStops;
    private readonly int waiting;
    private readonly int ordered;

    public NetworkStates(ClosedModel model)
    {
        this.model = model;
        distributions = [.. DistributionsOf(model).Select(distribution => distribution.ToPhaseType())];
        firstSlot = new int[distributions.Length + 1];
        for (int s = 0; s < distributions.Length; s++)
        {
            firstSlot[s + 1] = firstSlot[s] + distributions[s].PhaseCount;
        }

        waiting = firstSlot[^1];
        ordered = firstSlot[^1] + distributions.Length;
        lineStops = Lines(model);
        lineOf = new int[distributions.Length];
        foreach (var (line, stops) in lineStops.Index())
        {
            Array.ForEach(stops, s => lineOf[s] = line);
        }
    }

    public static IEqualityComparer<int[]> Comparer { get; } =
        EqualityComparer<int[]>.Create(
            (a, b) => a.AsSpan().SequenceEqual(b),
            state =>
            {
                var hash = default(HashCode);
                hash.AddBytes(MemoryMarshal.AsBytes(state.AsSpan()));
                return hash.ToHashCode();
            }
        );

    /// <summary>Each stop's distribution; with product form only the mean matters.</summary>
    public static Distribution[] DistributionsOf(ClosedModel model) =>
        model.Obstacle is null
            ? Array.ConvertAll(model.Stops, stop => Distribution.Exponential(stop.Service.Mean))
            : Array.ConvertAll(model.Stops, stop => stop.Service);

    /// <summary>The stops of each priority at each node, the highest first.</summary>
    public static int[][] Lines(ClosedModel model) =>
        [
            .. model.Stations.SelectMany(station =>
                station.Stops.GroupBy(station.Lane).OrderBy(lane => lane.Key).Select(lane => lane.ToArray())
            ),
        ];

    /// <summary>Everybody at the first stop of their chain.</summary>
    public int[] Start()
    {
        int[] state = new int[ordered];
        foreach (var (r, customers) in model.Population.Index())
        {
            int stop = Array.FindIndex(model.Stops, each => each.Chain == r);
            for (int i = 0; i < customers; i++)
            {
                state = Arrivals(state, stop).First().State;
            }
        }

        return state;
    }

    public int NumberAt(int[] state, int stop) => Begun(state, stop) + state[waiting + stop];

    /// <summary>Fills in the number at each node and in each region.</summary>
    public void Count(int[] state, int[] atNodes, int[] inRegions)
    {
        Array.Clear(atNodes);
        Array.Clear(inRegions);
        for (int s = 0; s < distributions.Length; s++)
        {
            var station = model.Stations[model.Stops[s].Node];
            int number = NumberAt(state, s);
            atNodes[station.Index] += number;
            if (station.Region >= 0)
            {
                inRegions[station.Region] += number;
            }
        }
    }

    /// <summary>Each phase that is being worked on, with the rate of work on all its customers together.</summary>
    public IEnumerable<(int Stop, int Phase, double Speed)> Services(int[] state, int[] atNodes, int[] inRegions)
    {
        int served = -1;
        foreach (int[] stops in lineStops)
        {
            var station = model.Stations[model.Stops[stops[0]].Node];
            if (station.Index != served && Begun(state, stops) is > 0 and var sharers)
            {
                served = station.Index;
                double speed = station.Speeds[atNodes[served]] / sharers;
                speed *= station.Region < 0 ? 1 : model.RegionSpeeds(station)[inRegions[station.Region]];
                foreach (int s in stops)
                {
                    for (int slot = firstSlot[s]; slot < firstSlot[s + 1]; slot++)
                    {
                        if (state[slot] > 0)
                        {
                            yield return (s, slot - firstSlot[s], speed * state[slot]);
                        }
                    }
                }
            }
        }
    }

    public double EndingRate(int stop, int phase) => distributions[stop].Exit[phase];

    /// <summary>Where a phase's end can lead, and at what rate for a unit of speed.</summary>
    public IEnumerable<(int[] State, double Rate)> Moves(int[] state, int stop, int phase)
    {
        int[] rest = With(state, firstSlot[stop] + phase, -1);
        for (int next = 0; next < distributions[stop].PhaseCount; next++)
        {
            if (next != phase && distributions[stop].S[phase, next] is > 0 and var rate)
            {
                yield return (With(rest, firstSlot[stop] + next, 1), rate);
            }
        }

        if (EndingRate(stop, phase) is not (> 0 and var ending))
        {
            yield break;
        }

        foreach (var (refilled, chance) in Refills(rest, lineOf[stop]))
        {
            foreach (var hop in model.Network.Routes.Routing[stop])
            {
                foreach (var (arrived, share) in Arrivals(refilled, hop.To))
                {
                    yield return (arrived, ending * chance * hop.Probability * share);
                }
            }
        }
    }

    private static int[] With(int[] state, int place, int change)
    {
        int[] copy = [.. state];
        copy[place] += change;
        return copy;
    }

    private int Begun(int[] state, params ReadOnlySpan<int> stops)
    {
        int count = 0;
        foreach (int s in stops)
        {
            for (int slot = firstSlot[s]; slot < firstSlot[s + 1]; slot++)
            {
                count += state[slot];
            }
        }

        return count;
    }

    private IEnumerable<(int[] State, double Chance)> Beginnings(int[] state, int stop)
    {
        for (int phase = 0; phase < distributions[stop].PhaseCount; phase++)
        {
            if (distributions[stop].Alpha[phase] is > 0 and var chance)
            {
                yield return (With(state, firstSlot[stop] + phase, 1), chance);
            }
        }
    }

    // The first place of the order that belongs to this line or a later one.
    private int Head(int[] state, int line)
    {
        int place = ordered;
        while (place < state.Length && lineOf[state[place]] < line)
        {
            place++;
        }

        return place;
    }

    private IEnumerable<(int[] State, double Chance)> Arrivals(int[] state, int stop)
    {
        int[] stops = lineStops[lineOf[stop]];
        if (model.Stations[model.Stops[stop].Node].Seats is not { } seats || Begun(state, stops) < seats)
        {
            return Beginnings(state, stop);
        }

        int end = Head(state, lineOf[stop] + 1);
        int[] longer = stops.Length == 1 ? [.. state] : [.. state.AsSpan(0, end), stop, .. state.AsSpan(end)];
        longer[waiting + stop]++;
        return [(longer, 1)];
    }

    private IEnumerable<(int[] State, double Chance)> Refills(int[] state, int line)
    {
        if (lineStops[line] is [var only])
        {
            return state[waiting + only] > 0 ? Beginnings(With(state, waiting + only, -1), only) : [(state, 1)];
        }

        int head = Head(state, line);
        return head < state.Length && state[head] is var stop && lineOf[stop] == line
            ? Beginnings(With([.. state.AsSpan(0, head), .. state.AsSpan(head + 1)], waiting + stop, -1), stop)
            : [(state, 1)];
    }
}
