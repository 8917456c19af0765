namespace Surrogate.Solvers;

/// <summary>
/// The states of the busy servers and their moves. Servers are alike, so a state counts how many are in each phase;
/// classes with the same distribution share their phases.
/// </summary>
internal sealed class ServerStates
{
    private readonly Compositions states;
    private readonly int[] lawOfClass;
    private readonly List<Move> phaseMoves = [];
    private readonly List<double> exits = [];
    private readonly List<double> leaving = [];
    private readonly List<(int Phase, double Share)[]> entries = [];
    private readonly SparseRates[] restarts;

    public ServerStates(QueueSystem system)
    {
        var distributions = DistinctServices(system);
        lawOfClass =
        [
            .. system.Classes.Select(c =>
                distributions.FindIndex(distribution => Distribution.AreSame(distribution, c.Service))
            ),
        ];
        foreach (var distribution in distributions)
        {
            AddPhases(distribution.ToPhaseType());
        }

        states = new(exits.Count, system.Servers);
        Full = Within(system.Servers);
        restarts = [.. entries.Select(entry => Restart(system.Servers, entry))];
        Finishing = [.. states.All(system.Servers).Select(counts => Total(counts, exits))];
    }

    /// <summary>The moves while every server is busy.</summary>
    public LocalRates Full { get; }

    /// <summary>For each state with every server busy, the rate at which some service ends.</summary>
    public double[] Finishing { get; }

    public static List<Distribution> DistinctServices(QueueSystem system)
    {
        List<Distribution> distributions = [];
        foreach (var queueClass in system.Classes)
        {
            if (!distributions.Exists(distribution => Distribution.AreSame(distribution, queueClass.Service)))
            {
                distributions.Add(queueClass.Service);
            }
        }

        return distributions;
    }

    /// <summary>With every server busy, a service ends and one of class <paramref name="k"/> takes its place.</summary>
    public SparseRates Restart(int k) => restarts[lawOfClass[k]];

    public LocalRates Within(int busy)
    {
        var moves = Build(
            busy,
            busy,
            (counts, from, found) =>
            {
                foreach (var (phase, next, rate) in phaseMoves)
                {
                    if (counts[phase] > 0)
                    {
                        double total = rate * counts[phase]--;
                        found.Add(new(from, states.Rank(counts, next, 1), total));
                        counts[phase]++;
                    }
                }
            }
        );
        return new(moves, [.. states.All(busy).Select(counts => Total(counts, leaving))]);
    }

    /// <summary>One of <paramref name="busy"/> services ends.</summary>
    public SparseRates End(int busy) =>
        Build(
            busy,
            busy - 1,
            (counts, from, found) =>
            {
                for (int phase = 0; phase < counts.Length; phase++)
                {
                    if (counts[phase] * exits[phase] > 0)
                    {
                        found.Add(new(from, states.Rank(counts, phase, -1), counts[phase] * exits[phase]));
                    }
                }
            }
        );

    /// <summary>
    /// The probabilities with which a service of class <paramref name="k"/> joins <paramref name="busy"/> others.
    /// </summary>
    public SparseRates Start(int busy, int k) =>
        Build(
            busy,
            busy + 1,
            (counts, from, found) =>
            {
                foreach (var (phase, share) in entries[lawOfClass[k]])
                {
                    found.Add(new(from, states.Rank(counts, phase, 1), share));
                }
            }
        );

    private static double Total(int[] counts, List<double> rates)
    {
        double total = 0;
        for (int phase = 0; phase < counts.Length; phase++)
        {
            total += counts[phase] * rates[phase];
        }

        return total;
    }

    private void AddPhases(PhaseType distribution)
    {
        int first = exits.Count;
        entries.Add([
            .. Enumerable
                .Range(0, distribution.PhaseCount)
                .Where(i => distribution.Alpha[i] > 0)
                .Select(i => (first + i, distribution.Alpha[i])),
        ]);
        for (int i = 0; i < distribution.PhaseCount; i++)
        {
            exits.Add(distribution.Exit[i]);
            leaving.Add(distribution.Exit[i]);
            for (int j = 0; j < distribution.PhaseCount; j++)
            {
                if (distribution.S[i, j] > 0)
                {
                    phaseMoves.Add(new(first + i, first + j, distribution.S[i, j]));
                    leaving[^1] += distribution.S[i, j];
                }
            }
        }
    }

    private SparseRates Restart(int busy, (int Phase, double Share)[] entry) =>
        Build(
            busy,
            busy,
            (counts, from, found) =>
            {
                for (int phase = 0; phase < counts.Length; phase++)
                {
                    if (counts[phase] * exits[phase] > 0)
                    {
                        double ending = exits[phase] * counts[phase]--;
                        foreach (var (next, share) in entry)
                        {
                            found.Add(new(from, states.Rank(counts, next, 1), ending * share));
                        }

                        counts[phase]++;
                    }
                }
            }
        );

    private SparseRates Build(int busy, int busyAfter, Action<int[], int, List<Move>> addMoves)
    {
        List<Move> moves = [];
        int from = 0;
        foreach (int[] counts in states.All(busy))
        {
            addMoves(counts, from++, moves);
        }

        return new(from, states.Count(busyAfter), moves);
    }
}
