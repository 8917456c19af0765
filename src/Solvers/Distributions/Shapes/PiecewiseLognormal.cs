namespace Surrogate.Solvers;

/// <summary>A lognormal, or a table of percentiles with a piece of a lognormal between each two.</summary>
internal sealed class PiecewiseLognormal : Shape
{
    private PiecewiseLognormal(ScoreCurve curve, double mean, double scv)
        : base(mean, scv, curve.Moment(3, mean)) => Curve = curve;

    public ScoreCurve Curve { get; }

    /// <summary>The table that a fit made it from, whose times may be on another scale; else null.</summary>
    public PercentileTable? Source { get; private init; }

    internal override double FourthMoment => Math.Pow(Mean, 4) * Curve.Moment(4, Mean);

    internal override double Least => Curve.LowSlope == 0 ? Curve.Times[0] : 0;

    internal override IEnumerable<double> Corners => Curve.Times;

    public static Distribution Create(double mean, double scv)
    {
        if (IsNearlyConstant(mean, scv))
        {
            return Constant(mean);
        }

        double spread = Math.Sqrt(Math.Log(1 + scv));
        return new PiecewiseLognormal(new([0], [mean / Math.Sqrt(1 + scv)], spread, spread), mean, scv);
    }

    /// <param name="curve">The times.</param>
    /// <param name="knownMean">The curve's own mean but for rounding, which is then kept to the last digit.</param>
    public static Distribution FromCurve(ScoreCurve curve, double? knownMean = null)
    {
        double mean = knownMean ?? curve.Moment(1);
        double scv = curve.Moment(2, mean) - 1;
        if (!(scv <= Limits.TableScv && mean <= Limits.Magnitude))
        {
            throw new InputException(
                "max",
                "these figures lie so far apart that a few enormous times would decide every result; "
                    + "check them, and give as max the longest time that can occur, such as a timeout"
            );
        }

        return scv < Limits.LeastShapeScv ? Constant(mean) : new PiecewiseLognormal(curve, mean, scv);
    }

    public PiecewiseLognormal WithSource(PercentileTable table) => new(Curve, Mean, Scv) { Source = table };

    public override double Cdf(double time) => time > 0 ? Gaussian.Cdf(Curve.ScoreOf(time)) : 0;

    internal override Distribution Times(double factor) =>
        new PiecewiseLognormal(
            Curve with
            {
                Times = Array.ConvertAll(Curve.Times, time => time * factor),
            },
            Mean * factor,
            Scv
        )
        {
            Source = Source,
        };

    internal override bool HasSameForm(Distribution other) =>
        other is PiecewiseLognormal { Curve: var curve }
        && curve.Scores.SequenceEqual(Curve.Scores)
        && curve.Times.SequenceEqual(Curve.Times);

    internal override TimeSampler NewSampler(ScalarRandom random) => new ScoreCurveSampler(Curve, random);

    private protected override double Invert(double level) => Curve.TimeAt(Gaussian.Score(level));
}
