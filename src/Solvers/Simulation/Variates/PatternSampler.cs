using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>Plays a stream through a pattern's steps, from a random place in the cycle.</summary>
internal sealed class PatternSampler : ArrivalSampler
{
    private readonly ArrivalSampler steady;

    // Each step's time, and the time that the steady stream takes to bring as many requests.
    private readonly double[] lengths;
    private readonly double[] steadyLengths;
    private int step;
    private double shareLeft;

    public PatternSampler(PatternedArrivals pattern, IReadOnlyList<double> rates, ScalarRandom random)
    {
        double rate = rates.Sum();
        double unit = pattern.CycleRequests / rate / pattern.CycleLength;
        steady = For(pattern.Within, rates, random);
        lengths = Array.ConvertAll(pattern.Lengths, length => length * unit);
        steadyLengths = Array.ConvertAll(pattern.Requests, requests => requests / rate);
        step = random.Pick(ScalarRandom.RunningSums(pattern.Requests));
        shareLeft = random.Uniform();
    }

    // The steady stream's surprises are kept, since the pattern itself holds none.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Fill(Span<double> gaps, Span<int> classes, Span<float> surprises)
    {
        steady.Fill(gaps, classes, surprises);
        foreach (ref double gap in gaps)
        {
            double steadyGap = gap;
            gap = 0;
            while (steadyGap >= shareLeft * steadyLengths[step])
            {
                steadyGap -= shareLeft * steadyLengths[step];
                gap += shareLeft * lengths[step];
                step = step + 1 == lengths.Length ? 0 : step + 1;
                shareLeft = 1;
            }

            double share = steadyGap / steadyLengths[step];
            gap += share * lengths[step];
            shareLeft = Math.Max(0, shareLeft - share);
        }
    }
}
