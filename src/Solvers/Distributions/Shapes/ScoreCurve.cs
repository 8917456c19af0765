namespace Surrogate.Solvers;

/// <summary>
/// A time as a function of its normal score. Its logarithm is linear between knots, and goes on beyond both ends with
/// a slope of its own. A flat stretch is one time with a probability of its own. Immutable.
/// </summary>
/// <param name="Scores">Rising; at least one.</param>
/// <param name="Times">The time at each score, above 0 and never falling.</param>
/// <param name="LowSlope">Of the logarithm, below the first knot.</param>
/// <param name="HighSlope">Of the logarithm, above the last knot.</param>
internal sealed record ScoreCurve(double[] Scores, double[] Times, double LowSlope, double HighSlope)
{
    /// <summary>Piece <c>i</c> ends at knot <c>i</c>, and the last has no end.</summary>
    public int Pieces => Scores.Length + 1;

    public (double Low, double High) Bounds(int piece) =>
        (
            piece > 0 ? Scores[piece - 1] : double.NegativeInfinity,
            piece < Scores.Length ? Scores[piece] : double.PositiveInfinity
        );

    public double Slope(int piece) =>
        piece == 0 ? LowSlope
        : piece == Scores.Length ? HighSlope
        : Math.Log(Times[piece] / Times[piece - 1]) / (Scores[piece] - Scores[piece - 1]);

    public double TimeAt(double score)
    {
        int piece = CountUpTo(Scores, score);
        int knot = Math.Max(0, piece - 1);
        double slope = Slope(piece);
        return slope == 0 ? Times[knot] : Times[knot] * Math.Exp(slope * (score - Scores[knot]));
    }

    /// <summary>The highest score whose time is within <paramref name="time"/>, which is above 0.</summary>
    public double ScoreOf(double time)
    {
        int piece = CountUpTo(Times, time);
        int knot = Math.Max(0, piece - 1);
        double slope = Slope(piece);
        return slope > 0 ? Scores[knot] + Math.Log(time / Times[knot]) / slope
            : piece == 0 ? double.NegativeInfinity
            : double.PositiveInfinity;
    }

    /// <summary>One piece's part of the mean of <c>(time / unit)</c> to a power.</summary>
    public double PartialMoment(int piece, int power, double unit)
    {
        int knot = Math.Min(piece, Scores.Length - 1);
        var (low, high) = Bounds(piece);
        return Math.Pow(Times[knot] / unit, power)
            * Gaussian.ExponentialIntegral(power * Slope(piece), Scores[knot], low, high);
    }

    public double Moment(int power, double unit = 1)
    {
        double sum = 0;
        for (int piece = 0; piece < Pieces; piece++)
        {
            sum += PartialMoment(piece, power, unit);
        }

        return sum;
    }

    /// <summary>Holds times within bounds that lie at or beyond the outer knots.</summary>
    public ScoreCurve Clip(double? min, double? max)
    {
        var curve = this;
        if (min is > 0 and { } least && LowSlope > 0)
        {
            double score = Scores[0] + Math.Log(least / Times[0]) / LowSlope;
            curve =
                score < Scores[0]
                    ? new([score, .. Scores], [least, .. Times], 0, HighSlope)
                    : this with
                    {
                        LowSlope = 0,
                    };
        }

        if (max is { } most && HighSlope > 0)
        {
            double score = Scores[^1] + Math.Log(most / Times[^1]) / HighSlope;
            curve =
                score > Scores[^1]
                    ? new([.. curve.Scores, score], [.. curve.Times, most], curve.LowSlope, 0)
                    : curve with
                    {
                        HighSlope = 0,
                    };
        }

        return curve;
    }

    private static int CountUpTo(double[] rising, double value)
    {
        int count = 0;
        while (count < rising.Length && rising[count] <= value)
        {
            count++;
        }

        return count;
    }
}
