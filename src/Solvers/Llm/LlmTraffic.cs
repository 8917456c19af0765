namespace Surrogate.Solvers;

/// <summary>Requests of one class that have the same lengths, and their rate over the whole fleet.</summary>
internal readonly record struct RequestGroup(int Class, double Rate, TokenLengths Lengths);

/// <summary>A system's streams, priorities and periods, checked and worked out as a queue's are.</summary>
internal sealed class LlmTraffic
{
    /// <summary>Periods times classes. Each pair has three histograms in every run of a simulation.</summary>
    public const int MostPeriods = 500;

    private static readonly Distribution NoService = Distribution.Constant(1e-24);

    private readonly LlmSystem system;

    /// <exception cref="InputException">The parts of the system do not fit together.</exception>
    public LlmTraffic(LlmSystem system)
    {
        this.system = system;
        if (system.Periods.ToList().FindIndex(p => p.Servers is not null || p.Services is not null) is >= 0 and var bad)
        {
            throw new InputException($"periods.{bad}", "an engine has no servers or services; set its replicas");
        }

        if (system.Periods.Count * system.Classes.Count > MostPeriods)
        {
            throw new InputException("periods", $"periods times classes may be at most {MostPeriods}");
        }

        QueueClass[] classes =
        [
            .. system.Classes.Select(own => new QueueClass(own.Name, own.Rate, NoService)
            {
                Arrivals = own.Arrivals,
                Priority = own.Priority,
            }),
        ];
        Queue = new(1, null, classes, system.Arrivals)
        {
            Fleet = new() { Replicas = system.Replicas },
            Periods = system.Periods,
            Repeat = system.Repeat,
        };
        Stages = Queue.Timeline.Stages;
    }

    /// <summary>A queue that has the same arrivals. Its services mean nothing.</summary>
    public QueueSystem Queue { get; }

    /// <summary>One for each period, or one alone for a steady state.</summary>
    public Stage[] Stages { get; }

    /// <summary>The mean rate of all classes over all stages.</summary>
    public double Rate => Stages.Sum(stage => stage.Rate * stage.Length) / Stages[^1].End;

    public IReadOnlyList<TokenLengths> Lengths(int stage, int k) =>
        system.PeriodLengths.ElementAtOrDefault(stage)?[k] ?? system.Classes[k].Lengths;

    /// <summary>The requests that come in a stage; none where nothing comes.</summary>
    public RequestGroup[] Groups(int stage = 0) =>
        [
            .. from k in Enumerable.Range(0, system.Classes.Count)
            where Stages[stage].Rates[k] > 0
            from lengths in Lengths(stage, k)
            select new RequestGroup(k, Stages[stage].Rates[k] * lengths.Share, lengths),
        ];
}

internal static class RequestGroups
{
    /// <summary>The mean over all requests.</summary>
    public static double Mean(this RequestGroup[] groups, Func<TokenLengths, double> value) =>
        groups.Sum(group => group.Rate * value(group.Lengths)) / groups.Sum(group => group.Rate);
}
