using System.Globalization;
using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>
/// The waits of delayed requests as a histogram whose shares are fixed and whose edges move: the wait at each of the
/// normal scores -2.5, -2.25 and so on to 4. It is as sharp for a narrow distribution as for a long tail.
/// </summary>
internal static class DelayHistogram
{
    public const int Edges = 27;

    private const double FirstScore = -2.5;
    private const double Step = 0.25;

    public static double ScoreAt(int edge) => FirstScore + Step * edge;

    /// <summary>The wait at a normal score within the histogram's.</summary>
    public static double WaitAt(ReadOnlySpan<float> edges, double score)
    {
        double place = Math.Clamp((score - FirstScore) / Step, 0, Edges - 1);
        int below = Math.Min((int)place, Edges - 2);
        return edges[below] * Math.Pow(edges[below + 1] / edges[below], place - below);
    }

    /// <summary>The normal score of a wait; infinite outside the histogram.</summary>
    public static double ScoreOf(ReadOnlySpan<float> edges, double wait)
    {
        int above = 0;
        while (above < Edges && edges[above] <= wait)
        {
            above++;
        }

        return above == 0 ? double.NegativeInfinity
            : above == Edges ? double.PositiveInfinity
            : ScoreAt(above - 1) + Step * Math.Log(wait / edges[above - 1]) / Math.Log(edges[above] / edges[above - 1]);
    }

    public static float[] FromSimulation(BatchedHistogram waits)
    {
        var (first, count) = waits.UsedBeyondOrigin();
        double delayed = 1 - waits.ShareOf(0);
        if (count <= 0 || delayed <= 0)
        {
            return [];
        }

        // Control variates can give a bucket a negative share, so each edge is where its level is first reached.
        float[] edges = new float[Edges];
        int bucket = first;
        double below = 0;
        for (int edge = 0; edge < Edges; edge++)
        {
            double wanted = delayed * Gaussian.Cdf(ScoreAt(edge));
            while (bucket < first + count - 1 && below + waits.ShareOf(bucket) < wanted)
            {
                below += waits.ShareOf(bucket++);
            }

            var (low, high) = waits.Buckets.Span(bucket);
            double within = waits.ShareOf(bucket) > 0 ? Math.Clamp((wanted - below) / waits.ShareOf(bucket), 0, 1) : 1;
            edges[edge] = (float)double.Lerp(low, high, within);
        }

        return edges;
    }

    public static float[] FromCdf(Func<double, double> cdf, double mean)
    {
        double wait = mean / 16;
        return
        [
            .. Enumerable
                .Range(0, Edges)
                .Select(e => (float)(wait = Roots.QuickQuantile(cdf, Gaussian.Cdf(ScoreAt(e)), wait))),
        ];
    }

    public static string? ToJson(float[] edges) =>
        edges.Length == 0 ? null : $"[{string.Join(',', edges.Select(e => e.ToString(CultureInfo.InvariantCulture)))}]";

    public static float[] FromJson(string? text) =>
        text is null ? [] : Array.ConvertAll(text[1..^1].Split(','), e => float.Parse(e, CultureInfo.InvariantCulture));
}
