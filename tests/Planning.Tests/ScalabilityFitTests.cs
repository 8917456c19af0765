using MathNet.Numerics.Distributions;

namespace Surrogate.Planning.Tests;

/// <summary>The published figures are those of Stefan Möding's R package usl, from its README and its tests.</summary>
public class ScalabilityFitTests
{
    private static readonly double[] Levels = [1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 64];

    [Fact]
    public void The_SPEC_SDM91_benchmark_gives_the_published_fit()
    {
        var fit = Fit([1, 18, 36, 72, 108, 144, 216], [64.9, 995.9, 1652.4, 1853.2, 1828.9, 1775, 1702.2]);

        Close.Relative(0.0277285, fit.Contention.Value, 1e-5);
        Close.Relative(0.0091217, fit.Contention.StandardError, 1e-4);
        Close.Absolute(0.0001044, fit.Coherency.Value, 5e-8);
        Close.Absolute(0.0000199, fit.Coherency.StandardError, 5e-8);
        Close.Relative(89.995233, fit.ThroughputAt(1).Value, 1e-5);
        Close.Relative(14.2134894, fit.ThroughputAt(1).StandardError, 1e-4);
        Close.Absolute(82.8, fit.ResidualError, 0.05);
        Close.Relative(Math.Sqrt((1 - 0.0277285) / 0.0001044), fit.Peak?.Value, 5e-4);
    }

    [Fact]
    public void The_ray_tracer_gives_the_published_contention_and_no_peak()
    {
        var fit = Fit([1, 4, 8, 12, 16, 20, 24, 28, 32, 48, 64], [20, 78, 130, 170, 190, 200, 210, 230, 260, 280, 310]);

        Close.Absolute(0.0578, fit.Contention.Value, 5e-5);
        Assert.Equal((0, 0), (fit.Coherency.Value, fit.Coherency.Interval.Low));
        Assert.Null(fit.Peak);
    }

    [Theory]
    [InlineData(0, 0, 1e-6)]
    [InlineData(1, 0, 3)]
    [InlineData(0, 0.01, 1e9)]
    [InlineData(0.3, 1e-5, 40)]
    public void Exact_throughputs_give_their_own_law_back(double contention, double coherency, double alone)
    {
        var fit = Fit(Levels, [.. Levels.Select(n => alone * Speed(n, contention, coherency))]);

        Close.Absolute(contention, fit.Contention.Value, 1e-7);
        Close.Absolute(coherency, fit.Coherency.Value, 1e-9);
        Close.Relative(alone, fit.ThroughputAt(1).Value, 1e-7);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Intervals_hold_the_truth_whether_or_not_the_noise_grows_with_the_throughput(bool grows)
    {
        const int Tests = 200;
        var noise = new Normal(0, 0.05, new Random(1));
        var fits = Enumerable
            .Range(0, Tests)
            .Select(_ =>
                Fit(
                    Levels,
                    [.. Levels.Select(n => Speed(n, 0.06, 0.002)).Select(x => x + (grows ? x : 4) * noise.Sample())]
                )
            )
            .ToArray();

        Assert.InRange(fits.Count(fit => fit.Contention.Interval.Contains(0.06)), 0.9 * Tests, Tests);
        Assert.InRange(fits.Count(fit => fit.Coherency.Interval.Contains(0.002)), 0.9 * Tests, Tests - 1);
        Assert.InRange(fits.Count(fit => fit.Peak!.Value.Interval.Contains(Math.Sqrt(470))), 0.9 * Tests, Tests - 1);
    }

    private static double Speed(double n, double contention, double coherency) =>
        n / (1 + contention * (n - 1) + coherency * n * (n - 1));

    private static ScalabilityFit Fit(double[] concurrencies, double[] throughputs) =>
        new([.. concurrencies.Zip(throughputs)]);
}
