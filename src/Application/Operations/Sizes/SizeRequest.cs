using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>What is asked of each system that is sized.</summary>
/// <param name="Targets">At least one.</param>
/// <param name="Find">
/// One of the kind's <see cref="SystemKind.Goals"/>, or a path to some servers; null for its first goal.
/// </param>
/// <param name="Shrinkage">
/// The share of paid time that staff are away from their work, below 1; null asks for no staff.
/// </param>
/// <param name="Options">How to search.</param>
internal sealed record SizeRequest(
    IReadOnlyList<TargetText> Targets,
    string? Find,
    double? Shrinkage,
    SizeOptions Options
)
{
    public const string FindOption = "--find";

    public const string ConfidenceOption = "--confidence";
    public const string ZonesOption = "--zones";
    public const string SpareOption = "--spare";
    public const string ReplicasGoal = "replicas";

    /// <summary>The replicas that may be lost.</summary>
    public Outage Outage { get; init; } = Outage.None;

    public bool HasOutage => Outage != Outage.None;

    public bool FindsReplicas => Find == ReplicasGoal;

    /// <summary>
    /// The share of other stretches of a log's traffic that the count must do for; null for the log itself.
    /// </summary>
    public double? Confidence { get; init; }

    /// <summary>Whether all periods are to have one count.</summary>
    public bool IsConstant { get; init; }

    /// <summary>Whether to keep the servers and find the most load.</summary>
    public bool FindsLoad => Find == "load";

    private string OutageOption => Outage.Zones is null ? SpareOption : ZonesOption;

    public Answer Answer(SystemTree tree, CancellationToken token)
    {
        if (Confidence is not null && (tree.Log is null || FindsLoad))
        {
            throw new InputException(
                ConfidenceOption,
                FindsLoad
                    ? "it applies to a number of servers, not to a load; leave it out"
                    : "it needs the log itself; give it as --trace LOG"
            );
        }

        tree = ShortTargets.WithWaitLimit(tree, Targets);
        var kind = tree.Log is null or { CountsTokens: true }
            ? SystemReader.Prepare(tree.Root, tree.Overrides)
            : SystemReader.Kinds[0];
        AskedPercentiles.AddTo(tree.Root, kind.Reader, Targets.Select(target => target.Path[^1].Text));
        if (HasOutage && !kind.Finds(ReplicasGoal))
        {
            throw new InputException(OutageOption, "only a queue has replicas to lose; leave it out");
        }

        if (Find is null || kind.Finds(Find))
        {
            if (tree.Log is { CountsTokens: true })
            {
                // The percentiles have been set, and the targets' added to them.
                Override[] rest = [.. tree.Overrides.Where(change => change.Path[0].Text != Percentile.ListField)];
                return new LlmSizer((tree with { Overrides = rest }).Read(), this, token).Answer();
            }

            var trace = tree.Log is { } log ? LoadedTrace.Read(tree.Root, tree.Overrides, log) : null;
            bool isFleet = HasOutage || tree.Root[ReplicasGoal] is not null;
            var request = Find is null && isFleet ? this with { Find = ReplicasGoal } : this;
            return trace is null ? kind.Size(tree.Root, request, token) : TraceSizer.Size(trace, request, token);
        }

        bool hasNodes = kind.Reader.Fields.Contains("nodes");
        string[] goals = hasNodes ? [.. kind.Goals, "nodes.NAME.servers"] : kind.Goals;
        return
            hasNodes
            && FieldPath.Parse(Find, out int end) is [_, .., { Text: CountGoal.ServersField }]
            && end == Find.Length
            ? CountGoal.Servers(Find).Find(tree.Root, this, token)
            : throw new InputException(
                FindOption,
                $"{Wording.Quote(Find)} is not known for this kind of system; "
                    + (goals.Length > 0 ? Wording.Suggest(Find, goals) : "use sweep")
            );
    }

    /// <summary>
    /// The fleet that is to be judged: what the outage leaves of it, unless its replicas are being found.
    /// </summary>
    /// <exception cref="InputException">Nothing is left, or an option means nothing for a fleet.</exception>
    public Fleet Judged(Fleet fleet)
    {
        bool hasReplicas = FindsReplicas || fleet.Replicas > 1;
        if (Shrinkage is not null && hasReplicas)
        {
            throw new InputException(
                "--shrinkage",
                "it turns servers into staff, and this is a fleet of replicas; leave it out"
            );
        }

        if (Confidence is not null && (hasReplicas || fleet.Speed is not null))
        {
            throw new InputException(
                ConfidenceOption,
                "it cannot judge other stretches of a log for replicas or a shared speed; leave it out, "
                    + "or size the system that 'surrogate fit' makes of the log"
            );
        }

        return FindsReplicas || !HasOutage ? fleet
            : Outage.Survivors(fleet.Replicas) is > 0 and var left ? fleet with { Replicas = left }
            : throw new InputException(
                OutageOption,
                $"with {Outage.Describe()} lost, none of "
                    + $"{ResultText.Counted(fleet.Replicas, "replica")} is left; give more replicas"
            );
    }

    /// <summary>The people to schedule so that <paramref name="servers"/> are at work.</summary>
    public double? Staff(int servers) =>
        Shrinkage is { } away ? Math.Ceiling(Quantity.Tidy(servers / (1 - away)) * (1 - 1e-12)) : null;

    /// <summary>The options, with figures in messages shown as reports show them.</summary>
    public SizeOptions OptionsIn(TimeUnit? unit) =>
        Options with
        {
            Show = (field, value, interval) => ResultText.Field(field, value, interval, unit),
        };
}
