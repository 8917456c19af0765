using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>The fewest servers, beside one fewer and one more, and then the whole result at that count.</summary>
/// <param name="name">The system's name, which <paramref name="sized"/> leaves out.</param>
/// <param name="request">What was asked.</param>
/// <param name="targets">One for each of the request's; null where its class has no arrivals.</param>
/// <param name="sizing">What was found.</param>
/// <param name="sized">The result at that count.</param>
/// <param name="unit">Of the times and rates.</param>
internal sealed class ServersAnswer(
    string? name,
    SizeRequest request,
    IReadOnlyList<Target?> targets,
    Sizing sizing,
    Answer sized,
    TimeUnit? unit
) : SizeAnswer(name, request)
{
    /// <summary>Erlang C's count; null where it has none.</summary>
    public required int? ErlangC { get; init; }

    public required Fleet Fleet { get; init; }

    public override string Opening => Headline() + Losses(Fleet) + Staffing(sizing.Servers);

    public override Assumptions? Assumptions =>
        sized.Assumptions is QueueAssumptions own
            ? own.Watching(Deciding(Active, sizing.Found, sizing.Found.OneFewer), Active)
            : null;

    private Target[] Active => [.. targets.OfType<Target>()];

    private Phrases Phrases => PhrasesOf(sized, unit);

    private bool IsReplay => sizing.Result.Method == Methods.Replay;

    public override AnswerRow Row =>
        ToRow(
            sizing.Servers,
            Whole(sizing.Servers) + (sizing.IsConfirmed ? "" : "?"),
            i => Cell(targets[i], sizing.Result, unit, withInterval: false),
            sizing.Result,
            ErlangC is { } count ? Whole(count) : "-"
        );

    public override string ToText(int width)
    {
        var report = new TextReport(width);
        if (sizing.Threads is var (best, most))
        {
            report.Paragraph(
                "The best thread limit is "
                    + $"{(sizing.Found.Chosen.IsExact ? "" : "about ")}{Whole(best)}, which leaves the most room. "
                    + (
                        most is null
                            ? "A higher one gains little."
                            : $"Do not go above {Whole(most.Value)}: more threads are worse."
                    )
            );
        }

        if (sizing.Range is var (low, high))
        {
            string counts = low == high ? Servers(low) : $"{Whole(low)} to {Servers(high)}";
            report.Paragraph(
                IsReplay
                    ? $"Other stretches of the same traffic, each as long as this log, would need {counts} (95% range)."
                    : $"Given the fit's uncertainty, the traffic may need {counts} (95% range)."
            );
        }

        report.Table(
            Comparison(
                sizing.Found,
                Counted,
                targets,
                unit,
                ($"{Phrases.Capitalised(Phrases.Nouns.Server)}s busy", Busy),
                ("Enough", Standing)
            )
        );
        if (!Fleet.HasReplicasOrSpeed())
        {
            report.BlankLine();
            report.Paragraph(
                ErlangC is not { } count
                    ? $"{ErlangAssumes} would have found no count."
                    : $"{ErlangAssumes} would have said {(count == sizing.Servers ? "the same" : Whole(count))}."
            );
        }

        return $"{report}\n{sized.ToText(width)}";
    }

    protected override void WriteFields(JsonWriter json)
    {
        WriteServers(json, sizing.Servers);
        WriteReplicas(json, Fleet);
        json.Flag("confirmed", sizing.IsConfirmed);
        if (sizing.Threads is var (best, most))
        {
            json.Figure("bestServers", best);
            json.Figure("mostServers", most);
        }

        json.Ends("serversRange", sizing.Range is var (low, high) ? new(low, high) : null);
        if (sizing.FewestForLog is { } fewest)
        {
            json.Figure("confidence", Request.Confidence);
            json.Figure("logServers", fewest);
        }

        json.Figure("erlangCServers", ErlangC);
        WriteTargets(
            json,
            targets,
            ("value", sizing.Result),
            ("oneFewer", sizing.Found.OneFewer?.Result),
            ("oneMore", sizing.Found.OneMore?.Result)
        );
        json.Inline(sized.WriteJson);
    }

    private string Counted(int servers) => ResultText.Counted(servers, Phrases.Nouns.Server);

    private string Headline()
    {
        string servers =
            Counted(sizing.Servers) + (Fleet.Replicas > 1 ? $" on each of {Replicas(Fleet.Replicas)}" : "");
        if (sizing.FewestForLog is { } fewest)
        {
            return Begin($"you need {servers} to meet {(targets.Count == 1 ? "the target" : "every target")} in ")
                + $"{Require.Show(100 * Request.Confidence!.Value)}% of stretches like this log. "
                + $"The log itself needs {Whole(fewest)}.";
        }

        var (about, caveat) = Hedge(sizing.IsConfirmed);
        return Begin($"you need {about}{servers}: {Phrases.Say(Active, sizing.Result)}.")
            + Beside(Whole(sizing.Servers - 1), sizing.Found.OneFewer, sizing.Found, Active, Phrases)
            + caveat;
    }
}
