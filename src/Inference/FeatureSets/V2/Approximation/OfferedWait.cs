namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// The wait that an endlessly patient arrival would have in one line, given that it is delayed. Its log density rises
/// with the load that stays for so long, and falls with the capacity that higher lines leave. That is exact in M/M/n+G,
/// gives Cobham's formula where nobody leaves, and the fluid limit in overload.
/// </summary>
internal sealed class OfferedWait
{
    private const int MostNodes = 256;

    // The grid: distances from the mode in widths of the density, and multiples of each mean patience.
    private static readonly double[] Offsets =
    [
        0.03,
        0.1,
        0.2,
        0.35,
        0.5,
        0.7,
        0.9,
        1.15,
        1.4,
        1.7,
        2,
        2.4,
        2.9,
        3.5,
        4.5,
        6,
        8,
        11,
        16,
        40,
    ];
    private static readonly double[] Multiples =
    [
        0.02,
        0.06,
        0.15,
        0.3,
        0.5,
        0.7,
        0.85,
        1,
        1.2,
        1.5,
        2,
        2.7,
        3.5,
        5,
        7,
        10,
        20,
        60,
    ];

    private readonly ScaledQueue queue;
    private readonly int[] members;
    private readonly double[] loads;
    private readonly double admitted;
    private readonly double spare;
    private readonly double[] edges;

    // For each cell between two edges: its probability, its mean, and its log density's rise.
    private readonly double[] masses;
    private readonly double[] centres;
    private readonly double[] rises;

    /// <param name="queue">The system.</param>
    /// <param name="rank">The line.</param>
    /// <param name="admitted">The share of its arrivals that the buffer lets in.</param>
    /// <param name="spare">The share of the servers that higher lines leave.</param>
    /// <param name="variance">Of the work.</param>
    /// <param name="longest">The wait that the buffer allows.</param>
    public OfferedWait(ScaledQueue queue, int rank, double admitted, double spare, double variance, double longest)
    {
        this.queue = queue;
        this.admitted = admitted;
        this.spare = spare;
        members = [.. Enumerable.Range(0, queue.Ranks.Length).Where(k => queue.Ranks[k] == rank)];
        loads = Array.ConvertAll(members, queue.JoinedLoad);
        double steepness = queue.Servers * spare / variance;
        Mode = Drift(0) <= 0 ? 0 : Math.Min(longest, Search(longest, time => Drift(time) <= 0, rounds: 26));
        double right = Search(longest, width => -steepness * width * Drift(Mode + width / 2) >= 1, rounds: 12);
        double left =
            Mode > 0 ? Search(Mode, width => steepness * width * Drift(Mode - width / 2) >= 1, rounds: 12) : 0;
        edges = Grid(left, right, Math.Min(longest, Mode + Offsets[^1] * right));
        masses = new double[edges.Length - 1];
        centres = new double[masses.Length];
        rises = new double[masses.Length];
        double level = 0;
        double top = 0;
        for (int i = 0; i < masses.Length; i++)
        {
            rises[i] = steepness * (edges[i + 1] - edges[i]) * Drift((edges[i] + edges[i + 1]) / 2);
            level += rises[i];
            top = Math.Max(top, level);
        }

        double total = 0;
        level = -top;
        for (int i = 0; i < masses.Length; level += rises[i++])
        {
            double size = Math.Max(Math.Abs(rises[i]), 1e-4);
            double fallen = 1 - Math.Exp(-size);
            double fromPeak = 1 / size - (1 - fallen) / fallen;
            total += masses[i] = Math.Exp(level + Math.Max(0, rises[i])) * (edges[i + 1] - edges[i]) * fallen / size;
            centres[i] = double.Lerp(edges[i], edges[i + 1], rises[i] > 0 ? 1 - fromPeak : fromPeak);
        }

        for (int i = 0; i < masses.Length; i++)
        {
            Mean += (masses[i] /= total) * centres[i];
        }

        LogSlack = Math.Min(Math.Log(spare), -top - Math.Log(total * steepness));
    }

    public double Mode { get; }

    public double Mean { get; }

    /// <summary>The logarithm of the share of the servers that this line and those above it leave.</summary>
    public double LogSlack { get; }

    /// <summary>What becomes of a class's delayed requests: each is served if its patience outlasts the wait.</summary>
    public ClassApproximation Outcome(int k)
    {
        double[] served = new double[masses.Length];
        double stay = 1e-200;
        double leave = 1e-200;
        double wait = 0;
        double waitOfLeavers = 0;
        double patienceUsed = 0;
        double before = 1;
        for (int i = 0; i < masses.Length; i++)
        {
            double staying = queue.Staying(k, centres[i]);
            patienceUsed += (before - staying) * (centres[i] + (i > 0 ? centres[i - 1] : 0)) / 2;
            before = staying;
            stay += served[i] = masses[i] * staying;
            leave += masses[i] * (1 - staying);
            wait += served[i] * centres[i];
            waitOfLeavers += masses[i] * patienceUsed;
        }

        double delay = wait > 1e-190 ? wait / stay : Mean;
        var outcome = new ClassApproximation
        {
            LogDelay = (float)Math.Log(delay),
            AbandonLogit = (float)ClassApproximation.Soften(Math.Log(leave / stay)),
            LogLeaverWait = (float)Math.Log((waitOfLeavers + 1e-9 * delay) / (leave + 1e-9)),
        };
        FindRises(served, stay, outcome.Rises);
        return outcome;
    }

    // The least time up to a limit at which a test passes, found on the scale of logarithms.
    private static double Search(double limit, Func<double, bool> passes, int rounds)
    {
        double low = 1e-9;
        double high = limit;
        for (int round = 0; round < rounds; round++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = passes(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }

    private double Drift(double time)
    {
        double load = 0;
        for (int i = 0; i < members.Length; i++)
        {
            load += loads[i] * queue.Staying(members[i], time);
        }

        return admitted * load - spare;
    }

    private double[] Grid(double left, double right, double end)
    {
        List<double> nodes = new(MostNodes) { 0, Mode, end };
        foreach (double offset in Offsets)
        {
            nodes.Add(Mode + offset * right);
            nodes.Add(Mode - offset * left);
        }

        foreach (int k in members)
        {
            foreach (var part in queue.PatienceParts[k] ?? [])
            {
                nodes.Add(part.Longest);
                foreach (double multiple in Multiples)
                {
                    nodes.Add(multiple * part.Mean);
                }
            }
        }

        nodes.RemoveAll(time => time < 0 || time > end);
        nodes.Sort();
        int kept = 1;
        for (int i = 1; i < nodes.Count; i++)
        {
            nodes[kept] = nodes[i];
            kept += nodes[i] > nodes[kept - 1] * (1 + 1e-12) ? 1 : 0;
        }

        return [.. nodes[..kept]];
    }

    private void FindRises(double[] served, double total, Span<float> logRises)
    {
        int cell = 0;
        double below = 0;
        double previous = 0;
        for (int knot = 0; knot < WaitCurve.Knots; knot++)
        {
            double wanted = total * WaitCurve.Levels[knot];
            while (cell < served.Length - 1 && below + served[cell] < wanted)
            {
                below += served[cell++];
            }

            double share = Math.Clamp((wanted - below) / (served[cell] + 1e-300), 1e-9, 1);
            double rise = Math.Clamp(rises[cell], -600, 600);
            double place = Math.Abs(rise) < 1e-4 ? share : Math.Log(1 - share + share * Math.Exp(rise)) / rise;
            double log = Math.Log(double.Lerp(edges[cell], edges[cell + 1], place) + 1e-30);
            if (knot > 0)
            {
                logRises[knot - 1] = (float)Math.Clamp(log - previous, 1e-4, 3);
            }

            previous = log;
        }
    }
}
