namespace Surrogate.Solvers;

/// <summary>
/// A queue's streams, each played at the rate of the present stage. A change of rate stretches the gap under way.
/// </summary>
internal sealed class VaryingArrivals
{
    private readonly Source[] sources;
    private readonly ScalarRandom random;
    private Source first;

    public VaryingArrivals(QueueSystem system, ScalarRandom random)
    {
        this.random = random;
        sources = [.. system.Streams.Select(stream => new Source(stream, random))];
        first = sources[0];
    }

    /// <summary>When the next request comes; the greatest time if none will.</summary>
    public double Next => first.Due;

    /// <summary>Takes the request of <see cref="Next"/>, and gives its class.</summary>
    public int Take()
    {
        int k = first.Take(random);
        FindFirst();
        return k;
    }

    /// <summary>Goes on from <paramref name="now"/> at each class's rate; null stops them all.</summary>
    public void SetRates(double now, double[]? rates)
    {
        foreach (var source in sources)
        {
            source.SetRates(now, rates);
        }

        FindFirst();
    }

    /// <summary>
    /// Passes over some of each stopped stream, so that the next pass does not take up where the last ended.
    /// </summary>
    public void Skip() => Array.ForEach(sources, source => source.Skip(random.Uniform()));

    public void Rebase(double shift) =>
        Array.ForEach(sources, source => source.Due -= source.Due < double.MaxValue ? shift : 0);

    private void FindFirst()
    {
        foreach (var source in sources)
        {
            first = source.Due < first.Due ? source : first;
        }
    }

    // Gaps are counted in mean gaps, which the rate turns into time.
    private sealed class Source
    {
        private readonly ArrivalStream stream;
        private readonly BufferedArrivals gaps;
        private readonly double drawnRate;
        private readonly double[] rateSums;
        private double rate;
        private double left;

        public Source(ArrivalStream stream, ScalarRandom random)
        {
            this.stream = stream;
            double[] drawn = stream.Arrivals is Mmap ? stream.Rates : [1];
            drawnRate = drawn.Sum();
            gaps = new(stream.Arrivals, drawn, random);
            rateSums = new double[stream.Classes.Length];

            // A stream starts at an arrival, and a bursty one takes some time to forget that.
            Skip(Math.Min(1e6, 200 * (1 + stream.Arrivals.Dispersion)) * (1 + random.Uniform()));
        }

        public double Due { get; set; } = double.MaxValue;

        public int Take(ScalarRandom random)
        {
            int place =
                stream.Arrivals is Mmap ? gaps.Class
                : rateSums.Length == 1 ? 0
                : random.Pick(rateSums);
            Due += gaps.NextGap() * drawnRate / rate;
            return stream.Classes[place];
        }

        public void SetRates(double now, double[]? rates)
        {
            left = rate > 0 ? (Due - now) * rate : left;
            rate = 0;
            for (int place = 0; place < rateSums.Length; place++)
            {
                rateSums[place] = rate += rates?[stream.Classes[place]] ?? 0;
            }

            Due = rate > 0 ? now + left / rate : double.MaxValue;
        }

        public void Skip(double meanGaps)
        {
            for (left -= meanGaps; left < 0; )
            {
                left += gaps.NextGap() * drawnRate;
            }
        }
    }
}
