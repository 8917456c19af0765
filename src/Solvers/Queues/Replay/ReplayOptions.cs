namespace Surrogate.Solvers;

/// <summary>The queue that a log is passed through. Times are in seconds.</summary>
internal sealed record ReplayOptions(int Servers)
{
    public int? Buffer { get; init; }

    public Fleet Fleet { get; init; } = Fleet.Single;

    public string? Name { get; init; }

    public double? WaitLimit { get; init; }

    public double? ResponseLimit { get; init; }

    /// <inheritdoc cref="QueueSystem.Percentiles"/>
    public IReadOnlyList<double> Percentiles { get; init; } = [];

    /// <summary>Those of the log's classes that may refuse to join, or leave.</summary>
    public IReadOnlyList<ClassBehaviour> Behaviours { get; init; } = [];

    /// <summary>Fixes the draws of <see cref="Behaviours"/> and of the balancer.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The requests arrive this many times faster than they did.</summary>
    public double LoadFactor { get; init; } = 1;

    public double LossLimit { get; init; } = MethodOptions.DefaultLossLimit;

    /// <summary>A system with this buffer, name and limits, whose classes have their patience.</summary>
    public QueueSystem Describe(int servers, IReadOnlyList<QueueClass> classes, Arrivals? arrivals = null) =>
        new(servers, Buffer, [.. classes.Select(WithItsPatience)], arrivals)
        {
            Name = Name,
            WaitLimit = WaitLimit,
            ResponseLimit = ResponseLimit,
            Percentiles = Percentiles,
            Fleet = Fleet,
        };

    public ClassBehaviour BehaviourOf(LogClass own) =>
        Behaviours.FirstOrDefault(each => each.Name == own.Name)
        ?? Behaviours.FirstOrDefault(each => each.Name is null)
        ?? new(own.Name, [1], null);

    private QueueClass WithItsPatience(QueueClass own) =>
        BehaviourOf(new(own.Name, 0)).Patience is { } patience ? own.WithPatience(patience) : own;
}

/// <summary>What a class does when it finds a queue, which a log cannot say for another number of servers.</summary>
/// <param name="Name">The log's class; null for every class that is not named by another.</param>
/// <param name="Join">As <see cref="QueueClass.Join"/>.</param>
/// <param name="Patience">As <see cref="QueueClass.Patience"/>.</param>
internal sealed record ClassBehaviour(string? Name, IReadOnlyList<double> Join, Distribution? Patience)
{
    /// <summary>The percentiles by which a patience that is estimated from a log is held and written.</summary>
    public static IReadOnlyList<double> PatiencePercents { get; } =
    [1, 2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99];

    public bool IsRandom => Patience is { IsConstant: false } || Join.Any(probability => probability is > 0 and < 1);
}
