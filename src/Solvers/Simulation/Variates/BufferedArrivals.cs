namespace Surrogate.Solvers;

/// <summary>A stream's arrivals, one at a time.</summary>
internal sealed class BufferedArrivals(Arrivals arrivals, IReadOnlyList<double> rates, ScalarRandom random)
{
    private readonly ArrivalSampler sampler = ArrivalSampler.For(arrivals, rates, random);
    private readonly double[] gaps = new double[TimeSampler.Block];
    private readonly int[] classes = new int[TimeSampler.Block];
    private readonly float[] surprises = new float[TimeSampler.Block];
    private int current = TimeSampler.Block - 1;

    /// <summary>The class, among the stream's own, of the arrival that ends the last gap.</summary>
    public int Class => classes[current];

    public double NextGap()
    {
        if (++current == gaps.Length)
        {
            sampler.Fill(gaps, classes, surprises);
            current = 0;
        }

        return gaps[current];
    }
}
