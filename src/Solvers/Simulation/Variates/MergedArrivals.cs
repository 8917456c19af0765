namespace Surrogate.Solvers;

/// <summary>Independent streams of arrivals, merged in order of time.</summary>
internal sealed class MergedArrivals : ArrivalSampler
{
    private readonly Source[] sources;
    private readonly double rate;

    // How long after the last arrival each stream's next one comes.
    private readonly double[] due;

    public MergedArrivals(IReadOnlyList<ArrivalStream> streams, ScalarRandom random)
    {
        rate = streams.Sum(stream => stream.Rate);
        sources = [.. streams.Select(stream => new Source(stream, random))];

        // Regular streams would otherwise stay in step for ever.
        due = [.. sources.Select(source => source.NextGap() * random.Uniform())];
    }

    public override void Fill(Span<double> gaps, Span<int> classes, Span<float> surprises)
    {
        double now = 0;
        for (int i = 0; i < gaps.Length; i++)
        {
            int first = 0;
            for (int other = 1; other < due.Length; other++)
            {
                first = due[other] < due[first] ? other : first;
            }

            gaps[i] = due[first] - now;
            classes[i] = sources[first].Class;
            surprises[i] = (float)(gaps[i] * rate - 1);
            now = due[first];
            due[first] += sources[first].NextGap();
        }

        foreach (ref double time in due.AsSpan())
        {
            time -= now;
        }
    }

    private sealed class Source(ArrivalStream stream, ScalarRandom random)
    {
        private readonly ArrivalSampler sampler = For(stream.Arrivals, stream.Rates, random);
        private readonly double[] gaps = new double[TimeSampler.Block];
        private readonly int[] places = new int[TimeSampler.Block];
        private readonly float[] surprises = new float[TimeSampler.Block];
        private int current = TimeSampler.Block - 1;

        /// <summary>The class of the arrival that ends the last gap.</summary>
        public int Class => stream.Classes[places[current]];

        public double NextGap()
        {
            if (++current == gaps.Length)
            {
                sampler.Fill(gaps, places, surprises);
                current = 0;
            }

            return gaps[current];
        }
    }
}
