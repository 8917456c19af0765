using System.Globalization;

namespace Surrogate.Solvers;

/// <summary>The method that a solve will use, chosen before anything is built.</summary>
internal sealed record SolvePlan(QueueMethod Method, bool Percentiles, SolveCost Cost)
{
    /// <summary>The methods model a typical solve; a promise to a caller should err high.</summary>
    private const double Margin = 1.5;

    public static readonly QueueMethod[] All =
    [
        ClosedForm.Instance,
        new FiniteChain(),
        new MatrixGeometric(),
        new FluidQueue(),
        new TruncatedChain(),
        new AmpleServers(),
        new ProcessorSharing(),
        new PreemptiveResume(),
    ];

    /// <summary>The plan that a solve would follow, if it is exact and gives all that is asked.</summary>
    public static SolvePlan? Complete(QueueSystem system, SolveOptions options) =>
        Best(system, options, !options.MeansOnly, options.Distribution) is { Method.IsExact: true } plan ? plan : null;

    /// <summary>Whether any method gives at least the means.</summary>
    public static bool Exists(QueueSystem system, SolveOptions options) =>
        Best(system, options, false, false) is not null;

    /// <summary>Prefers a plan that gives every field, then one that is exact.</summary>
    /// <exception cref="InputException">No method applies or fits.</exception>
    public static SolvePlan Choose(QueueSystem system, SolveOptions options)
    {
        var plan =
            Best(system, options, !options.MeansOnly, options.Distribution)
            ?? Best(system, options, false, options.Distribution)
            ?? Best(system, options, !options.MeansOnly, false)
            ?? Best(system, options, false, false)
            ?? throw Refusal(system, options);
        bool fitsMachine = plan.Cost.Bytes < 1e8 || plan.Cost.Bytes < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return fitsMachine ? plan : throw TooLarge(plan.Cost, "this machine has less memory");
    }

    public static InputException TooLarge(SolveCost cost, string? limit = null)
    {
        limit ??= $"the limits are {Round(SolveCost.MostBytes / 1e9)} GB and {Round(SolveCost.MostSeconds)} s";
        string states =
            cost.States < 1e15 ? cost.States.ToString("n0", CultureInfo.InvariantCulture) : Round(cost.States);
        return new(
            "",
            $"the system is too large to solve: its Markov chain has {states} states, which would take "
                + $"{Round(cost.Bytes / 1e9)} GB and {Round(cost.Seconds)} s, and {limit}. Use simulate"
        );
    }

    /// <summary>
    /// Whether the estimate covers all that is asked. If not, the percentiles' cost is judged once the means are known.
    /// </summary>
    public bool IsForeseen(SolveOptions options) => Method.IsExact && (Percentiles || options.MeansOnly);

    /// <summary>
    /// The work at which to give up: soon after the estimate, unless there is none or the caller named the method.
    /// </summary>
    public double Allowance(SolveOptions options) =>
        options.Method is null && IsForeseen(options) ? 1 + 6 * Cost.Seconds : 2 * SolveCost.MostSeconds;

    private static SolvePlan? Best(QueueSystem system, SolveOptions options, bool percentiles, bool distribution)
    {
        // A few more digits are not worth minutes, where a truncation takes seconds.
        const double Patience = 60;
        var exact = Quickest(system, options, exact: true, percentiles, distribution);
        if (exact?.Cost.Seconds < Patience)
        {
            return exact;
        }

        var truncated = Quickest(system, options, exact: false, percentiles, distribution);
        return exact is null || (system.Capacity > Timescales.Reach(system, 25) && truncated is not null)
            ? truncated
            : exact;
    }

    private static string Round(double value) =>
        value < 1e300
            ? value.ToString(value is >= 100 and < 1e6 ? "n0" : "g2", CultureInfo.InvariantCulture)
            : "over 1e300";

    private static QueueMethod[] Candidates(SolveOptions options) =>
        options.Method switch
        {
            null => All,
            Methods.Exact => Array.FindAll(All, method => method.IsExact),
            var name => Array.Find(All, method => method.Name == name) is { } named
                ? [named]
                : throw new InputException(
                    "method",
                    $"'{name}' is no method for a queue; use one of: {Methods.Exact}, "
                        + $"{string.Join(", ", All.Select(m => m.Name))}, {Methods.MomentFit}, {TransientSolver.Name}"
                ),
        };

    private static SolvePlan? Quickest(
        QueueSystem system,
        SolveOptions options,
        bool exact,
        bool percentiles,
        bool distribution
    )
    {
        SolvePlan? best = null;
        foreach (var method in Candidates(options))
        {
            if (
                method.IsExact == exact
                && method.Obstacle(system) is null
                && (!percentiles || method.GivesPercentiles)
                && (!distribution || method.GivesDistribution(system))
                && method.Cost(system, percentiles) is { Fits: true } cost
                && !(best?.Cost.Seconds <= Margin * cost.Seconds)
            )
            {
                best = new(method, percentiles, cost with { Seconds = Margin * cost.Seconds });
                if (method is ClosedForm)
                {
                    break;
                }
            }
        }

        return best;
    }

    private static InputException Refusal(QueueSystem system, SolveOptions options)
    {
        var candidates = Candidates(options);
        SolveCost[] costs =
        [
            .. candidates.Where(m => m.Obstacle(system) is null).Select(m => m.Cost(system, percentiles: false)),
        ];
        if (costs.Length > 0)
        {
            return TooLarge(costs.MaxBy(cost => cost.States));
        }

        string? obstacle =
            system.FindUnsupported(Traits.Patience | QueueMethod.Markovian) is var (field, problem)
                ? $"{field} {problem}"
            : system.HasPatience ? ErlangA.Obstacle(system)
            : QueueChain.Obstacle(system);
        return candidates is [var named]
            ? new(
                "method",
                $"'{named.Name}' does not apply: {named.Obstacle(system)}. Leave the method out, or use simulate"
            )
            : new("", $"no exact method applies: {obstacle ?? "the buffer is unlimited"}. Use simulate");
    }
}
