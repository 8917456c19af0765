namespace Surrogate.Planning;

/// <summary>The best that one search knows of each count that it has tried.</summary>
/// <param name="glance">The quickest estimate for a count.</param>
/// <param name="settle">Improves a count's estimate until its verdict is sure, or as far as it can.</param>
internal sealed class TrialCache(Func<int, Trial> glance, Func<int, Trial, Trial> settle)
{
    private readonly Dictionary<int, Trial> trials = [];
    private readonly HashSet<int> settled = [];

    /// <summary>Results that cannot be improved, such as a replay's. Null stands for an unstable system.</summary>
    public static TrialCache Over(Func<int, SystemResult?> evaluate, IReadOnlyList<ITarget> targets) =>
        new(count => new(evaluate(count), targets), (_, trial) => trial);

    /// <summary>Candidates that <paramref name="assessor"/> judges.</summary>
    public static TrialCache Of(Func<int, Candidate> candidate, Assessor assessor) =>
        new(count => assessor.Glance(candidate(count)), (count, trial) => assessor.Settle(candidate(count), trial));

    /// <summary>The count is estimated if it is new.</summary>
    public Trial At(int count) => trials.TryGetValue(count, out var known) ? known : trials[count] = glance(count);

    public Trial Settled(int count) => settled.Add(count) ? trials[count] = settle(count, At(count)) : trials[count];
}
