namespace Surrogate.Solvers;

/// <summary>Independent streams of arrivals, merged in order of time.</summary>
internal sealed class MergedArrivals : ArrivalSampler
{
    private readonly BufferedArrivals[] sources;
    private readonly IReadOnlyList<ArrivalStream> streams;
    private readonly double rate;

    // How long after the last arrival each stream's next one comes.
    private readonly double[] due;

    public MergedArrivals(IReadOnlyList<ArrivalStream> streams, ScalarRandom random)
    {
        this.streams = streams;
        rate = streams.Sum(stream => stream.Rate);
        sources = [.. streams.Select(stream => new BufferedArrivals(stream.Arrivals, stream.Rates, random))];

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
            classes[i] = streams[first].Classes[sources[first].Class];
            surprises[i] = (float)(gaps[i] * rate - 1);
            now = due[first];
            due[first] += sources[first].NextGap();
        }

        foreach (ref double time in due.AsSpan())
        {
            time -= now;
        }
    }
}
