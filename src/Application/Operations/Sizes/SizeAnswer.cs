using System.Globalization;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>What the answers of <c>size</c> share, so that a file's systems make one table.</summary>
internal abstract class SizeAnswer(string? name, SizeRequest request) : Answer
{
    protected const string ErlangAssumes =
        "Erlang C, which assumes random arrivals, exponential service, no priorities and no loss,";

    protected string? Name => name;

    protected SizeRequest Request => request;

    /// <summary>What a report starts with.</summary>
    protected string Lead => name is { Length: > 0 } ? $"{name}: " : "";

    /// <summary>A report's first clause, such as "you need 4 servers", under the system's name.</summary>
    protected string Begin(string clause) =>
        name is { Length: > 0 } ? $"For {name}, {clause}" : Phrases.Capitalised(clause);

    /// <summary>The target that decides a count: the one furthest from being met at its neighbour.</summary>
    protected static T Deciding<T>(IEnumerable<T> targets, CountSizing found, Trial? rival)
        where T : ITarget => targets.MaxBy(target => target.ShortfallIn(rival?.Result ?? found.Chosen.Result))!;

    /// <summary>Such as " With 13 it is 79.6%."; empty where there is no such count.</summary>
    protected static string Beside(
        string count,
        Trial? rival,
        CountSizing found,
        IReadOnlyList<ITarget> targets,
        Phrases phrases
    )
    {
        if (rival?.Result is not { } result)
        {
            return rival is null ? "" : $" With {count} the queue grows without end.";
        }

        var target = Deciding(targets, found, rival);
        double? value = target.ReadIn(result)?.Value;
        return targets.Count == 1 && value is { } figure
            ? $" With {count} it is {phrases.Show(target.Field, figure)}."
            : $" With one {(rival == found.OneMore ? "more" : "fewer")}, {phrases.Say(target, value)}.";
    }

    /// <summary>What a count's name starts with, and the sentence that follows it, where it is in doubt.</summary>
    protected static (string About, string Caveat) Hedge(bool isConfirmed) =>
        isConfirmed ? ("", "") : ("about ", " That count is not confirmed: see the warning below.");

    protected static Phrases PhrasesOf(Answer sized, TimeUnit? unit) =>
        (sized as ResultAnswer)?.Phrases ?? new(Nouns.Usual, unit);

    protected static string Whole(double number) => number.ToString("N0", CultureInfo.InvariantCulture);

    public sealed override void WriteJson(JsonWriter json)
    {
        json.StartObject();
        json.Text("name", name);
        WriteFields(json);
        json.EndObject();
    }

    protected static string Servers(int count) => count == 1 ? "1 server" : $"{Whole(count)} servers";

    protected static string Replicas(int count) => ResultText.Counted(count, "replica");

    protected static string Busy(Trial trial) =>
        trial.Result is QueueResult result ? Figures.Share(result.Utilization) : "-";

    protected static string Cell(ITarget? target, SystemResult? result, TimeUnit? unit, bool withInterval = true) =>
        target is null || result is null
            ? "-"
            : ResultText.Cell(target.Field, target.ReadIn(result), unit, withInterval);

    /// <summary>
    /// The count beside one fewer and one more: the targets' figures, and any <paramref name="more"/>.
    /// </summary>
    protected List<string[]> Comparison(
        CountSizing found,
        Func<int, string> counted,
        IReadOnlyList<ITarget?> targets,
        TimeUnit? unit,
        params (string Label, Func<Trial, string> Cell)[] more
    )
    {
        Trial?[] all = [found.OneFewer, found.Chosen, found.OneMore];
        string[] Line(string label, Func<Trial, string> cell) => [label, .. all.OfType<Trial>().Select(cell)];
        return
        [
            [
                "",
                .. all.Index()
                    .Where(each => each.Item is not null)
                    .Select(each => counted(found.Count - 1 + each.Index)),
            ],
            .. targets.Select((target, i) => Line(request.Targets[i].Text, trial => Cell(target, trial.Result, unit))),
            .. more.Select(row => Line(row.Label, row.Cell)),
            Line("Method", trial => trial.Result?.Method ?? "-"),
        ];
    }

    protected static string Standing(Trial trial) =>
        trial switch
        {
            { Result: null } => "no: unstable",
            { Verdict: Verdict.Unsure } => "too close to tell",
            _ => trial.Meets ? "yes" : "no",
        };

    protected abstract void WriteFields(JsonWriter json);

    protected void WriteServers(JsonWriter json, int servers)
    {
        json.Figure("servers", servers);
        if (request.Staff(servers) is { } staff)
        {
            json.Figure("staff", staff);
        }
    }

    /// <summary>Lists each target with its figure in each of <paramref name="results"/>.</summary>
    protected void WriteTargets(
        JsonWriter json,
        IReadOnlyList<ITarget?> targets,
        params (string Field, SystemResult? Result)[] results
    )
    {
        json.StartList("targets");
        for (int i = 0; i < request.Targets.Count; i++)
        {
            json.StartObject();
            json.Text("target", request.Targets[i].Text);
            foreach (var (field, result) in results)
            {
                json.Figure(field, result is null ? null : targets[i]?.ReadIn(result)?.Value);
            }

            json.EndObject();
        }

        json.EndList();
    }

    /// <summary>Says which replicas an answer is for, where they were given and some are lost.</summary>
    protected string Losses(Fleet fleet) =>
        request.HasOutage
            ? $" That is with {request.Outage.Describe()} lost, which leaves {Whole(fleet.Replicas)}."
            : "";

    /// <summary>Gives the replicas that an answer is for, where they were given.</summary>
    protected void WriteReplicas(JsonWriter json, Fleet fleet)
    {
        if (request.HasOutage || fleet.Replicas > 1)
        {
            json.Figure(request.HasOutage ? "survivingReplicas" : SizeRequest.ReplicasGoal, fleet.Replicas);
        }
    }

    protected string Staffing(int servers) =>
        request.Staff(servers) is { } staff
            ? $" With a shrinkage of {Require.Show(100 * request.Shrinkage!.Value)}%, schedule {Whole(staff)} staff."
            : "";

    /// <param name="servers">Null where there is no count.</param>
    /// <param name="found">The count or the load factor, as shown.</param>
    /// <param name="figure">Shows the figure of the target at a position.</param>
    /// <param name="result">Null where nothing arrives.</param>
    /// <param name="erlangC">Its answer, as shown.</param>
    protected AnswerRow ToRow(int? servers, string found, Func<int, string> figure, QueueResult? result, string erlangC)
    {
        List<(string, string)> cells =
        [
            (
                request.FindsLoad ? "load factor"
                : request.FindsReplicas ? SizeRequest.ReplicasGoal
                : "servers",
                found
            ),
        ];
        if (request.Shrinkage is not null)
        {
            cells.Add(("staff", servers is { } count ? Whole(request.Staff(count)!.Value) : "-"));
        }

        cells.AddRange(request.Targets.Select((target, i) => (target.Text, figure(i))));
        cells.Add(("busy", result is null ? "-" : Figures.Share(result.Utilization)));
        cells.Add((request.FindsReplicas ? "shared line" : "Erlang C", erlangC));
        cells.Add(("method", result?.Method ?? "-"));
        return new(name, cells, result?.Warnings ?? []);
    }
}
