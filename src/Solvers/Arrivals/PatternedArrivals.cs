using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// A stream whose rate goes through a list of steps, again and again. It is the stream <see cref="Within"/> on a clock
/// that runs fast in busy steps and slowly in quiet ones. The classes' rates set the mean rate, so only the ratios of
/// the lengths count.
/// </summary>
internal sealed class PatternedArrivals : Arrivals
{
    public const int MostSteps = 10_000;

    private const double MostRequests = 1e9;

    /// <param name="lengths">Each step's time; 0 brings its requests all at once.</param>
    /// <param name="requests">Each step's mean number of requests.</param>
    /// <param name="within">The gaps within a step.</param>
    /// <exception cref="InputException">The lists differ in length, or hold no time or no requests.</exception>
    public PatternedArrivals(double[] lengths, double[] requests, MomentArrivals within)
    {
        if (lengths.Length is 0 or > MostSteps)
        {
            throw new InputException("lengths", $"it has {lengths.Length} steps; give from 1 to {MostSteps}");
        }

        if (requests.Length != lengths.Length)
        {
            throw new InputException(
                "requests",
                $"it has {requests.Length} numbers for {lengths.Length} lengths; give one for each"
            );
        }

        Lengths = lengths;
        Requests = requests;
        CycleLength = lengths.Select((length, i) => Between($"lengths.{i}", length, 0, Limits.Magnitude)).Sum();
        CycleRequests = requests.Select((count, i) => Between($"requests.{i}", count, 0, MostRequests)).Sum();
        if (CycleLength < 1 / Limits.Magnitude)
        {
            throw new InputException("lengths", "they sum to 0; at least one step must take time");
        }

        if (CycleRequests < 1)
        {
            throw new InputException("requests", $"they sum to {Show(CycleRequests)}; the sum must be at least 1");
        }

        Within = within.Gap.IsConstant
            ? throw new InputException("gaps.scv", "0 is not allowed in a pattern; give a small one, such as 0.01")
            : within;
    }

    public double[] Lengths { get; }

    public double[] Requests { get; }

    public double CycleLength { get; }

    public double CycleRequests { get; }

    public MomentArrivals Within { get; }

    /// <summary>
    /// Moments that queue about as the pattern does, for a method that fits moments; null if none are known.
    /// </summary>
    public MomentArrivals? Moments { get; init; }

    internal override Distribution? Gaps => null;

    internal override double Dispersion => Within.Dispersion;

    internal override bool IsPoisson => false;

    internal override int PhaseCount => 0;

    internal override Mmap ToMmap(IReadOnlyList<double> rates) =>
        throw new InvalidOperationException("A pattern has no phases.");
}
