using CsCheck;

namespace Surrogate.Solvers.Tests;

public class ArrivalsTests
{
    [Fact]
    public void The_fitted_matrices_have_the_moments_and_lags_that_were_asked_for()
    {
        var moments = Gen.Select(
            Seeded.LogUniform(0.2, 50),
            Seeded.LogUniform(0.7, 6),
            Seeded.Uniform(0, 0.35),
            Seeded.Uniform(0.5, 0.98)
        );
        foreach (var (scv, factor, lag1, decay) in moments.Draw(100))
        {
            double skewness = 2 * Math.Sqrt(scv) * factor;
            var stream = Arrivals.FromMoments(scv, skewness, lag1, decay).ToMmap([1, 3]);
            var marked = stream.D[0] + stream.D[1];
            var dwell = (-stream.D0).Inverse();
            var next = dwell * marked;
            var start = RateMatrix.Stationary(next);
            var gap = PhaseType.FromMatrices(start, stream.D0);
            Close.Relative(0.25, gap.Mean, 1e-9);
            Close.Relative(scv, gap.Scv, 1e-8);
            Close.Relative(skewness, gap.Skewness, 1e-7);
            for (int lag = 1; lag <= 3; lag++)
            {
                double product = (start * dwell * next.Power(lag) * dwell).Sum();
                Close.Absolute(lag1 * Math.Pow(decay, lag - 1), (product / (gap.Mean * gap.Mean) - 1) / scv, 1e-8);
            }
        }
    }

    [Fact]
    public void Matrices_set_the_rates_of_the_classes()
    {
        var arrivals = Arrivals.FromMatrices(
            [
                [-5, 1],
                [3, -4],
            ],
            [
                [
                    [4, 0],
                    [0, 0],
                ],
                [
                    [0, 0],
                    [0, 1],
                ],
            ]
        );
        var service = Distribution.Exponential(1);
        var system = new QueueSystem(4, 0, [new(null, null, service), new(null, null, service)], arrivals);
        Close.Relative(3, system.Rates[0], 1e-12);
        Close.Relative(0.25, system.Rates[1], 1e-12);
    }

    [Fact]
    public void Matrices_that_are_no_stream_are_refused()
    {
        static string Refusal(double[][] d0, double[][][] d) =>
            Assert.Throws<InputException>(() => Arrivals.FromMatrices(d0, d)).Field;

        Assert.Equal(
            "d0.0",
            Refusal(
                [
                    [-2],
                ],
                [
                    [
                        [1],
                    ],
                ]
            )
        );
        Assert.Equal(
            "d.1",
            Refusal(
                [
                    [-1],
                ],
                [
                    [
                        [1],
                    ],
                    [
                        [0],
                    ],
                ]
            )
        );
        Assert.Equal(
            "d0",
            Refusal(
                [
                    [-1, 0],
                    [0, -2],
                ],
                [
                    [
                        [1, 0],
                        [0, 2],
                    ],
                ]
            )
        );
    }
}
