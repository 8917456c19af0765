namespace Surrogate.Solvers;

/// <summary>A trait that a system has and a method lacks.</summary>
/// <param name="Field">The path of the first field that brings the trait.</param>
/// <param name="Problem">A clause that follows the field's name.</param>
internal sealed record UnsupportedTrait(string Field, string Problem);

/// <summary>Finds a system's traits, and compares them with a method's.</summary>
internal static class TraitCheck
{
    public static Traits Of(QueueClass own) =>
        (own.Arrivals is null ? Traits.None : Traits.OwnArrivals)
        | (own.Patience is null ? Traits.None : Traits.Patience)
        | (own.Backlog == 0 ? Traits.None : Traits.Backlog)
        | (own is { Timeout: null, Retries: 0 } ? Traits.None : Traits.Retries)
        | (own.Join.Count == 1 ? Traits.None : Traits.JoinList)
        | (
            own.Service is ErlangMixture ? Traits.None
            : own.Service.IsShape ? Traits.ServiceShape
            : Traits.ServiceMatrices
        );

    public static Traits Of(Arrivals arrivals) =>
        arrivals switch
        {
            MomentArrivals => Traits.None,
            Mmap => Traits.ArrivalMatrices,
            PatternedArrivals => Traits.ArrivalPattern,
            _ => Traits.GapShape,
        };

    public static Traits Of(Fleet fleet, int servers, IEnumerable<int> ranks) =>
        (fleet.Replicas == 1 ? Traits.None : Traits.Replicas)
        | (fleet.Speed?.IsFullUpTo(servers) == false ? Traits.Speed : Traits.None)
        | (fleet.Preemptive && ranks.Any(rank => rank > 0) ? Traits.Preemption : Traits.None);

    public static bool Has(this QueueSystem system, Traits any) => (system.Traits & any) != 0;

    /// <summary>The first of the system's traits that is not <paramref name="supported"/>; null if all are.</summary>
    public static UnsupportedTrait? FindUnsupported(this QueueSystem system, Traits supported)
    {
        var lacking = system.Traits & ~supported;
        if (lacking == Traits.None)
        {
            return null;
        }

        var trait = (Traits)((int)lacking & -(int)lacking);
        int k = system.Classes.TakeWhile(own => (Of(own) & trait) == 0).Count();
        return trait switch
        {
            Traits.ArrivalMatrices => new("arrivals", "is given as matrices"),
            Traits.GapShape => new("arrivals.shape", "is given"),
            Traits.ArrivalPattern => new("arrivals.pattern", "is given"),
            Traits.OwnArrivals => new($"classes.{k}.arrivals", "is given"),
            Traits.Patience => new($"classes.{k}.patience", "is given"),
            Traits.Priorities => new(
                $"classes.{system.Ranks.TakeWhile((rank, j) => rank == j).Count()}.priority",
                system.Ranks.Max() < system.Classes.Count - 1
                    ? "puts classes in one line"
                    : "differs from the list's order"
            ),
            Traits.WaitLimit => new("waitLimit", "is given"),
            Traits.ResponseLimit => new("responseLimit", "is given"),
            Traits.Percentiles => new(Percentile.ListField, "is given"),
            Traits.ServiceMatrices => new(
                $"classes.{k}.service",
                system.Classes[k].Service is PhaseType ? "is given as matrices" : "is a mix"
            ),
            Traits.ServiceShape => new($"classes.{k}.service", "has a shape that is not phase-type"),
            Traits.JoinList => new($"classes.{k}.join", "is a list"),
            Traits.Replicas => new("replicas", "is above 1"),
            Traits.Speed => new(system.Fleet.Speed!.Field, "is given"),
            Traits.Preemption => new("preemptive", "is set"),
            Traits.Periods => new("periods", "is given"),
            Traits.Backlog => new($"classes.{k}.backlog", "is given"),
            Traits.Retries => new($"classes.{k}.{(system.Classes[k].Retries > 0 ? "retries" : "timeout")}", "is given"),
            _ => throw new InvalidOperationException($"The trait {trait} names no field."),
        };
    }
}
