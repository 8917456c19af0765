using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>Classes of one priority, and their place among the others.</summary>
internal struct Line
{
    public ClassPool Own;
    public ClassPool Above;
    public ClassPool Below;

    /// <summary>Where its services end among the components of <see cref="ScaledQueue.Services"/>.</summary>
    public int End;
}

/// <summary>A queue in units of its mean service, with its classes gathered in lines. A request's own service does
/// not change its wait, so all that follows from here is the same for classes that behave alike in one line.</summary>
internal sealed class ScaledQueue
{
    /// <summary>Stands for a buffer with no limit.</summary>
    private const double EndlessBuffer = 1e7;

    // Each class's place in Services.
    private readonly Range[] components;

    public ScaledQueue(QueueSystem system)
    {
        System = system;
        Unit = system.MeanService;
        Servers = system.Servers;
        Load = system.Load;
        Buffer = system.Buffer ?? EndlessBuffer;
        Blocking = Math.Pow(Servers, -2.25);
        BusyShare = (float)Math.Min(1, Math.Pow(Load, 0.65));
        Arrivals = new(system.Arrivals);
        HasPatience = system.HasPatience && system.Buffer != 0;
        int count = system.Classes.Count;
        ServiceParts = new SimplePart[count][];
        PatienceParts = new SimplePart[]?[count];
        Ranks = new int[count];
        components = new Range[count];
        int lines = 0;
        for (int k = 0; k < count; k++)
        {
            var own = system.Classes[k];
            ServiceParts[k] = SimplePart.Of(own.Service, Unit);
            PatienceParts[k] = HasPatience && own.Patience is { } patience ? SimplePart.Of(patience, Unit) : null;
            Ranks[k] = system.Has(Traits.Priorities) ? system.Ranks[k] : k;
            lines = Math.Max(lines, Ranks[k] + 1);
        }

        Services = new(ServiceParts);
        Lines = new Line[lines];
        for (int rank = 0; rank < lines; rank++)
        {
            Lines[rank].Above = All;
            Gather(rank, ref Lines[rank]);
            All.Add(Lines[rank].Own);
        }

        for (int rank = lines - 2; rank >= 0; rank--)
        {
            Lines[rank].Below = Lines[rank + 1].Below;
            Lines[rank].Below.Add(Lines[rank + 1].Own);
        }
    }

    public QueueSystem System { get; }

    /// <summary>The mean service, in the system's own unit.</summary>
    public double Unit { get; }

    public double Servers { get; }

    public double Load { get; }

    public double Buffer { get; }

    /// <summary>How far one long service holds up everyone, as it does on one server.</summary>
    public double Blocking { get; }

    /// <summary>About the share of bursts that begin while the servers are nearly all busy.</summary>
    public float BusyShare { get; }

    public bool HasPatience { get; }

    public ArrivalBursts Arrivals { get; }

    public SimplePart[][] ServiceParts { get; }

    public SimplePart[]?[] PatienceParts { get; }

    /// <summary>Each class's line.</summary>
    public int[] Ranks { get; }

    /// <summary>The service of all arrivals, line by line.</summary>
    public GammaMixture Services { get; }

    public Line[] Lines { get; }

    public readonly ClassPool All;

    public double Join(int k) => System.Classes[k].JoinProbability(0);

    /// <summary>The load per server of a class's requests that join.</summary>
    public double JoinedLoad(int k) => Join(k) * OfferedLoad(k);

    public double OfferedLoad(int k) => System.Rates[k] * System.Classes[k].Service.Mean / Servers;

    /// <summary>As <see cref="Services"/>, for a share of each class.</summary>
    public GammaMixture ServicesOf(ReadOnlySpan<double> shares)
    {
        var some = Services.Copy();
        for (int k = 0; k < shares.Length; k++)
        {
            some.Scale(components[k], (float)shares[k]);
        }

        return some;
    }

    /// <summary>The share of a class that would wait longer than this.</summary>
    public double Staying(int k, double time) => PatienceParts[k] is { } parts ? SimplePart.Survival(parts, time) : 1;

    private void Gather(int rank, ref Line line)
    {
        int start = Services.Count;
        ref var pool = ref line.Own;
        for (int k = 0; k < Ranks.Length; k++)
        {
            if (Ranks[k] != rank)
            {
                continue;
            }

            var own = System.Classes[k];
            double share = System.Rates[k] / System.TotalRate;
            double work = share * own.Service.Mean / Unit;
            int first = Services.Count;
            Services.Add(ServiceParts[k], share);
            components[k] = first..Services.Count;
            pool.Share += share;
            pool.Work += work;
            pool.Second += share * own.Service.SecondMoment / (Unit * Unit);
            pool.Third += share * own.Service.ThirdMoment / (Unit * Unit * Unit);
            pool.JoinedShare += share * Join(k);
            pool.JoinedWork += work * Join(k);
            if (HasPatience && own.Patience is { } patience)
            {
                double arrivals = 1 + System.TotalRate * patience.Mean;
                pool.ImpatientWork += work * Join(k);
                pool.Leaving += work * Join(k) * Math.Min(2, patience.Scv) / arrivals;
                pool.Deadlines += work * Join(k) / (arrivals * arrivals);
            }
        }

        line.End = Services.Count;
        (pool.Early, pool.Late) = Services.Work(start, line.End, Vector256<float>.One / ClassPool.Windows);
    }
}
