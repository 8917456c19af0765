namespace Surrogate.Solvers;

/// <summary>One class of requests. Immutable.</summary>
public sealed class QueueClass
{
    private static readonly double[] Always = [1];

    private readonly double[] join = Always;

    /// <summary>Describes a class.</summary>
    /// <param name="name">What results call it; optional.</param>
    /// <param name="rate">Arrivals per unit of time, above 0; null where the arrivals are given as matrices.</param>
    /// <param name="service">The law of its service times.</param>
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

    /// <summary>The law of its service times.</summary>
    public Distribution Service { get; }

    /// <summary>
    /// The probability that an arrival joins when every server is busy and <c>i</c> others wait. The last value
    /// repeats; the default is always to join.
    /// </summary>
    /// <exception cref="InputException">The list is empty, or holds no probabilities.</exception>
    public IReadOnlyList<double> Join
    {
        get => join;
        init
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
            join = given[..(Array.FindLastIndex(given, probability => probability != given[^1]) + 2)];
        }
    }

    /// <summary>
    /// How long a request waits before it leaves, and counts as lost. The default, null, is never to leave.
    /// </summary>
    public Distribution? Patience { get; init; }

    internal bool AlwaysJoins => join is [1];

    /// <summary>A copy at another rate. A search copies through here, so it keeps every field.</summary>
    internal QueueClass WithRate(double? rate) => new(Name, rate, Service) { Join = Join, Patience = Patience };

    internal double JoinProbability(int waiting) => join[Math.Min(waiting, join.Length - 1)];
}
