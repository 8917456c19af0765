using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// A queue's assumptions. Each is weighed by answering again without it, from a formula or the learned model alone.
/// </summary>
internal sealed class QueueAssumptions : Assumptions
{
    // An estimate whose interval is wider than this share of it would say little.
    private const double WidestInterval = 0.5;
    private const double WidestShareInterval = 0.1;
    private const double NearlySaturated = 0.95;

    private readonly QueueSystem system;
    private readonly QueueResult result;
    private readonly Phrases phrases;
    private readonly QueueAssumption[] assumed;
    private readonly Target watched;
    private readonly Target[] targets;

    public QueueAssumptions(QueueSystem system, QueueResult result, Phrases phrases, bool infersMeans)
        : this(
            system,
            result,
            phrases,
            [.. QueueAssumption.Of(system, phrases, result.Method == Methods.Replay, infersMeans)],
            Target.AtMost(MainFigure(system, phrases.Nouns), 0),
            []
        ) { }

    private QueueAssumptions(
        QueueSystem system,
        QueueResult result,
        Phrases phrases,
        QueueAssumption[] assumed,
        Target watched,
        Target[] targets
    )
        : base([.. assumed.Select(each => each.Statement)])
    {
        this.system = system;
        this.result = result;
        this.phrases = phrases;
        this.assumed = assumed;
        this.watched = watched;
        this.targets = targets;
    }

    /// <summary>The same, judged by one target's figure, and by the servers that <paramref name="met"/> need.</summary>
    public QueueAssumptions Watching(Target target, params Target[] met) =>
        new(system, result, phrases, assumed, target, met);

    protected override AssumptionEffects? Weigh(CancellationToken token)
    {
        if (
            result.Method == Methods.Replay
            || system.Has(Traits.Time)
            || watched.Figure.ValueIn(result) is not { } value
        )
        {
            return null;
        }

        // The estimates have errors of their own, so counts are compared with their answer for the same queue.
        int? correction = targets.Length == 0 ? null : system.Servers - Fewest(system, token);
        Effect[] effects = [.. assumed.Select(each => Try(each, correction, token))];
        Effect[] known = [.. effects.Where(effect => effect.Figure is not null)];
        if (known.Length == 0)
        {
            return null;
        }

        bool hasCounts = known.Any(effect => effect.Servers is not null);
        var largest = known.MaxBy(effect =>
            (
                Array.TrueForAll(known, each => each.Servers is not null)
                    ? Math.Abs(effect.Servers!.Value - system.Servers)
                    : 0,
                Math.Abs(effect.Figure!.Value - value)
            )
        )!;
        string[] Row(string label, double? figure, int? servers) =>
            [label, Show(figure), .. hasCounts ? [servers is { } count ? ResultText.Whole(count) : "-"] : (string[])[]];

        string servers = ResultText.Counted(system.Servers, phrases.Nouns.Server);
        return new(
            [
                [
                    "",
                    Heading() + (hasCounts ? $" with {servers}" : ""),
                    .. hasCounts ? [$"{phrases.Nouns.Server}s needed"] : (string[])[],
                ],
                Row("As assumed", value, system.Servers),
                .. known.Select(effect => Row($"With {effect.Assumption.Instead}", effect.Figure, effect.Servers)),
            ],
            Conclusion(largest, value, [.. effects.Except(known).Select(effect => effect.Assumption.Statement)])
        );
    }

    private static QueueField MainFigure(QueueSystem system, Nouns nouns) =>
        system.WaitLimit is not null ? QueueField.ServiceLevel
        : system.ResponseLimit is not null ? QueueField.OnTimeProbability
        : system.Capacity == 0 ? QueueField.LossProbability
        : nouns == Nouns.CallCentre ? QueueField.MeanWait
        : QueueField.MeanResponse;

    private static QueueResult? Estimate(QueueSystem queue, CancellationToken token) =>
        Predictor.Default.Estimate(queue, new(), () => 0, token);

    private string Heading()
    {
        string name = watched.Figure.Field switch
        {
            QueueField.ServiceLevel => "service level",
            QueueField.OnTimeProbability => "on time",
            QueueField.MeanResponse => "average response",
            QueueField.MeanWait => "average wait",
            QueueField.LossProbability => "lost",
            _ when watched.Figure.Key is { Percent: { } percent } key =>
                $"p{Require.Show(percent)} {(key.IsWaitPercentile ? "wait" : "response")}",
            _ => watched.Figure.FieldName,
        };
        return watched.Figure.IsOverall ? name : watched.Figure.Path;
    }

    private string Show(double? figure) =>
        double.IsInfinity(figure!.Value) ? "overloaded" : phrases.Show(watched.Figure.FieldName, figure.Value);

    private string Conclusion(Effect largest, double value, string[] unknown)
    {
        string outcome = double.IsInfinity(largest.Figure!.Value)
            ? "the queue grows without end"
            : $"{phrases.Say(watched, largest.Figure)}, not {Show(value)}";
        string need =
            largest.Servers is not { } count ? ""
            : count == system.Servers ? $", and {ResultText.Counted(count, phrases.Nouns.Server)} would still do"
            : $", and you would need about {ResultText.Counted(count, phrases.Nouns.Server)}";
        return $"The assumption that matters most is {largest.Assumption.Statement}. "
            + $"With {largest.Assumption.Instead}, {outcome}{need}. These are quick estimates."
            + (unknown.Length == 0 ? "" : $" The effect of {Wording.List(unknown)} was not worked out.");
    }

    private Effect Try(QueueAssumption assumption, int? correction, CancellationToken token)
    {
        // A group has only its share of a rate or of a number of requests.
        bool isComparable =
            assumption.Groups == 1
            || targets
                .Append(watched)
                .All(each => Figure.MeasureOf(each.Figure.FieldName) is Measure.Time or Measure.Share);
        if (assumption.Change is null || !isComparable)
        {
            return new(assumption, null, null);
        }

        try
        {
            var changed = assumption.Apply(system);
            double? figure = changed.IsStable ? TrustedFigure(Estimate(changed, token)) : double.PositiveInfinity;
            int? each = correction is null ? null : Fewest(assumption.ApplyEvenly(system), token);
            return new(assumption, figure, assumption.Groups * each + correction);
        }
        catch (Exception error) when (error is InputException or ConvergenceException)
        {
            return new(assumption, null, null);
        }
    }

    private double? TrustedFigure(QueueResult? estimate)
    {
        if (
            estimate is null
            || !watched.Figure.IsGivenBy(estimate)
            || watched.Figure.ValueIn(estimate) is not { } value
        )
        {
            return null;
        }

        double widest = Math.Max(WidestInterval * value, watched.Figure.IsShare ? WidestShareInterval : 0);
        return watched.Figure.IntervalIn(estimate) is var (low, high) && high - low > widest ? null : value;
    }

    // Null where the estimates cannot show both that a count is enough and that one fewer is not. The model knows no
    // queue that is all but saturated, and such a one is taken to miss.
    private int? Fewest(QueueSystem queue, CancellationToken token)
    {
        Dictionary<int, bool?> tried = new() { [0] = false };
        bool Meets(int servers) => (tried[servers] = Judge(queue.WithServers(servers), token)) == true;

        try
        {
            int start = queue.Servers;
            int most = Math.Min(4 * start + 16, Limits.Servers);
            var (count, isFound) = Meets(start)
                ? (
                    start + 1 - CountSearch.First(1, start, fewer => fewer == start || !Meets(start - fewer)).Count,
                    true
                )
                : CountSearch.First(start, most, Meets);
            return isFound && tried.GetValueOrDefault(count - 1) == false ? count : null;
        }
        catch (Exception error) when (error is InputException or ConvergenceException)
        {
            return null;
        }
    }

    private bool? Judge(QueueSystem queue, CancellationToken token) =>
        !queue.IsStable ? false
        : Estimate(queue, token) is { } estimate && targets.All(target => target.Figure.IsGivenBy(estimate))
            ? targets.All(target => target.IsMetBy(estimate))
        : queue.Load is > NearlySaturated and < 1 ? false
        : null;

    /// <param name="Assumption">What was changed.</param>
    /// <param name="Figure">Infinite for an unstable queue, and null where it was not worked out.</param>
    /// <param name="Servers">The fewest that then meet the targets.</param>
    private sealed record Effect(QueueAssumption Assumption, double? Figure, int? Servers);
}
