using MathNet.Numerics.LinearAlgebra;
using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Inference.FeatureSets.V2;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Training;

/// <summary>
/// A class's miss, as the logarithm of its label over its estimate, and what might foretell its size.
/// </summary>
/// <param name="Signs">See <see cref="WaitErrorModel"/>.</param>
/// <param name="WaitShare">The share of the response that is waited, and so the error's effect on it.</param>
/// <param name="Miss">Of the mean response.</param>
/// <param name="Noise">The label's relative standard error.</param>
internal sealed record WaitMiss(float[] Signs, double WaitShare, double Miss, double Noise);

/// <summary>
/// Fits a <see cref="WaitErrorModel"/> by maximum likelihood. A miss is taken to follow Student's t, with a variance
/// that is the model's plus the label's.
/// </summary>
internal static class WaitErrorFitter
{
    private const double Freedom = 5;
    private const double LeastWaitShare = 0.1;
    private const int FewestMisses = 300;
    private const int Rounds = 60;

    // Holds the weights near the usual ones, about as firmly as so many misses would.
    private const double Ridge = 20;

    public static WaitErrorModel Fit(Learner learner, IReadOnlyList<LabelledSystem> systems) =>
        Fit([.. systems.SelectMany(system => MissesOf(learner, system))]);

    public static WaitErrorModel Fit(WaitMiss[] misses)
    {
        if (misses.Length < FewestMisses)
        {
            return WaitErrorModel.Usual;
        }

        var signs = Matrix<double>.Build.Dense(misses.Length, WaitErrorModel.Signs, (row, i) => misses[row].Signs[i]);
        var usual = Vector<double>.Build.Dense([.. WaitErrorModel.Usual.Weights]);

        // No miss bends the likelihood by more than this, so each step is safe. The level is free.
        var ridge = Matrix<double>.Build.DenseDiagonal(usual.Count, usual.Count, i => i == 0 ? 0.01 : Ridge);
        var curvature = (2 * signs.TransposeThisAndMultiply(signs) + ridge).Cholesky();
        var weights = usual;
        for (int round = 0; round < Rounds; round++)
        {
            var slopes = (signs * weights).MapIndexed((row, logError) => Slope(misses[row], logError), Zeros.Include);
            weights -= curvature.Solve(signs.TransposeThisAndMultiply(slopes) + ridge * (weights - usual));
        }

        return new([.. weights.Select(weight => (float)weight)]);
    }

    // Of the negative log likelihood, by the error's logarithm.
    private static double Slope(WaitMiss miss, double logError)
    {
        double own = Math.Pow(miss.WaitShare * Math.Exp(Math.Clamp(logError, -7, 2)), 2);
        double variance = own + miss.Noise * miss.Noise;
        double square = miss.Miss * miss.Miss / variance;
        return own / variance * (1 - (Freedom + 1) * square / (Freedom + square));
    }

    private static IEnumerable<WaitMiss> MissesOf(Learner learner, LabelledSystem system)
    {
        var estimate = new QueueEstimate(system.System, learner);
        for (int k = 0; k < estimate.Outcomes.Length; k++)
        {
            var label = system.Labels[k];
            double said = estimate.Figure(k, CalibratedField.MeanResponse).Value;
            double share = estimate.Outcomes[k].MeanWait / said;
            double noise = label.ErrorOf(MeanResponse) / label[MeanResponse];
            if (share > LeastWaitShare && label[MeanResponse] > 0 && double.IsFinite(noise))
            {
                float[] signs = new float[WaitErrorModel.Signs];
                WaitErrorModel.WriteSigns(estimate, k, signs);
                yield return new(signs, share, Math.Log(label[MeanResponse] / said), noise);
            }
        }
    }
}
