using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// The queue systems that a model learns. The defaults are those of a ranges file of version 1, in which every
/// distribution is given by three moments; <see cref="Shipped"/> has those of version 2.
/// </summary>
internal sealed record SystemRanges
{
    /// <summary>The highest load of a system with no buffer limit.</summary>
    public const double UnlimitedLoad = 0.95;

    /// <summary>The highest scv of gaps that have a named shape.</summary>
    public const double MostShapedGapScv = 32;

    public static SystemRanges Shipped { get; } =
        new()
        {
            Servers = new(1, 10_000),
            Buffer = new(0, 10_000),
            UnlimitedShare = 0.55,
            Load = new(0.01, 1.5),
            ServiceScv = new(0, 100),
            ServiceSpread = 1000,
            ServiceShapes = ShapeFamilies.All,
            GapShapes = ShapeFamilies.Moments | ShapeFamilies.Named,
            Patience = PatienceRanges.Default,
            EqualPriorityShare = 0.3,
            LeastWorkShare = 0.005,
            LeastStaffingMargin = 0.2,
        };

    public Interval Classes { get; init; } = new(1, 8);

    public Interval Servers { get; init; } = new(1, 256);

    public Interval Buffer { get; init; } = new(0, 1000);

    /// <summary>The share of systems with no buffer limit.</summary>
    public double UnlimitedShare { get; init; } = 0.25;

    public Interval Load { get; init; } = new(0.1, 1.5);

    public Interval ArrivalScv { get; init; } = new(0.05, 256);

    /// <summary>A multiple of the gamma's skewness.</summary>
    public Interval ArrivalSkewnessFactor { get; init; } = new(0.5, 6);

    public Interval Lag1 { get; init; } = new(0, 0.4);

    public Interval Decay { get; init; } = new(0.5, 0.98);

    public Interval ServiceScv { get; init; } = new(0, 32);

    public Interval ServiceSkewnessFactor { get; init; } = new(0.5, 6);

    /// <summary>The largest ratio between two classes' mean services.</summary>
    public double ServiceSpread { get; init; } = 30;

    public double RateSpread { get; init; } = 20;

    public ClassProfile Profile { get; init; } = ClassProfile.Random;

    public Interval Join { get; init; } = new(0.5, 1);

    // Stored ranges of version 1 lack the fields below, so each one's zero keeps the meaning that those had.

    /// <summary>None stands for three moments alone.</summary>
    public ShapeFamilies ServiceShapes { get; init; }

    /// <inheritdoc cref="ServiceShapes"/>
    public ShapeFamilies GapShapes { get; init; }

    /// <summary>Null where nobody leaves.</summary>
    public PatienceRanges? Patience { get; init; }

    /// <summary>The share of systems in which classes may share a line.</summary>
    public double EqualPriorityShare { get; init; }

    /// <summary>
    /// If above 0, rates may differ beyond <see cref="RateSpread"/> while each class brings this share of the work.
    /// </summary>
    public double LeastWorkShare { get; init; }

    /// <summary>
    /// If above 0, the load with no buffer limit may pass <see cref="UnlimitedLoad"/> while the spare servers are this
    /// many times the root of their number.
    /// </summary>
    public double LeastStaffingMargin { get; init; }

    /// <summary>Whether these are ranges that a file of version 1 can hold.</summary>
    internal bool HasMomentsOnly =>
        (ServiceShapes | GapShapes) == ShapeFamilies.None
        && Patience is null
        && EqualPriorityShare + LeastWorkShare + LeastStaffingMargin == 0;

    internal Interval LoadWithNoLimit => Load with { High = Math.Min(Load.High, UnlimitedLoad) };

    /// <summary>The highest load of the requests that never leave, where the buffer has no limit.</summary>
    internal double MostLastingLoad(int servers) =>
        LeastStaffingMargin > 0 ? Math.Max(UnlimitedLoad, 1 - LeastStaffingMargin / Math.Sqrt(servers)) : UnlimitedLoad;

    /// <summary>
    /// Refuses ranges that hold no system, or an impossible one. Errors name the keys of a ranges file.
    /// </summary>
    public SystemRanges Validated()
    {
        Whole("classes", Classes, 1, Limits.Classes);
        Whole("servers", Servers, 1, Limits.Servers);
        Whole("buffer", Buffer, 0, Limits.Buffer);
        Probability("unlimitedShare", UnlimitedShare);
        Within("load", Load, 0.001, 100);
        Law("arrivals", ArrivalScv, ArrivalSkewnessFactor);
        Law("service", ServiceScv, ServiceSkewnessFactor);
        Within("arrivals.lag1", Lag1, 0, 0.99);
        Within("arrivals.decay", Decay, 0.001, 0.9999);
        Between("serviceSpread", ServiceSpread, 1, 1e4);
        Between("rateSpread", RateSpread, 1, 1e4);
        Within("join", Join, 0, 1);
        Probability("equalPriorityShare", EqualPriorityShare);
        Between("leastWorkShare", LeastWorkShare, 0, 1 / Classes.High);
        Between("leastStaffingMargin", LeastStaffingMargin, 0, 10);
        if ((GapShapes & ~(ShapeFamilies.Moments | ShapeFamilies.Named)) != 0)
        {
            throw new InputException(
                "arrivals.shapes",
                "gaps can be only of these: moments, gamma, lognormal, weibull"
            );
        }

        if (Patience is { } patience)
        {
            Probability("patience.share", patience.Share);
            Within("patience.mean", patience.Mean, 1e-3, 1e5);
            Within("patience.scv", patience.Scv, 0, 1e4);
        }

        if (Lag1.Low >= Decay.High)
        {
            throw new InputException(
                "arrivals.lag1",
                $"{Show(Lag1.Low)} is too high; it must be below decay, at most {Show(Decay.High)}"
            );
        }

        if (Lag1.Low > 0 && ArrivalScv.High == 0)
        {
            throw new InputException(
                "arrivals.lag1",
                $"{Show(Lag1.Low)} is impossible for constant gaps (scv 0); it must start at 0"
            );
        }

        return UnlimitedShare > 0 && Load.Low > UnlimitedLoad && Patience is not { Share: 1 }
            ? throw new InputException(
                "load",
                $"{Show(Load.Low)} is above {Show(UnlimitedLoad)}, the most for a queue with no buffer "
                    + "limit; lower it, or set unlimitedShare to 0"
            )
            : this;
    }

    private static void Law(string parent, Interval scv, Interval skewnessFactor)
    {
        Within($"{parent}.scv", scv, 0, 1e4);
        Within($"{parent}.skewnessFactor", skewnessFactor, 0, 100);
        if (scv.High is > 0 and < 1e-6)
        {
            throw new InputException(
                $"{parent}.scv",
                $"{Show(scv.High)} is too small; use 0 for a constant, or at least 1e-6"
            );
        }

        // The skewness 2 cv factor must exceed cv - 1/cv.
        double least = (1 - 1 / scv.High) / 2;
        if (skewnessFactor.Low <= least + 1e-6)
        {
            throw new InputException(
                $"{parent}.skewnessFactor",
                $"{Show(skewnessFactor.Low)} is impossible at scv {Show(scv.High)}; it must be above {Show(least)}"
            );
        }
    }

    private static void Whole(string field, Interval range, int least, int most)
    {
        Within(field, range, least, most);
        if (!double.IsInteger(range.Low) || !double.IsInteger(range.High))
        {
            throw new InputException(
                field,
                $"[{Show(range.Low)}, {Show(range.High)}] is not allowed; give whole numbers"
            );
        }
    }

    private static void Within(string field, Interval range, double least, double most)
    {
        if (Between(field, range.Low, least, most) > Between(field, range.High, least, most))
        {
            throw new InputException(
                field,
                $"[{Show(range.Low)}, {Show(range.High)}] is backwards; give the lower end first"
            );
        }
    }
}
