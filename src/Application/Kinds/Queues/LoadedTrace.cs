using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>A log and the queue that it is to be replayed through.</summary>
internal sealed class LoadedTrace(LoadedLog log, ReplayOptions queue, IReadOnlyList<string> caveats)
    : LoadedSystem(Seconds())
{
    private static readonly string[] Used = ["servers", "buffer", "waitLimit", "responseLimit", "name"];

    public RequestLog Requests => log.Requests;

    /// <summary>With 0 servers where none are given.</summary>
    public ReplayOptions Queue => queue;

    /// <summary>What stands for FILE where there is none.</summary>
    public static IEnumerable<Document> NoFile(string logSource) =>
        [Document.FromNode(new(NodeKind.Map, 0), logSource, 1)];

    /// <summary>Takes the queue from a system file, whose rates, services and arrivals the log replaces.</summary>
    public static LoadedTrace Read(Node root, IReadOnlyList<Override> overrides, LoadedLog log)
    {
        var queue = ReadQueue(root, overrides, isReplayed: true);
        List<string> caveats =
        [
            .. log.Caveats,
            .. from own in queue.Behaviours
            where own.Name is not null && log.Requests.Classes.All(known => known.Name != own.Name)
            select $"The join and patience of {Wording.Quote(own.Name!)} are not used: "
                + "the log has no class of that name.",
        ];
        if (root["periods"] is not null || (root["classes"]?.Children ?? [root]).Any(QueueReader.HasTimeField))
        {
            caveats.Add("The file's periods, backlog, timeout and retries are not used: the log gives every request.");
        }

        if (log.ClassesAreMeant && log.Requests.Classes is [_, .., { Rank: 0 }])
        {
            caveats.Add("The classes share one line, first come first served; --priority would put some ahead.");
        }

        var (patient, notes) = LogPatience.AddTo(queue, log.Requests);
        return new(log, patient, [.. caveats, .. notes]);
    }

    /// <summary>The fields that a log does not give, with times in seconds.</summary>
    public static ReplayOptions ReadQueue(Node root, IReadOnlyList<Override> overrides, bool isReplayed = false)
    {
        string[] used = isReplayed ? [.. Used, "patience", "join", Percentile.ListField, .. FleetReader.Fields] : Used;
        var kind = new QueueReader();
        root.AsMap(kind.Fields).RequireVersion(SystemReader.Version);
        root["kind"]?.AsChoice([kind.Name]);
        foreach (var change in overrides)
        {
            if (!used.Contains(change.Path[0].Text))
            {
                throw new InputException(
                    change.Option,
                    $"{Wording.Quote(change.Path[0].Text)} cannot be set beside a log or metrics, which "
                        + $"give the requests; {Wording.Suggest(change.Path[0].Text, used)}"
                );
            }

            change.ApplyTo(root);
        }

        var scale = root["timeUnit"] is null ? Seconds() : new TimeScale(root);
        double seconds = scale.Unit!.Nanoseconds / RequestLog.PerSecond;
        var fleet = isReplayed ? FleetReader.Read(root) : Fleet.Single;
        return new(root["servers"] is { } servers ? FleetReader.ReadServers(servers, fleet) : 0)
        {
            Fleet = fleet,
            Buffer = root["buffer"]?.AsWhole(0, Limits.Buffer, ", or leave it out for no limit"),
            Name = root["name"]?.AsText(),
            WaitLimit = root["waitLimit"] is { } wait ? scale.ReadTimeOrZero(wait) * seconds : null,
            ResponseLimit = root["responseLimit"] is { } response ? scale.ReadTime(response) * seconds : null,
            Percentiles = isReplayed ? PercentilesReader.Read(root) : [],
            Behaviours = isReplayed ? QueueReader.ReadBehaviours(root, scale, seconds) : [],
        };
    }

    /// <summary>Reads times into seconds, which a bare number is taken for.</summary>
    public static TimeScale Seconds()
    {
        var root = new Node(NodeKind.Map, 0);
        root.Add("timeUnit", new(NodeKind.Text, 0) { Text = TimeUnit.Second.Symbol });
        return new(root);
    }

    /// <summary>The queue, for an operation that needs its servers.</summary>
    public ReplayOptions RequireServers() =>
        queue.Servers > 0
            ? queue
            : throw new InputException("servers", "it is missing; give the number of servers, as in --servers 32");

    /// <summary>A replay's result, with what its reader should know of the log.</summary>
    public ResultAnswer Wrap(QueueSystem system, QueueResult result, MethodOptions options)
    {
        foreach (string caveat in caveats)
        {
            result.Warn(caveat);
        }

        var answer = new QueueAnswer(system, result, Unit, options.LossLimit);
        return log.ComparesWaits
            ? new MeasuredAnswer(answer, new(log.Requests, system, ("replay", "Replay", result.Overall)))
            : answer;
    }

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token)
    {
        var (system, result) = QueueReplay.Run(
            log.Requests,
            RequireServers() with
            {
                LossLimit = options.LossLimit,
                Seed = options.Seed,
            },
            token
        );
        return Wrap(system, result, options);
    }

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        throw OnlyReplayed();

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) => throw OnlyReplayed();

    public static InputException OnlyReplayed() =>
        new("", "a log can only be replayed; 'surrogate fit' makes a system of it");
}
