namespace Surrogate.Solvers;

/// <summary>A balancer: chooses the station that a request goes to.</summary>
internal abstract class Router
{
    public static Router For(Balancer balancer, int stations, ScalarRandom random) =>
        (stations, balancer) switch
        {
            (1, _) or (_, Balancer.RoundRobin) => new InTurn(stations),
            (_, Balancer.Random) => new AtRandom(stations, random),
            (_, Balancer.TwoChoices) => new EmptierOfTwo(stations, random),
            _ => new Emptiest(stations, random),
        };

    public abstract int Choose();

    /// <summary>Learns how many requests a station now has.</summary>
    public virtual void Note(int station, int present) { }

    private sealed class InTurn(int stations) : Router
    {
        private int last = -1;

        public override int Choose() => last = last + 1 < stations ? last + 1 : 0;
    }

    private sealed class AtRandom(int stations, ScalarRandom random) : Router
    {
        public override int Choose() => (int)(random.Uniform() * stations);
    }

    private sealed class EmptierOfTwo(int stations, ScalarRandom random) : Router
    {
        private readonly int[] counts = new int[stations];

        public override int Choose()
        {
            int one = (int)(random.Uniform() * counts.Length);
            int other = (int)(random.Uniform() * (counts.Length - 1));
            other += other >= one ? 1 : 0;
            return counts[other] < counts[one] ? other : one;
        }

        public override void Note(int station, int present) => counts[station] = present;
    }

    private sealed class Emptiest(int stations, ScalarRandom random) : Router
    {
        private readonly FewestPresent fewest = new(stations);

        public override int Choose() => fewest.Pick(random);

        public override void Note(int station, int present) => fewest.Set(station, present);
    }
}
