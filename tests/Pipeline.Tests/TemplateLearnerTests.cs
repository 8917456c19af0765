namespace Surrogate.Pipeline.Tests;

public class TemplateLearnerTests
{
    private static readonly TemplateRecipe Square = new(
        new("{}", null, [new("x", 0, 1, false, "", []), new("y", 0, 1, false, "", [])], [new("f", [], "f", false)]),
        Seed: 1,
        Customers: 1000
    );

    [Fact]
    public void Sobol_indices_are_those_of_Ishigamis_function()
    {
        var indices = SobolIndices.Of(
            x => Math.Sin(x[0]) + 7 * Math.Pow(Math.Sin(x[1]), 2) + 0.1 * Math.Pow(x[2], 4) * Math.Sin(x[0]),
            random => [.. Enumerable.Range(0, 3).Select(_ => random.Uniform(-Math.PI, Math.PI))],
            seed: 1
        );

        Assert.All(indices.Alone.Zip([0.314, 0.442, 0]), pair => Assert.Equal(pair.Second, pair.First, 0.05));
        Assert.All(indices.Total.Zip([0.558, 0.442, 0.244]), pair => Assert.Equal(pair.Second, pair.First, 0.04));
    }

    [Fact]
    public void A_Gaussian_process_looks_past_noisy_labels_and_an_idle_feature()
    {
        var features = new TemplateFeatures(Square.Template);
        var random = new ScalarRandom(2);
        Observation[] rows =
        [
            .. Enumerable
                .Range(0, 150)
                .Select(i =>
                {
                    double[] point = Square.Draw(i);
                    double reach = i % 2 == 0 ? 0.003 : 1;
                    return new Observation(
                        features.Of(point),
                        Math.Sin(5 * point[0]) + random.Uniform(-reach, reach),
                        reach * reach / 3
                    );
                }),
        ];
        var fit = new GaussianProcessTrainer(features, features.Used, default).Fit(rows, rows.Length);

        Assert.All(
            [0.1, 0.5, 0.8],
            x => Assert.Equal(Math.Sin(5 * x), fit.Process.Evaluate(features.Of([x, 0.3])), 0.01)
        );
        Assert.InRange(fit.Kernel.InverseLengths[1], 0, fit.Kernel.InverseLengths[0] / 10);
    }

    [Fact]
    public void Further_training_systems_go_where_the_figure_is_rough_and_held_out_ones_do_not()
    {
        static double Figure(double[] point) => 2 + (point[0] > 0.75 ? Math.Sin(40 * point[0] + 30 * point[1]) : 0);
        var earlier = Enumerable
            .Range(0, 300)
            .Select(number => (number, point: Square.Draw(number)))
            .Select(each => new LabelledPoint(
                each.number,
                TemplateRecipe.SplitOf(each.number),
                each.point,
                new(Methods.Exact, 0, double.NaN, [Figure(each.point)], [0], [double.NaN], null)
            ));
        var sampler = new AdaptiveSampler(Square, earlier, new());
        var chosen = Enumerable
            .Range(500, 500)
            .ToLookup(n => TemplateRecipe.SplitOf(n) == Split.Training, n => sampler.Choose(n));

        Assert.InRange(chosen[true].Average(point => point[0] > 0.75 ? 1.0 : 0), 0.45, 1);
        Assert.InRange(chosen[false].Average(point => point[0] > 0.75 ? 1.0 : 0), 0.15, 0.35);
    }
}
