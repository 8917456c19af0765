namespace Surrogate.Application;

/// <summary>Takes a table's rows as periods that follow one another, and gives an answer for each row.</summary>
internal static class RowSequence
{
    public static readonly Setting Option = Setting.Flag(
        "--in-sequence",
        "Take a table's rows as periods that follow one another, each lasting its interval."
    );

    private const int RowsWatched = 400;

    private static readonly string[] Traffic = ["rate", "calls", "service"];
    private static readonly string[] Varying = [.. Traffic, "name", "interval", "servers", "replicas"];

    /// <summary>Answers all rows at once. What it gives then answers each of them, in their order.</summary>
    /// <exception cref="InputException">Any row is at fault, since those after it depend on it.</exception>
    public static Func<Node, Answer> Answer(
        IReadOnlyList<Document> rows,
        Override[] overrides,
        Func<SystemTree, Answer> answer
    )
    {
        Node[] roots = [.. rows.Select(row => row.Read(root => Prepared(root, overrides)))];
        int fullest = roots
            .Index()
            .MaxBy(row => ClassesOf(row.Item).Count(own => !QueueReader.HasNoArrivals(own)))
            .Index;
        var system = roots[fullest].Clone();
        system["name"]?.ReplaceWith(new(NodeKind.Null, system.Line));
        var periods = system.Add("periods", new(NodeKind.List, system.Line));
        foreach (var (row, root) in rows.Zip(roots))
        {
            periods.Add(null, row.Use(root, _ => ToPeriod(root, roots[fullest])));
        }

        var whole = (IPeriodAnswer)rows[fullest].Use(system, root => answer(new(root, [])));
        int next = 0;
        return root =>
        {
            Prepared(root, overrides);
            return whole.OfPeriod(next++);
        };
    }

    /// <summary>
    /// The same rows, with one hint if they look like periods whose carry-over would change an answer.
    /// </summary>
    public static IEnumerable<Document> Hinting(IEnumerable<Document> rows, Override[] overrides, Action<string> warn)
    {
        double? before = null;
        int left = RowsWatched;
        foreach (var row in rows)
        {
            left = row.IsRow ? left - 1 : -1;
            var traffic = left < 0 ? null : Measure(row, overrides);

            // The number in service lags a change of load by about one service.
            if (
                traffic is var (work, lag)
                && Math.Abs(work - before ?? 0) * Math.Min(1, lag) > Math.Max(1, 0.2 * Math.Sqrt(work))
            )
            {
                warn(
                    $"{row.Place}: the load changes quickly beside the service time. If the rows follow "
                        + $"one another, add {Option.Name} to carry the queue over."
                );
                left = -1;
            }

            left = traffic is null ? -1 : left;
            before = traffic?.Work;
            yield return row;
        }
    }

    public static InputException BesideLog() => new(Option.Name, "a log is in sequence already; leave it out");

    // The servers that a row keeps busy, and its mean service over its interval. Null where it is no period.
    private static (double Work, double Lag)? Measure(Document row, Override[] overrides)
    {
        try
        {
            var root = Prepared(row.Parse(), overrides);
            var scale = new TimeScale(root);
            if (
                root["interval"] is not { } interval
                || QueueReader.ReadTraffic(root, scale) is not ({ } rates, var services)
            )
            {
                return null;
            }

            double work = rates.Zip(services, (rate, service) => rate * service.Mean).Sum();
            return (work, work > 0 ? work / rates.Sum() / scale.ReadTime(interval) : 0);
        }
        catch (InputException)
        {
            // The row's own answer will say what is wrong with it.
            return null;
        }
    }

    private static Node Prepared(Node root, Override[] overrides) =>
        SystemReader.Prepare(root, overrides) is not QueueKind
            ? throw new InputException("kind", $"{Option.Name} takes only queues")
        : root["periods"] is { } periods
            ? throw periods.Error($"with {Option.Name}, the rows are the periods; leave one of them out")
        : root;

    private static IReadOnlyList<Node> ClassesOf(Node root) => root["classes"]?.Children ?? [root];

    private static Node ToPeriod(Node row, Node model)
    {
        RequireSame(row, model, [.. Varying, "classes"]);
        var period = new Node(NodeKind.Map, row.Line);
        var set = period.Add("set", new(NodeKind.Map, row.Line));
        var interval = row.Needed("interval", "how long the row lasts, as in --interval 30min");
        period.Add("length", interval.Clone());
        set.Add("interval", interval.Clone());
        foreach (var field in row.Children.Where(child => child.Key is "name" or "servers" or "replicas"))
        {
            period.Add(field.Key, field.Clone());
        }

        string? NameOf(Node own) => own.Parent is null ? null : own["name"]?.AsText();
        if (
            ClassesOf(row)
                .FirstOrDefault(own =>
                    !QueueReader.HasNoArrivals(own) && ClassesOf(model).All(known => NameOf(known) != NameOf(own))
                ) is
            { } stray
        )
        {
            throw stray.Error($"with {Option.Name}, some one row must have arrivals of every class");
        }

        foreach (var (k, known) in ClassesOf(model).Index())
        {
            var own = NameOf(known) is { } name
                ? ClassesOf(row).FirstOrDefault(each => NameOf(each) == name)
                : ClassesOf(row).ElementAtOrDefault(k);
            if (own is null || QueueReader.HasNoArrivals(own))
            {
                set.Add($"classes.{k}.rate", new(NodeKind.Number, row.Line));
                continue;
            }

            RequireSame(own, known, Varying);
            own.Needed(own["rate"] is null ? "calls" : "rate", "the number of arrivals in the interval, or their rate");
            own.Needed("service", "the mean service time");
            foreach (
                var field in own.Children.Where(child => Traffic.Contains(child.Key) && child.Kind != NodeKind.Null)
            )
            {
                set.Add($"classes.{k}.{field.Key}", field.Clone());
            }
        }

        return period;
    }

    private static void RequireSame(Node map, Node model, string[] exceptions)
    {
        var keys = map.Children.Concat(model.Children).Select(child => child.Key!).Except(exceptions);
        if (keys.FirstOrDefault(key => !AreSame(map[key], model[key])) is { } differing)
        {
            throw new InputException(
                map.PathOf(differing),
                $"it differs between rows; with {Option.Name}, only arrivals, services, servers and replicas may"
            );
        }
    }

    private static bool AreSame(Node? one, Node? other) =>
        (one?.Kind, one?.Key, one?.Text, one?.Number, one?.Children.Count)
            == (other?.Kind, other?.Key, other?.Text, other?.Number, other?.Children.Count)
        && (one?.Children.Zip(other!.Children).All(pair => AreSame(pair.First, pair.Second)) ?? true);
}

/// <summary>An answer that may have periods.</summary>
internal interface IPeriodAnswer
{
    /// <summary>The queue and its result.</summary>
    QueueAnswer Queue { get; }

    /// <summary>One period's part, as an answer of its own.</summary>
    Answer OfPeriod(int p);
}
