using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>One of a queue's independent streams of arrivals.</summary>
/// <param name="Arrivals">How its requests arrive.</param>
/// <param name="Classes">The positions of the classes that it brings.</param>
/// <param name="Rates">Their rates.</param>
internal sealed record ArrivalStream(Arrivals Arrivals, int[] Classes, double[] Rates)
{
    public double Rate => Rates.Sum();

    /// <summary>The stream that classes share, if any do, and then each class's own.</summary>
    public static ArrivalStream[] Of(QueueSystem system)
    {
        var byOwner = Enumerable.Range(0, system.Classes.Count).ToLookup(k => system.Classes[k].Arrivals is not null);
        return
        [
            .. byOwner[true]
                .Select(k => (Arrivals: system.Classes[k].Arrivals!, Classes: new[] { k }))
                .Prepend((system.Arrivals, Classes: [.. byOwner[false]]))
                .Where(stream => stream.Classes.Length > 0)
                .Select(s => new ArrivalStream(s.Arrivals, s.Classes, [.. s.Classes.Select(k => system.Rates[k])])),
        ];
    }

    /// <summary>Each class's rate: its own, or the one that matrices set.</summary>
    /// <exception cref="InputException">The classes do not match the matrices.</exception>
    public static double[] ResolveRates(QueueClass[] classes, Arrivals shared)
    {
        if (shared is Mmap matrices && classes.Count(c => c.Arrivals is null) is var count && matrices.D.Count != count)
        {
            string which = count < classes.Length ? " without arrivals of their own" : "";
            throw new InputException(
                "arrivals.d",
                $"it has {matrices.D.Count} matrices for {count} classes{which}; give one for each"
            );
        }

        double[] rates = new double[classes.Length];
        int sharing = 0;
        for (int k = 0; k < rates.Length; k++)
        {
            var own = classes[k].Arrivals;
            int place = own is null ? sharing++ : 0;
            if (own is Mmap { D.Count: > 1 and var given })
            {
                throw new InputException($"classes.{k}.arrivals.d", $"it has {given} matrices for one class; give one");
            }

            rates[k] = ((own ?? shared) as Mmap, classes[k].Rate) switch
            {
                (null, { } rate) => rate,
                ({ } stream, null) => stream.Rates[place],
                (null, null) when classes[k].Backlog > 0 => 0,
                (null, null) => throw new InputException(
                    $"classes.{k}.rate",
                    "it is missing; give the arrivals per unit of time"
                ),
                (not null, { } rate) => throw new InputException(
                    $"classes.{k}.rate",
                    $"{Show(rate)} is not allowed, since the arrival matrices set the rates; leave it out"
                ),
            };
        }

        return rates;
    }
}
