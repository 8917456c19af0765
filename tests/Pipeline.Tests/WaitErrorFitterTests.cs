using MathNet.Numerics.Distributions;
using Surrogate.Inference.FeatureSets.V2;

namespace Surrogate.Pipeline.Tests;

public class WaitErrorFitterTests
{
    [Fact]
    public void The_weights_behind_some_misses_are_found_although_the_labels_are_noisy()
    {
        float[] truth = [-3, 0.5f, 0.3f, 0, -0.2f, 0.4f, 0, 0.1f, 0];
        var random = new Random(1);
        WaitMiss Draw()
        {
            float[] signs = [1, .. truth.Skip(1).Select(_ => (float)Normal.Sample(random, 0, 1))];
            double share = 0.2 + 0.8 * random.NextDouble();
            double noise = 0.04 * random.NextDouble();
            double error = share * Math.Exp(signs.Zip(truth, (sign, weight) => sign * weight).Sum());
            return new(signs, share, StudentT.Sample(random, 0, double.Hypot(error, noise), 5), noise);
        }

        WaitMiss[] misses = [.. Enumerable.Range(0, 20_000).Select(_ => Draw())];
        Assert.All(
            truth.Zip(WaitErrorFitter.Fit(misses).Weights),
            pair => Close.Absolute(pair.First, pair.Second, 0.04)
        );
        Assert.Same(WaitErrorModel.Usual, WaitErrorFitter.Fit(misses[..100]));
    }
}
