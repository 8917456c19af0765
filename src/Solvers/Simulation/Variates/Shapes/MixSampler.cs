using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>Chooses a part for each time, and takes that part's next draw.</summary>
internal sealed class MixSampler(MixedShape mix, ScalarRandom random) : TimeSampler
{
    private readonly TimeStream[] parts = [.. mix.Parts.Select(p => new TimeStream(p.Part, random))];
    private readonly VectorChoice choice = new([.. mix.Parts.Select(p => p.Share)], random);
    private readonly double[] found = ScalarRandom.RunningSums(mix.Parts.Select(p => p.Share * p.Part.Mean));
    private readonly int[] chosen = new int[Block];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Fill(Span<double> times)
    {
        var indices = chosen.AsSpan(0, times.Length);
        choice.Fill(indices);
        var streams = parts;
        for (int i = 0; i < indices.Length; i++)
        {
            times[i] = streams[indices[i]].Next();
        }
    }

    public override double Residual() => parts[random.Pick(found)].Residual();
}
