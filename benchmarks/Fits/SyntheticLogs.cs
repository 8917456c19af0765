namespace Surrogate.Fits;

/// <summary>Seeded logs of varied traffic. Services have a mean of about a second.</summary>
internal static class SyntheticLogs
{
    public static IReadOnlyDictionary<string, Func<ulong, RequestLog>> All { get; } =
        new Dictionary<string, Func<ulong, RequestLog>>
        {
            ["random"] = seed => Draw(seed, 3600, _ => _ => 6, random => _ => Lognormal(random, 1)),
            ["cache misses"] = seed =>
                Draw(seed, 3600, _ => _ => 4, random => _ => Lognormal(random, 0.3) * (random.Chance(0.13) ? 7 : 0.1)),
            ["short bursts"] = seed => Draw(seed, 3600, random => Switch(random, 20, 2, 2, 25), Exponential),
            ["long bursts"] = seed => Draw(seed, 3600, random => Switch(random, 200, 1.5, 25, 12), Exponential),
            ["three time scales"] = seed => Draw(seed, 3600, ThreeScales, random => _ => Lognormal(random, 0.8)),
            ["heavy-tailed bursts"] = seed => Draw(seed, 3600, HeavyTailed, random => _ => Lognormal(random, 1.1)),
            ["a batch each minute"] = seed =>
                Draw(seed, 10_800, _ => time => time % 60 < 2 ? 50 : 2, random => _ => Lognormal(random, 0.5)),
            ["slow drift"] = seed =>
                Draw(seed, 3600, _ => time => 12 + 6 * Math.Sin(time / 500), random => _ => Lognormal(random, 0.7)),
            ["drift and bursts"] = seed => Draw(seed, 7200, DriftAndBursts, Exponential),
            ["slow spells"] = seed => Draw(seed, 3600, _ => _ => 5, SlowSpells),
            ["slower when busy"] = SlowerWhenBusy,
        };

    /// <param name="seed">Fixes every draw.</param>
    /// <param name="seconds">The log's length.</param>
    /// <param name="rates">Makes the rate as a function of the time, which is asked for in rising order.</param>
    /// <param name="services">Likewise makes the service of a request that arrives at a time.</param>
    public static RequestLog Draw(
        ulong seed,
        double seconds,
        Func<ScalarRandom, Func<double, double>> rates,
        Func<ScalarRandom, Func<double, double>> services
    )
    {
        const double Tick = 0.05;
        var random = new ScalarRandom(seed);
        var rateAt = rates(random);
        var serviceAt = services(random);
        List<long> arrivals = [];
        List<long> durations = [];
        for (int tick = 0; tick < seconds / Tick; tick++)
        {
            double rate = rateAt(tick * Tick);
            for (double after = random.Exponential() / rate; after < Tick; after += random.Exponential() / rate)
            {
                arrivals.Add((long)((tick * Tick + after) * RequestLog.PerSecond));
                durations.Add((long)(serviceAt(tick * Tick + after) * RequestLog.PerSecond));
            }
        }

        return new(arrivals.ToArray(), durations.ToArray(), new byte[arrivals.Count], [new(null, 0)]);
    }

    public static Func<double, double> Exponential(ScalarRandom random) => _ => random.Exponential();

    /// <summary>With a mean of 1.</summary>
    public static double Lognormal(ScalarRandom random, double spread) =>
        Math.Exp(spread * Gaussian.Score(random.Uniform()) - spread * spread / 2);

    /// <summary>Alternates between two values, each kept for an exponential time.</summary>
    public static Func<double, double> Switch(
        ScalarRandom random,
        double lowTime,
        double low,
        double highTime,
        double high
    ) => Spells(isHigh => isHigh ? (highTime * random.Exponential(), high) : (lowTime * random.Exponential(), low));

    private static Func<double, double> Spells(Func<bool, (double Length, double Value)> next)
    {
        bool isHigh = true;
        double end = 0;
        double value = 0;
        return time =>
        {
            while (time >= end)
            {
                isHigh = !isHigh;
                (double length, value) = next(isHigh);
                end += length;
            }

            return value;
        };
    }

    private static Func<double, double> ThreeScales(ScalarRandom random)
    {
        var quick = Switch(random, 3, 0.4, 1, 2.8);
        var middling = Switch(random, 30, 0.5, 15, 2);
        var slow = Switch(random, 200, 0.7, 150, 1.4);
        return time => 4 * quick(time) * middling(time) * slow(time);
    }

    private static Func<double, double> HeavyTailed(ScalarRandom random) =>
        Spells(isHigh =>
            isHigh
                ? (Math.Min(90, 3 * Math.Pow(random.Uniform(), -1 / 1.4)), 12 * Lognormal(random, 0.6))
                : (40 * random.Exponential(), 0.5)
        );

    private static Func<double, double> DriftAndBursts(ScalarRandom random)
    {
        var bursts = Switch(random, 15, 0.7, 2, 3.5);
        return time => (2 + time / 1200) * bursts(time);
    }

    private static Func<double, double> SlowSpells(ScalarRandom random)
    {
        var slowness = Switch(random, 90, 0.7, 15, 2.8);
        return time => slowness(time) * Lognormal(random, 0.5);
    }

    private static RequestLog SlowerWhenBusy(ulong seed)
    {
        var rate = Switch(new(seed + 1_000_000), 60, 3, 12, 9);
        return Draw(seed, 3600, _ => rate, random => time => (0.4 + 0.11 * rate(time)) * Lognormal(random, 0.6));
    }
}
