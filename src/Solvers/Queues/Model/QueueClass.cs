namespace Surrogate.Solvers;

/// <summary>One class of requests. Immutable.</summary>
public sealed class QueueClass
{
    private static readonly double[] Always = [1];

    private readonly double[] join = Always;

    /// <summary>Describes a class.</summary>
    /// <param name="name">What results call it; optional.</param>
    /// <param name="rate">Arrivals per unit of time, above 0; null where the arrivals are given as matrices.</param>
    /// <param name="service">The distribution of its service times.</param>
    /// <exception cref="InputException">The rate is out of range.</exception>
    public QueueClass(string? name, double? rate, Distribution service)
    {
        ArgumentNullException.ThrowIfNull(service);
        Name = name;
        Rate = rate is { } given ? Require.Positive("rate", given) : null;
        Service = service;
    }

    /// <summary>What results call it.</summary>
    public string? Name { get; }

    /// <summary>Arrivals per unit of time; null where the arrivals are given as matrices.</summary>
    public double? Rate { get; }

    /// <summary>The distribution of its service times.</summary>
    public Distribution Service { get; }

    /// <summary>
    /// The probability that an arrival joins when every server is busy and <c>i</c> others wait. The last value
    /// repeats; the default is always to join.
    /// </summary>
    /// <exception cref="InputException">The list is empty, or holds no probabilities.</exception>
    public IReadOnlyList<double> Join
    {
        get => join;
        init => join = CheckJoin(value);
    }

    /// <summary>
    /// How long a request waits before it leaves, and counts as lost. The default, null, is never to leave.
    /// </summary>
    public Distribution? Patience { get; init; }

    /// <summary>
    /// A stream of its own, independent of all others. The default, null, is to share the system's stream.
    /// </summary>
    public Arrivals? Arrivals { get; init; }

    /// <summary>
    /// 1 is served first, and classes of equal priority share one line in order of arrival. Give it to all classes or
    /// to none; the default, null, is the order of the list.
    /// </summary>
    /// <exception cref="InputException">It is below 1.</exception>
    public int? Priority
    {
        get;
        init => field = value is { } rank ? Require.Between("priority", rank, 1, int.MaxValue) : null;
    }

    /// <summary>
    /// Requests that are there at the start, from 0 to 10,000,000. The rate may then be null, for no further arrivals.
    /// </summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public int Backlog
    {
        get;
        init => field = Require.Between("backlog", value, 0, Limits.Buffer);
    }

    /// <summary>
    /// The client gives up this long after an attempt arrives. The server does not know, and still does the work.
    /// </summary>
    /// <exception cref="InputException">The time is out of range.</exception>
    public double? Timeout
    {
        get;
        init => field = value is { } time ? Require.Positive("timeout", time) : null;
    }

    /// <summary>Further attempts after one that is lost, abandoned or timed out, from 0 to 100.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public int Retries
    {
        get;
        init => field = Require.Between("retries", value, 0, Limits.Retries);
    }

    /// <summary>The pause before a retry. The default, null, is none.</summary>
    public Distribution? Backoff { get; init; }

    /// <summary>Multiplies each later pause, from 1, the default, to 100.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public double BackoffFactor
    {
        get;
        init => field = Require.Between("backoffFactor", value, 1, 100);
    } = 1;

    internal bool AlwaysJoins => join is [1];

    /// <inheritdoc cref="Join"/>
    internal static double[] CheckJoin(IReadOnlyList<double> value)
    {
        ArgumentNullException.ThrowIfNull(value);
        if (value.Count is 0 or > Limits.Buffer)
        {
            throw new InputException(
                "join",
                $"the list has {value.Count} entries; give from 1 to {Limits.Buffer} probabilities"
            );
        }

        double[] given = [.. value];
        int bad = Array.FindIndex(given, probability => probability is not (>= 0 and <= 1));
        if (bad >= 0)
        {
            Require.Probability(given.Length == 1 ? "join" : $"join.{bad}", given[bad]);
        }

        // Without its repeated tail, a list of equal values is the number that it means.
        return given[..(Array.FindLastIndex(given, probability => probability != given[^1]) + 2)];
    }

    /// <summary>A copy whose stream is played so many times faster.</summary>
    internal QueueClass Faster(double factor) => Copy(Rate * factor, Service, Arrivals?.Faster(factor), Priority);

    /// <summary>Every copy is made here, so that it keeps every other field.</summary>
    internal QueueClass Copy(
        double? rate,
        Distribution service,
        Arrivals? arrivals,
        int? priority,
        int? backlog = null
    ) =>
        new(Name, rate, service)
        {
            Join = Join,
            Patience = Patience,
            Arrivals = arrivals,
            Priority = priority,
            Backlog = backlog ?? Backlog,
            Timeout = Timeout,
            Retries = Retries,
            Backoff = Backoff,
            BackoffFactor = BackoffFactor,
        };

    internal QueueClass WithPatience(Distribution patience) =>
        new(Name, Rate, Service)
        {
            Join = Join,
            Patience = patience,
            Arrivals = Arrivals,
            Priority = Priority,
        };

    internal double JoinProbability(int waiting) => join[Math.Min(waiting, join.Length - 1)];
}
