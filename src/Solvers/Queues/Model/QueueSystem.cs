using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// The priority queue MMAP/PH/N/R: identical servers, one buffer shared by all classes, and non-preemptive priority.
/// Times and rates share one unit of the caller's choice. Immutable.
/// </summary>
public sealed class QueueSystem
{
    private readonly QueueClass[] classes;
    private readonly double[] rates;
    private readonly int[]? ranks;
    private readonly Traits traits;

    /// <summary>Describes a queue.</summary>
    /// <param name="servers">From 1 to 1,000,000.</param>
    /// <param name="buffer">Waiting places, from 0 to 10,000,000; null for no limit.</param>
    /// <param name="classes">From 1 to 64 classes, the highest priority first unless they give their own.</param>
    /// <param name="arrivals">The default is Poisson.</param>
    /// <exception cref="InputException">A value is out of range, or the classes do not match the arrivals.</exception>
    public QueueSystem(int servers, int? buffer, IReadOnlyList<QueueClass> classes, Arrivals? arrivals = null)
    {
        ArgumentNullException.ThrowIfNull(classes);
        Servers = Between("servers", servers, 1, Limits.Servers);
        Buffer = buffer is { } places ? Between("buffer", places, 0, Limits.Buffer) : null;
        this.classes = classes.Count is >= 1 and <= Limits.Classes
            ? [.. classes]
            : throw new InputException("classes", $"there are {classes.Count}; give from 1 to {Limits.Classes}");
        Arrivals = arrivals ?? Arrivals.Poisson;
        RequireDistinctNames();
        rates = ArrivalStream.ResolveRates(this.classes, Arrivals);
        ranks = ResolveRanks();
        traits = TraitCheck.Of(Arrivals) | (ranks is null ? Traits.None : Traits.Priorities);
        for (int k = 0; k < rates.Length; k++)
        {
            TotalRate += rates[k];
            Load += rates[k] * this.classes[k].Service.Mean / servers;
            traits |= TraitCheck.Of(this.classes[k]);
        }

        OfferedWork = Load * servers;
        FullSpeed = PeakSpeed = servers;
        if (Load > Limits.Load)
        {
            throw new InputException(
                "",
                $"the load is {Show(Load)} per server, above the limit of {Show(Limits.Load)}; check the units"
            );
        }
    }

    /// <summary>A label, which the result repeats.</summary>
    public string? Name { get; init; }

    /// <summary>Asks for <see cref="QueueField.ServiceLevel"/>: a time of 0 or more.</summary>
    /// <exception cref="InputException">The time is out of range.</exception>
    public double? WaitLimit
    {
        get;
        init => field = value is { } time ? Between("waitLimit", time, 0, Limits.Magnitude) : null;
    }

    /// <summary>Asks for <see cref="QueueField.OnTimeProbability"/>: a time above 0.</summary>
    /// <exception cref="InputException">The time is out of range.</exception>
    public double? ResponseLimit
    {
        get;
        init => field = value is { } time ? Positive("responseLimit", time) : null;
    }

    /// <summary>
    /// Asks for these percentiles of the wait and of the response, as percentages such as 90 and 99.9. Results give
    /// them under <see cref="MetricKey.WaitPercentile"/> and <see cref="MetricKey.ResponsePercentile"/>.
    /// </summary>
    /// <exception cref="InputException">One is not from 1 to 99.9999, or there are more than 32.</exception>
    public IReadOnlyList<double> Percentiles
    {
        get;
        init => field = Percentile.CheckAll(value);
    } = [];

    /// <summary>
    /// The replicas, their balancer, their shared speed and preemption. The default is one plain queue.
    /// </summary>
    public Fleet Fleet
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            field = value;
            if (!ReferenceEquals(value, Fleet.Single))
            {
                traits = (traits & ~Traits.Fleet) | TraitCheck.Of(value, Servers, Ranks);
                FullSpeed = value.Replicas * (value.Speed?.At(Servers) ?? Servers);
                PeakSpeed = value.Replicas * (value.Speed?.At(value.Speed.PeakWithin(Servers)) ?? Servers);
                Load = OfferedWork / FullSpeed;
            }
        }
    } = Fleet.Single;

    /// <summary>
    /// Stretches of time that follow one another. The queue starts empty, and after the last no new request comes and
    /// its servers finish the work. The default is none, for a steady state.
    /// </summary>
    public IReadOnlyList<Period> Periods
    {
        get;
        init => field = [.. value ?? throw new ArgumentNullException(nameof(value))];
    } = [];

    /// <summary>Whether the periods go round for ever. Results are then for the cycle that they settle into.</summary>
    public bool Repeat { get; init; }

    /// <summary>The number of servers of each replica.</summary>
    public int Servers { get; }

    /// <summary>The waiting places of each replica; null for no limit.</summary>
    public int? Buffer { get; }

    /// <summary>The classes, the highest priority first unless they give their own.</summary>
    public IReadOnlyList<QueueClass> Classes => classes;

    /// <summary>How the requests of classes with no stream of their own arrive.</summary>
    public Arrivals Arrivals { get; }

    /// <summary>
    /// Offered work per server, counting requests that will be lost. With a shared speed, it is per unit of the speed
    /// with every thread busy.
    /// </summary>
    public double Load { get; private init; }

    /// <summary>The servers that all arrivals would keep busy.</summary>
    internal double OfferedWork { get; }

    /// <summary>The work that all replicas do in a unit of time with every server busy.</summary>
    internal double FullSpeed { get; private init; }

    /// <summary>The most work that they can do, which with a falling speed is more.</summary>
    internal double PeakSpeed { get; private init; }

    /// <summary>False where every request starts at once, and shares the speed with any number of others.</summary>
    internal bool HasThreadLimit => Servers < Fleet.NoThreadLimit || (traits & Traits.Speed) == 0;

    /// <summary>
    /// How far its figures may be off, where it was fitted to a log. No method's answer depends on it.
    /// </summary>
    internal FitUncertainty? Uncertainty { get; init; }

    /// <summary>Each class's arrival rate, also where matrices set it.</summary>
    internal IReadOnlyList<double> Rates => rates;

    internal double TotalRate { get; }

    /// <summary>Whether any class leaves when it has waited too long.</summary>
    internal bool HasPatience => (traits & Traits.Patience) != 0;

    /// <summary>What a method must support to answer for this system.</summary>
    internal Traits Traits =>
        traits
        | (WaitLimit is null ? Traits.None : Traits.WaitLimit)
        | (ResponseLimit is null ? Traits.None : Traits.ResponseLimit)
        | (Percentiles.Count == 0 ? Traits.None : Traits.Percentiles)
        | (Periods.Count == 0 ? Traits.None : Traits.Periods);

    internal Timeline Timeline => field ??= new(this);

    /// <summary>Each class's line, from 0 for the one that is served first, with no number left out.</summary>
    internal IReadOnlyList<int> Ranks => field ??= ranks ?? [.. Enumerable.Range(0, classes.Length)];

    internal IReadOnlyList<ArrivalStream> Streams => field ??= ArrivalStream.Of(this);

    /// <summary>
    /// Whether an arrival's class is independent of all before it, so that all classes meet the same queue.
    /// </summary>
    internal bool DrawsClassesIndependently => (traits & (Traits.ArrivalMatrices | Traits.OwnArrivals)) == 0;

    internal bool HasTimeLimit => WaitLimit is not null || ResponseLimit is not null;

    /// <summary>The figures that <see cref="Percentiles"/> adds to a result's fields.</summary>
    internal MetricKey[] AskedKeys =>
        Percentiles.Count == 0
            ? []
            :
            [
                .. Percentiles.Select(MetricKey.WaitPercentile),
                .. Percentiles.Select(MetricKey.ResponsePercentile).Where(key => key.Field is null),
            ];

    /// <summary>The response's usual percentiles and the asked ones, in rising order.</summary>
    internal MetricKey[] ResponseKeys =>
        [.. Percentiles.Union([50, 95, 99]).Order().Select(MetricKey.ResponsePercentile)];

    /// <summary>The mean service of all arrivals.</summary>
    internal double MeanService => OfferedWork / TotalRate;

    /// <summary>The scv of the service of all arrivals.</summary>
    internal double ServiceScv =>
        Math.Max(
            0,
            classes.Select((c, k) => rates[k] * c.Service.SecondMoment).Sum() / (TotalRate * MeanService * MeanService)
                - 1
        );

    /// <summary>
    /// The most that can ever wait: the buffer, or the first length at which no class joins. Null for no limit.
    /// </summary>
    internal int? Capacity
    {
        get
        {
            int longest = classes.Max(c => c.Join.Count);
            for (int waiting = 0; waiting < longest && waiting != Buffer; waiting++)
            {
                if (Array.TrueForAll(classes, c => c.JoinProbability(waiting) == 0))
                {
                    return waiting;
                }
            }

            return Buffer;
        }
    }

    /// <summary>
    /// A copy with the given parts replaced. Every search copies through here, so it keeps every field.
    /// </summary>
    internal QueueSystem With(
        int? servers = null,
        IReadOnlyList<QueueClass>? classes = null,
        Arrivals? arrivals = null,
        IReadOnlyList<double>? percentiles = null,
        Fleet? fleet = null,
        int? buffer = null,
        FitUncertainty? uncertainty = null,
        IReadOnlyList<Period>? periods = null
    ) =>
        new(servers ?? Servers, buffer ?? Buffer, classes ?? Classes, arrivals ?? Arrivals)
        {
            Name = Name,
            WaitLimit = WaitLimit,
            ResponseLimit = ResponseLimit,
            Percentiles = percentiles ?? Percentiles,
            Fleet = fleet ?? Fleet,
            Periods = periods ?? Periods,
            Repeat = Repeat,
            Uncertainty = uncertainty ?? Uncertainty,
        };

    /// <summary>A result of this system, with its intervals widened by any <see cref="Uncertainty"/>.</summary>
    internal QueueResult WithFitErrors(QueueResult result) => Uncertainty?.Widen(this, result) ?? result;

    /// <summary>
    /// The queue that stays as in one stage for ever. A class with no rate there keeps the least there is.
    /// </summary>
    internal QueueSystem During(Stage stage, int[]? backlogs = null)
    {
        double Factor(ArrivalStream stream) => Math.Max(stream.Classes.Sum(k => stage.Rates[k]) / stream.Rate, 1e-12);
        QueueClass Own(QueueClass own, int k)
        {
            var stream = Streams.First(each => each.Classes.Contains(k));
            double? rate = stream.Arrivals is Mmap ? null : Math.Max(stage.Rates[k], 1 / Limits.Magnitude);
            return own.Copy(
                rate,
                stage.Services[k],
                own.Arrivals?.Faster(Factor(stream)),
                own.Priority,
                backlogs?[k] ?? 0
            );
        }

        return With(
            stage.Servers,
            [.. classes.Select(Own)],
            Arrivals.Faster(Factor(Streams[0])),
            fleet: Fleet with
            {
                Replicas = stage.Replicas,
            },
            periods: []
        );
    }

    /// <summary>What a message calls class <paramref name="index"/>.</summary>
    internal string Describe(int index) => classes[index].Name is { } name ? $"class '{name}'" : $"class {index}";

    private void RequireDistinctNames()
    {
        for (int k = 1; k < classes.Length; k++)
        {
            for (int earlier = 0; earlier < k; earlier++)
            {
                if (classes[k].Name is { } name && name == classes[earlier].Name)
                {
                    throw new InputException(
                        $"classes.{k}.name",
                        $"'{name}' names class {earlier} too; each class needs its own name"
                    );
                }
            }
        }
    }

    // Null where the lines are in the list's order.
    private int[]? ResolveRanks()
    {
        if (Array.FindIndex(classes, c => c.Priority is not null) is not (>= 0 and var given))
        {
            return null;
        }

        if (Array.FindIndex(classes, c => c.Priority is null) is >= 0 and var missing)
        {
            throw new InputException(
                $"classes.{missing}.priority",
                $"it is missing, and {Describe(given)} has one; give a priority to all classes or to none"
            );
        }

        int?[] distinct = [.. classes.Select(c => c.Priority).Distinct().Order()];
        int[] lines = [.. classes.Select(c => Array.IndexOf(distinct, c.Priority))];
        return lines.SequenceEqual(Enumerable.Range(0, lines.Length)) ? null : lines;
    }
}
