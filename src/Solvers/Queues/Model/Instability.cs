using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>Says why a queue has no steady state, and what would give it one.</summary>
internal static class Instability
{
    public static InputException Error(QueueSystem system)
    {
        double load = system.HasThreadLimit ? system.LastingLoad : system.Load;
        var fleet = system.Fleet;
        double enough = Math.Floor(load * fleet.Replicas * (1 + 1e-12)) + 1;
        string replicas = fleet.Replicas > 1 ? $"{Show(enough)} replicas or " : "";
        double servers = Math.Floor(load * system.Servers * (1 + 1e-12)) + 1;
        string remedy = $"Use at least {replicas}{Show(servers)} servers, or set a buffer";
        if (system.Periods.Count > 0)
        {
            return new(
                "",
                "the queue is unstable: over a whole cycle its load is "
                    + $"{Show(system.Timeline.MeanLoad(system.LastingShare))} per server, "
                    + "so it never settles. Use more servers, or set a buffer or a patience"
            );
        }

        if (system.Has(Traits.Backlog))
        {
            return new(
                "",
                $"the queue is unstable: its load is {Show(load)} per server, so the backlog never "
                    + "drains. It must be below 1"
            );
        }

        if (system.Has(Traits.Speed))
        {
            return new("", OfSpeed(system, load, enough));
        }

        if (!system.HasPatience)
        {
            return new(
                "",
                $"the queue is unstable: its load is {Show(load)} per server, "
                    + $"and with no buffer limit it must be below 1. {remedy}"
            );
        }

        // Higher classes that leave may free enough of the servers, but no formula says whether they do.
        bool isCertain = system.JoiningWork(system.Stays) >= system.FullSpeed * (1 - 1e-12);
        return new(
            "",
            $"the queue {(isCertain ? "is" : "may be")} unstable: {system.Describe(system.LastToStay)} has no "
                + $"patience, and its load with that of any higher classes is {Show(load)} per server; "
                + $"with no buffer limit that must be below 1. "
                + $"{remedy}, or give every class a patience"
        );
    }

    /// <summary>
    /// A warning for a queue that copes until its threads fill, and may not recover; null for any other.
    /// </summary>
    public static string? Collapse(QueueSystem system) =>
        system.Has(Traits.Speed) && system.Load >= 1 && system.OfferedWork < system.PeakSpeed
            ? $"With all {system.Servers} threads busy, a replica is too slow for its work, so a burst can leave it "
                + "overloaded for a long time, which a short run or test may miss. "
                + $"A limit of {system.Fleet.Speed!.PeakWithin(system.Servers)} servers avoids it."
            : null;

    private static string OfSpeed(QueueSystem system, double load, double enough)
    {
        var speed = system.Fleet.Speed!;
        double work = load * system.FullSpeed / system.Fleet.Replicas;
        int peak = speed.PeakWithin(system.Servers);
        string has =
            speed.Cores <= system.Servers ? $"it has {Show(speed.Cores!.Value)} cores"
            : system.HasThreadLimit
                ? $"with all {system.Servers} threads busy its speed is {Show(speed.At(system.Servers))}"
            : $"with no thread limit its speed tends to {Show(Math.Round(speed.At(system.Servers), 2))}";
        string remedy =
            speed.At(peak) > work
                ? $"Set servers to {peak}, where the speed is {Show(speed.At(peak))}"
                : $"Use at least {Show(enough)} replicas, or give each more {speed.Field}";
        return $"the queue is unstable: each replica gets work for {Show(work)} cores, and {has}. {remedy}";
    }
}
