using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>A <see cref="Period"/> with nothing left out.</summary>
internal sealed record Stage(
    string? Name,
    double Start,
    double Length,
    int Servers,
    int Replicas,
    double[] Rates,
    Distribution[] Services
)
{
    public double End => Start + Length;

    public double Rate => Rates.Sum();

    public double Work(Func<int, double> share) => Rates.Select((rate, k) => share(k) * rate * Services[k].Mean).Sum();

    /// <inheritdoc cref="QueueSystem.FullSpeed"/>
    public double FullSpeed(SharedSpeed? speed) => Replicas * (speed?.At(Servers) ?? Servers);

    /// <inheritdoc cref="QueueSystem.PeakSpeed"/>
    public double PeakSpeed(SharedSpeed? speed) =>
        Servers == 0 ? 0 : Replicas * (speed?.At(speed.PeakWithin(Servers)) ?? Servers);
}

/// <summary>
/// What a queue goes through in time: its periods, once or for ever. With none, a backlog has one stage that lasts
/// until it has drained, and any other queue has one that repeats.
/// </summary>
internal sealed class Timeline
{
    private readonly QueueSystem system;

    /// <exception cref="InputException">The periods and the rest of the system do not fit together.</exception>
    public Timeline(QueueSystem system)
    {
        this.system = system;
        EndsWhenDrained = system.Periods.Count == 0 && system.Has(Traits.Backlog);
        Repeats = system.Periods.Count == 0 ? !EndsWhenDrained : system.Repeat;
        List<Stage> stages = [];
        foreach (var period in system.Periods)
        {
            stages.Add(Resolve(period, $"periods.{stages.Count}", stages.Count == 0 ? 0 : stages[^1].End));
        }

        double whole = EndsWhenDrained ? double.MaxValue : (4096 + 16 * system.OfferedWork) / system.TotalRate;
        Stages = stages.Count > 0 ? [.. stages] : [Resolve(new(1), "", 0) with { Length = whole }];
        Check();
    }

    public Stage[] Stages { get; }

    public bool Repeats { get; }

    public bool EndsWhenDrained { get; }

    public double Length => Stages[^1].End;

    public long Backlog => system.Classes.Sum(c => (long)c.Backlog);

    /// <summary>About how many requests come in one pass through the stages.</summary>
    public double Requests =>
        Backlog
        + (
            EndsWhenDrained
                ? Backlog * Math.Min(system.Load, 0.99) / (1 - Math.Min(system.Load, 0.99))
                : Stages.Sum(stage => stage.Rate * stage.Length)
        );

    /// <summary>The work over what the servers can do, on average, where each class counts by its share.</summary>
    public double MeanLoad(Func<int, double> share) =>
        Stages.Sum(stage => stage.Length / Length * stage.Work(share))
        / Stages.Sum(stage => stage.Length / Length * stage.FullSpeed(system.Fleet.Speed));

    private Stage Resolve(Period period, string path, double start)
    {
        int classes = system.Classes.Count;
        if ((period.Rates?.Count ?? classes) != classes || (period.Services?.Count ?? classes) != classes)
        {
            throw new InputException(
                path,
                $"its rates and services must each have one entry for each of the {classes} classes"
            );
        }

        var rates = period.Rates ?? system.Rates;
        if (
            system.Streams.Any(stream =>
                stream.Arrivals is Mmap && stream.Classes.Any(k => rates[k] != system.Rates[k])
            )
        )
        {
            throw new InputException(path, "it sets a rate that arrival matrices give; use load to change those");
        }

        return new(
            period.Name,
            start,
            period.Length,
            period.Servers ?? system.Servers,
            period.Replicas ?? system.Fleet.Replicas,
            [.. rates.Select(rate => rate * period.Load)],
            [.. period.Services ?? system.Classes.Select(c => c.Service)]
        );
    }

    private void Check()
    {
        long places = (long)Stages[0].Replicas * (Stages[0].Servers + (long?)system.Buffer) ?? Limits.Buffer;
        (string Field, string Problem)? fault =
            Backlog > 0 && Repeats ? ("repeat", "a backlog is there only once; leave one of them out")
            : Backlog > places
                ? (
                    "backlog",
                    $"{Backlog} requests do not fit in the {places} places for them; raise the buffer, or leave it out"
                )
            : !Repeats && Stages[^1].Servers == 0
                ? (
                    $"periods.{Stages.Length - 1}.servers",
                    "the last period's servers finish the work, so it needs at least 1"
                )
            : Stages.All(stage => stage.Servers == 0) ? ("periods", "none of them has a server")
            : Requests == 0 ? ("periods", "no request comes in any of them")
            : Requests > Limits.RequestsInPeriods
                ? (
                    "periods",
                    $"they bring {Show(Requests)} requests, and the limit is "
                        + $"{Show(Limits.RequestsInPeriods)}; check the units"
                )
            : Stages.Length * system.Classes.Count > Limits.Periods
                ? ("periods", $"periods times classes may be at most {Limits.Periods}")
            : null;
        if (fault is var (field, problem))
        {
            throw new InputException(field, problem);
        }
    }
}
