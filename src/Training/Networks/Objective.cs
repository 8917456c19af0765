using System.Runtime.Intrinsics;
using Surrogate.DataGen;
using Surrogate.Inference.FeatureSets.V2;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>
/// The network's loss, given by its gradient. Each output's residual is linear in the label (the score of a gamma or
/// binomial likelihood), so skewed noise does not bias it, and a loss never seen in a short run is no label of zero.
/// It is divided by the scatter that the network itself expects there, label noise included. That weighs rows as an
/// absolute error would, while a label's own standard error would favour the runs that happened to be calm.
/// </summary>
internal readonly ref struct Objective
{
    private const double LeastScatter = 0.003;
    private const double ScatterWeight = 0.03;
    private const double ClassifierWeight = 0.05;
    private const double KnotWeight = 0.12;

    // An earlier model's labels are plenty, so each comes seldom.
    private const float TaughtRate = 0.3f;

    private static readonly double[] KnotDensities =
    [
        .. Enumerable.Range(0, WaitCurve.Knots).Select(knot => ScoreLattice.Density(WaitCurve.ScoreOfKnot(knot))),
    ];

    private readonly ref readonly RowTarget target;
    private readonly ReadOnlySpan<float> outputs;
    private readonly Span<float> gradient;

    private Objective(ref readonly RowTarget target, ReadOnlySpan<float> outputs, Span<float> gradient)
    {
        this.target = ref target;
        this.outputs = outputs;
        this.gradient = gradient;
    }

    /// <summary>The share of epochs that a row takes part in.</summary>
    public static float SamplingRate(in RowTarget target) => Interest(target) * (target.IsTaught ? TaughtRate : 1);

    /// <summary>Fills the gradient of one row's loss.</summary>
    public static void Differentiate(
        ref readonly RowTarget target,
        double lossLimit,
        ReadOnlySpan<float> outputs,
        Span<float> gradient
    )
    {
        gradient.Clear();
        new Objective(in target, outputs, gradient).Fill(lossLimit);
        if (target.IsTaught)
        {
            gradient[Outputs.Scatter..Outputs.Reliable].Clear();
        }

        float weight = 1 / Interest(target);
        foreach (ref float slope in gradient)
        {
            slope *= weight;
        }
    }

    // Rows where little happens are soon learned, so they come seldom, and count for that much more when they do.
    private static float Interest(in RowTarget target)
    {
        static float OrZero(float value) => float.IsNaN(value) ? 0 : value;

        float waiting = OrZero(3 * target.Wait / (target.Wait + target.Service));
        float losing = target.Full > 0 || target.Leaving > 0 ? 0.5f : 0;
        return Math.Clamp(
            Math.Max(Math.Max(waiting, losing), OrZero(0.35f * target.Delayed / (target.Delayed + 0.002f))),
            0.1f,
            1
        );
    }

    private void Fill(double lossLimit)
    {
        ref readonly var start = ref target.Approximation;
        if (!float.IsNaN(target.Wait))
        {
            double delayed = target.DelayedBy(outputs);
            double logDelay = Math.Clamp(start.LogDelay + outputs[Outputs.Delay], -25, 25);
            double wait = delayed * Math.Exp(logDelay) + 1e-30;

            // A wait counts by its share of the response, and a little for its own sake.
            double importance =
                wait / (wait + target.Service)
                + 0.05 * delayed / (delayed + 0.003)
                + 0.001 * delayed / (delayed + 1e-6);
            bool missed = target.Wait > 4 * wait && target.Wait > 0.05 * target.Service;
            Pull(Outputs.Delay, target.Wait / wait - 1, missed ? Math.Max(importance, 0.02) : importance);
            gradient[Outputs.Busy] += gradient[Outputs.Delay] * (float)(1 - delayed);
            gradient[Outputs.Abandon] -= gradient[Outputs.Delay] * (float)((1 - delayed) * target.LeavingBy(outputs));
            FitWaitError(wait);
            if (target.Delays.Length > 0 && target.Wait > 0 && target.Delayed > 0)
            {
                PullCurve(delayed, logDelay);
            }
        }

        double busy = Outputs.Sigmoid(start.BusyLogit + outputs[Outputs.Busy]);
        PullShare(Outputs.Busy, target.Busy, start.BusyLogit, among: 1, absolute: 1.2, relative: 0.02);
        PullShare(Outputs.Full, target.Full, start.FullLogit, among: 1, absolute: 4, relative: 0.15);
        PullShare(Outputs.Abandon, target.Leaving, start.AbandonLogit, among: busy, absolute: 4, relative: 0.1);
        if (target.LeaverWait is > 0 and < float.PositiveInfinity)
        {
            double abandon = busy * target.LeavingBy(outputs);
            double residual =
                target.LeaverWait / Math.Exp(Math.Clamp(start.LogLeaverWait + outputs[Outputs.LeaverWait], -25, 25))
                - 1;
            gradient[Outputs.LeaverWait] = Slope(
                residual,
                0.15 * abandon / (abandon + 0.01),
                Outputs.ScatterOf(outputs, Outputs.Abandon)
            );
        }

        Classify(Outputs.Reliable, target.Loss < lossLimit);
        Classify(Outputs.AllReliable, target.OverallLoss < lossLimit);
    }

    // The miss is fitted as a Laplace distribution whose scale holds the label's known noise beside the network's
    // error.
    private void FitWaitError(double wait)
    {
        const double ScaleOfStandardError = 0.8;
        if (target.Wait > 0)
        {
            float bounded = Outputs.BoundedOverScatter(outputs);
            double error = Outputs.ScatterOf(outputs, Outputs.Delay) * Math.Exp(bounded);
            double scale = double.Hypot(error, ScaleOfStandardError * target.WaitError / target.Wait + LeastScatter);
            double weight = target.IsTaught ? 1 : 3;
            double slope = ScatterSlope(Math.Log(target.Wait / wait), scale) * error / scale;

            // Beyond its bounds it changes nothing, so it would be pushed for ever, and drag the hidden units along.
            double excess = Outputs.OverScatter(outputs) - bounded;
            gradient[Outputs.WaitError] = (float)(weight * (slope + ScatterWeight * Math.Clamp(2 * excess, -8, 8)));
        }
    }

    private void Classify(int output, bool isReliable) =>
        gradient[output] = (float)(
            ClassifierWeight * (Outputs.Sigmoid(Math.Max(-30, outputs[output])) - (isReliable ? 1 : 0))
        );

    private void PullShare(int output, float share, double start, double among, double absolute, double relative)
    {
        if (float.IsNaN(share))
        {
            return;
        }

        double estimate = Outputs.Sigmoid(Math.Clamp(start + outputs[output], -25, 25));
        double variance = estimate * (1 - estimate);
        double effect = among * variance;
        double importance = absolute * effect + relative * effect / (effect + 2e-4) + 0.001 * effect / (effect + 1e-6);
        bool missed = among * Math.Abs(share - estimate) > Math.Max(0.01, 3 * effect);
        Pull(output, (share - estimate) / variance, missed ? Math.Max(importance, 0.02) : importance);
    }

    private void Pull(int output, double residual, double importance)
    {
        double scatter = Outputs.ScatterOf(outputs, output);
        gradient[output] += Slope(residual, importance, scatter);
        gradient[Outputs.Scatter + output] = ScatterSlope(residual, scatter);
    }

    // Outliers are cut off, but late where events are rare: there the outliers are the signal.
    private static float Slope(double residual, double importance, double scatter)
    {
        double limit = (scatter + LeastScatter) * (3 + 15 * Math.Min(scatter, 1));
        return (float)(-importance * Math.Clamp(residual, -limit, limit) / (scatter + LeastScatter));
    }

    // The scatter is fitted as the scale of a Laplace distribution.
    private static float ScatterSlope(double residual, double scatter) =>
        (float)(ScatterWeight * (1 - Math.Min((Math.Min(Math.Abs(residual), 5) + 3e-4) / scatter, 8)));

    // Each knot is pulled by the label's share of waits beyond it, which has no bias however short the run.
    private void PullCurve(double delayed, double logDelay)
    {
        Span<float> logs = stackalloc float[ScoreLattice.Count];
        WaitCurve.Build(target.Approximation, outputs, logs);

        // Where the label's own mean is sharp, the shape is compared at that mean.
        double scatterOfMean = Outputs.ScatterOf(outputs, Outputs.Delay) / 0.04;
        double level = double.Lerp(
            logDelay,
            Math.Log(target.Wait / target.Delayed),
            1 / (1 + scatterOfMean * scatterOfMean)
        );
        var scatters = new CurveScatter(outputs);
        Span<float> pulls = stackalloc float[WaitCurve.Knots];
        for (int knot = 0; knot < WaitCurve.Knots; knot++)
        {
            int at = WaitCurve.FirstKnot + 2 * knot;
            double score = WaitCurve.ScoreOfKnot(knot);
            double wait = Math.Exp(logs[at] + level);
            double miss = Math.Log(DelayHistogram.WaitAt(target.Delays, score) / target.Unit) - logs[at];
            double beyond = 1 - WaitCurve.Levels[knot];
            double seen = Gaussian.Cdf(-DelayHistogram.ScoreOf(target.Delays, wait * target.Unit));
            double residual =
                (seen - beyond) / KnotDensities[knot] * (logs[at + 1] - logs[at - 1]) / (2 * ScoreLattice.Step);
            double rarer = Math.Min(delayed * beyond, WaitCurve.Levels[knot] / 100);
            double importance = KnotWeight * (0.25 + wait / (wait + 2 * target.Service)) * rarer / (rarer + 3e-4);
            double scatter = scatters.At(Vector256.Create((float)score))[0];
            pulls[knot] = Slope(knot < WaitCurve.Knots - 1 ? residual : miss - level, importance, scatter);
            var (output, share) = CurveScatter.PlaceOf(score);
            float ofScatter = ScatterSlope(miss - logDelay, scatter) / 4;
            gradient[output] += ofScatter * (1 - share);
            gradient[output + 1] += ofScatter * share;
        }

        SpreadOverRises(logs, pulls);
    }

    // A larger rise lifts the knots above it, and lowers all by its effect on the mean, which is fixed.
    private void SpreadOverRises(ReadOnlySpan<float> logs, ReadOnlySpan<float> pulls)
    {
        float total = 0;
        foreach (float pull in pulls)
        {
            total += pull;
        }

        const int Last = WaitCurve.FirstKnot + 2 * (WaitCurve.Knots - 1);
        float meanAbove = 0;
        float ofTail = 0;
        for (int i = Last + 1; i < logs.Length; i++)
        {
            float part = ScoreLattice.Weights[i] * MathF.Exp(logs[i]);
            meanAbove += part;
            ofTail += part * (i - Last) / 2;
        }

        float pullAbove = 0;
        for (int rise = WaitCurve.Knots - 2, at = Last; rise >= 0; rise--, at -= 2, ofTail = 0)
        {
            float middle = ScoreLattice.Weights[at - 1] * MathF.Exp(logs[at - 1]);
            meanAbove += ScoreLattice.Weights[at] * MathF.Exp(logs[at]);
            pullAbove += pulls[rise + 1];
            float slope = (logs[at] - logs[at - 2]) * (pullAbove - total * (meanAbove + middle / 2 + ofTail));

            // A rise at its limit can only fall.
            gradient[Outputs.Rise + rise] =
                logs[at] - logs[at - 2] > 0.999f * WaitCurve.SteepestRise ? Math.Max(0, slope) : slope;
            meanAbove += middle;
        }
    }
}
