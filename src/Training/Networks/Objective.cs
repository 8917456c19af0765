using Surrogate.Inference.FeatureSets.V1;

namespace Surrogate.Training;

/// <summary>
/// The network's loss, given by its gradient. Each output's residual is linear in the label (the score of a gamma or
/// binomial likelihood), so skewed noise does not bias it, and a loss never seen in a short run is no label of zero.
/// It is divided by the scatter that the network itself expects there, label noise included. That weighs rows as an
/// absolute error would, while a label's own standard error would favour the runs that happened to be calm.
/// </summary>
internal static class Objective
{
    private const double LeastScatter = 0.003;
    private const double ScatterWeight = 0.03;
    private const double ClassifierWeight = 0.1;
    private const double PercentileWeight = 0.5;

    /// <summary>
    /// The share of epochs that a row takes part in. Rows where little happens are soon learned, so they come seldom,
    /// and count for that much more when they do.
    /// </summary>
    public static float SamplingRate(in RowTarget target)
    {
        static float OrZero(float value) => float.IsNaN(value) ? 0 : value;

        float waiting = OrZero(3 * target.Wait / (target.Wait + target.Service));
        float losing = target.Full > 0 ? 0.4f : 0;
        return Math.Clamp(Math.Max(Math.Max(waiting, losing), OrZero(0.3f * target.Gate)), 0.1f, 1);
    }

    /// <summary>Fills the gradient of one row's loss.</summary>
    public static void Differentiate(
        in RowTarget target,
        double lossLimit,
        ReadOnlySpan<float> outputs,
        Span<float> gradient
    )
    {
        gradient.Clear();
        var parameters = target.Approximation.Corrected(outputs);
        if (!float.IsNaN(target.Wait))
        {
            double delayed = parameters.WaitProbability(target.Join);
            double wait = delayed * Math.Exp(Math.Clamp(parameters.LogDelay, -25, 25)) + 1e-30;

            // A wait counts by its share of the response, and a little for its own sake.
            double importance =
                wait / (wait + target.Service)
                + 0.03 * delayed / (delayed + 0.003)
                + 0.001 * delayed / (delayed + 1e-6);
            bool missed = target.Wait > 4 * wait && target.Wait > 0.05 * target.Service;
            Pull(
                Outputs.Delay,
                target.Wait / wait - 1,
                missed ? Math.Max(importance, 0.02) : importance,
                skewed: true,
                outputs,
                gradient
            );
            gradient[Outputs.Wait] += gradient[Outputs.Delay] * (float)(1 - delayed);
        }

        PullShare(Outputs.Wait, target.Busy, parameters.WaitLogit, absolute: 1, relative: 0.02, outputs, gradient);
        PullShare(Outputs.Full, target.Full, parameters.FullLogit, absolute: 4, relative: 0.06, outputs, gradient);
        for (int level = 0; target.Gate > 0.01 && level < ResponseMixture.Levels; level++)
        {
            int output = Outputs.Percentile + level;
            double residual = target.Percentiles[level] / target.Gate - outputs[output];
            if (double.IsFinite(residual))
            {
                Pull(output, residual, PercentileWeight * target.Gate, skewed: false, outputs, gradient);
            }
        }

        double reliable = CongestionParameters.Sigmoid(Math.Max(-30, outputs[Outputs.Reliable]));
        gradient[Outputs.Reliable] = (float)(ClassifierWeight * (reliable - (target.Loss < lossLimit ? 1 : 0)));
        float weight = 1 / SamplingRate(target);
        foreach (ref float slope in gradient)
        {
            slope *= weight;
        }
    }

    private static void PullShare(
        int output,
        float share,
        double logit,
        double absolute,
        double relative,
        ReadOnlySpan<float> outputs,
        Span<float> gradient
    )
    {
        if (float.IsNaN(share))
        {
            return;
        }

        double estimate = CongestionParameters.Sigmoid(Math.Clamp(logit, -25, 25));
        double variance = estimate * (1 - estimate);
        double importance =
            absolute * variance + relative * variance / (variance + 3e-4) + 0.001 * variance / (variance + 1e-6);
        bool missed = Math.Abs(share - estimate) > Math.Max(0.01, 3 * variance);
        Pull(
            output,
            (share - estimate) / variance,
            missed ? Math.Max(importance, 0.02) : importance,
            skewed: true,
            outputs,
            gradient
        );
    }

    private static void Pull(
        int output,
        double residual,
        double importance,
        bool skewed,
        ReadOnlySpan<float> outputs,
        Span<float> gradient
    )
    {
        double scatter = Outputs.ScatterOf(outputs, output);
        double size = Math.Min(Math.Abs(residual), 5);

        // Outliers are cut off, but late where events are rare: there the outliers are the signal.
        double limit = (scatter + LeastScatter) * (skewed ? 3 + 15 * Math.Min(scatter, 1) : 1.5);
        gradient[output] -= (float)(importance * Math.Clamp(residual, -limit, limit) / (scatter + LeastScatter));

        // The scatter is fitted as the scale of a Laplace distribution.
        gradient[Outputs.Scatter + output] = (float)(ScatterWeight * (1 - Math.Min((size + 3e-4) / scatter, 8)));
    }
}
