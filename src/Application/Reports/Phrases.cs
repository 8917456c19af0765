using Surrogate.Planning;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Application;

/// <summary>Says a figure as a clause, such as "88.8% of calls are answered within 20 s".</summary>
internal sealed record Phrases(Nouns Nouns, TimeUnit? Unit, double? WaitLimit = null, double? ResponseLimit = null)
{
    /// <summary>A smaller share is no news, and is left to the table.</summary>
    private const double LeastLoss = 1e-4;

    private bool AreCalls => Nouns == Nouns.CallCentre;

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    public string Show(string field, double value) => ResultText.Field(field, value, null, Unit);

    /// <summary>A sentence with those of the figures that exist; null if none does.</summary>
    public string? Sentence(params (string Field, double? Value)[] figures)
    {
        string[] clauses =
        [
            .. figures
                .Where(each => each.Value is not null && !(IsLoss(each.Field) && each.Value < LeastLoss))
                .Select((each, i) => Clause(each.Field, each.Value!.Value, null, namesRequests: i == 0)),
        ];
        return clauses.Length == 0 ? null : $"{Capitalised(Join(clauses))}.";
    }

    /// <summary>As the other, for some fields of one part of a result.</summary>
    public string? Sentence(PartMetrics part, params string[] fields) =>
        Sentence(Array.ConvertAll(fields, field => (field, part[field])));

    /// <summary>Each target's figure in a result.</summary>
    public string Say(IEnumerable<ITarget> targets, SystemResult result) =>
        Join([.. targets.Select(target => Say(target, target.ReadIn(result)?.Value)).Distinct()]);

    public string Say(ITarget target, double? value) =>
        (value, target) switch
        {
            (null, _) => $"{target.Path} is not known",
            ({ } known, Target { Figure: var figure }) => Clause(
                target.Field,
                known,
                figure.ClassName ?? (figure.ClassIndex is { } k ? $"class {k}" : null),
                namesRequests: true
            ),
            ({ } known, _) when target.Path == target.Field => Clause(target.Field, known, null, namesRequests: true),
            ({ } known, _) => $"{target.Path} is {Show(target.Field, known)}",
        };

    private static string Join(string[] clauses) =>
        clauses.Length == 1 ? clauses[0] : $"{string.Join(", ", clauses[..^1])}, and {clauses[^1]}";

    private static bool IsLoss(string field) => MetricKey.Find(field)?.Field is LossProbability or FailureProbability;

    // Null for any figure but a language model's time to the first token or for each later one.
    private static string? TokenClause(string field, string figure, string ofOwner, string ofRequests)
    {
        const string First = "FirstToken";
        const string Gap = "TokenGap";
        bool isFirst = field.EndsWith(First, StringComparison.Ordinal);
        if (!isFirst && !field.EndsWith(Gap, StringComparison.Ordinal))
        {
            return null;
        }

        return Percentile.FromPrefix(field[..^(isFirst ? First : Gap).Length]) is { } percent
            ? $"{Require.Show(percent)}%{ofRequests} "
                + (isFirst ? $"get their first token within {figure}" : $"get a token every {figure} or faster")
            : $"{(isFirst ? "the first token" : "each later token")}{ofOwner} takes {figure} on average";
    }

    private string Clause(string field, double value, string? owner, bool namesRequests)
    {
        string figure = Show(field, value);
        string name = owner is null ? "" : $"{Wording.Shorten(owner, ResultText.LongestName)} ";
        string requests = $"{name}{Nouns.Request}s";
        string of = namesRequests ? $" of {requests}" : "";
        string start = AreCalls ? "are answered" : "start";
        var key = MetricKey.Find(field);
        if (key is { Percent: not null } percentile)
        {
            string verb = percentile.IsWaitPercentile ? start : "finish";
            return $"{ResultText.Portion(percentile)}{of} {verb} within {figure}";
        }

        if (TokenClause(field, figure, owner is null ? "" : $" of {requests}", of) is { } ofTokens)
        {
            return ofTokens;
        }

        return key?.Field switch
        {
            MeanResponse => $"{requests} take {figure} on average",
            MeanWait => owner is null ? $"the average wait is {figure}" : $"{requests} wait {figure} on average",
            ServiceLevel when WaitLimit is { } limit => $"{figure}{of} {start} within {Figures.GivenTime(limit, Unit)}",
            OnTimeProbability when ResponseLimit is { } limit =>
                $"{figure}{of} finish within {Figures.GivenTime(limit, Unit)}",
            WaitProbability => $"{figure}{of} have to wait",
            LossProbability => $"{figure}{of} are lost",
            AbandonProbability => $"{figure}{of} {(AreCalls ? "are abandoned" : "give up waiting")}",
            FailureProbability => $"{figure}{of} get no answer in time",
            Throughput => $"{(namesRequests ? $"{requests} " : "")}are served at {figure}",
            _ when field == Figure.UtilizationName => $"the {Nouns.Server}s are busy {figure} of the time",
            _ when field == DrainMetrics.TimeField => $"the backlog drains in {figure} on average",
            _ when field == BatchQueueMetrics.JobResponse => $"jobs take {figure} on average",
            _ when field == BatchQueueMetrics.JobWait => $"jobs wait {figure} on average",
            _ => $"{(owner is null ? "" : $"{name.TrimEnd()}.")}{field} is {figure}",
        };
    }
}
