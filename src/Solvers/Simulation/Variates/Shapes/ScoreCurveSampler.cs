using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>
/// Draws from a lognormal or a table of percentiles by passing normal scores through its curve. Each piece adds its
/// rise up to the score, so there is no search and no branch.
/// </summary>
internal sealed class ScoreCurveSampler : TimeSampler
{
    /// <summary>No drawn score is this far from 0.</summary>
    private const double Reach = 8;

    private readonly ScoreCurve curve;
    private readonly ScalarRandom scalar;
    private readonly double median;
    private readonly Piece[] pieces;
    private readonly float[] scratch = new float[Block];
    private VectorRandom stream;

    public ScoreCurveSampler(ScoreCurve curve, ScalarRandom scalar)
    {
        this.curve = curve;
        this.scalar = scalar;
        stream = new(scalar);
        median = curve.TimeAt(0);
        List<Piece> rising = [];
        for (int piece = 0; piece < curve.Pieces; piece++)
        {
            var (low, high) = curve.Bounds(piece);
            low = Math.Max(low, -Reach);
            high = Math.Min(high, Reach);
            if (low < high && curve.Slope(piece) > 0)
            {
                // Rises count from the median, which keeps them small and so precise.
                double start = Math.Clamp(0, low, high);
                rising.Add(new((float)start, (float)(low - start), (float)(high - start), (float)curve.Slope(piece)));
            }
        }

        pieces = [.. rising];
    }

    // How much of the mean lies in each piece and those before it.
    private double[] Weights =>
        field ??= ScalarRandom.RunningSums(
            Enumerable.Range(0, curve.Pieces).Select(piece => curve.PartialMoment(piece, 1, median))
        );

    public override void Fill(Span<double> times)
    {
        var draws = scratch.AsSpan(0, times.Length);
        var vectors = MemoryMarshal.Cast<float, Vector256<float>>(draws);
        NormalVariates.Fill(vectors, ref stream);
        FollowCurve(vectors);
        Scale(draws, median, times);
        if (curve.HighSlope == 0)
        {
            SnapToMost(MemoryMarshal.Cast<double, Vector256<double>>(times));
        }
    }

    // Weighted by its length, a time within one piece has a normal score that is shifted by the piece's slope.
    public override double Residual()
    {
        int piece = scalar.Pick(Weights);
        var (low, high) = curve.Bounds(piece);
        double slope = curve.Slope(piece);
        double level = scalar.Uniform(Gaussian.Cdf(low - slope), Gaussian.Cdf(high - slope));
        double score = level is > 0 and < 1 ? slope + Gaussian.Score(level) : slope;
        return scalar.Uniform() * curve.TimeAt(Math.Clamp(score, low, high));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowCurve(Span<Vector256<float>> scores)
    {
        var all = pieces;
        for (int i = 0; i < scores.Length; i += 2)
        {
            var one = scores[i];
            var other = scores[i + 1];
            var oneRise = Vector256<float>.Zero;
            var otherRise = Vector256<float>.Zero;
            foreach (ref readonly var piece in all.AsSpan())
            {
                var start = Vector256.Create(piece.Start);
                var back = Vector256.Create(piece.Back);
                var forward = Vector256.Create(piece.Forward);
                var slope = Vector256.Create(piece.Slope);
                oneRise += Vector256.ClampNative(one - start, back, forward) * slope;
                otherRise += Vector256.ClampNative(other - start, back, forward) * slope;
            }

            scores[i] = VectorMath.Exp(oneRise);
            scores[i + 1] = VectorMath.Exp(otherRise);
        }
    }

    // A time that is cut at a timeout must not pass a limit of the same length by a rounding error.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SnapToMost(Span<Vector256<double>> times)
    {
        var most = Vector256.Create(curve.Times[^1]);
        var near = most * (1 - 1e-5);
        foreach (ref var time in times)
        {
            time = Vector256.ConditionalSelect(Vector256.GreaterThan(time, near), most, time);
        }
    }

    /// <param name="Start">Its score that is nearest 0.</param>
    /// <param name="Back">The way from there to its lower end.</param>
    /// <param name="Forward">The way from there to its upper end.</param>
    /// <param name="Slope">Of the time's logarithm.</param>
    private readonly record struct Piece(float Start, float Back, float Forward, float Slope);
}
