using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>
/// Chooses the points of a dataset's next part. The first part fills the ranges evenly. In later ones, a training
/// system goes where a rough model of the earlier parts is least sure. Held-out systems are never steered.
/// </summary>
internal sealed class AdaptiveSampler
{
    private const int Candidates = 16;
    private const int MostRows = 1500;

    // A point that is surely beyond the boundary teaches little.
    private const double SurelyBeyond = -0.5;
    private const double WeightBeyond = 0.02;

    private readonly TemplateRecipe recipe;
    private readonly TemplateRows? rows;
    private readonly (Learner Spread, double Usual)[] figures = [];

    /// <param name="recipe">The dataset's.</param>
    /// <param name="earlier">The systems of all earlier parts.</param>
    /// <param name="parallel">Changes only the speed.</param>
    public AdaptiveSampler(TemplateRecipe recipe, IEnumerable<LabelledPoint> earlier, ParallelOptions parallel)
    {
        this.recipe = recipe;
        LabelledPoint[] training = recipe.Template.IsAdaptive
            ? [.. earlier.Where(system => system.Split == Split.Training).Take(MostRows)]
            : [];
        if (training.Count(TemplateRows.HasFigures) < TemplateRows.FewestAnswered)
        {
            return;
        }

        var known = rows = new(recipe.Template, training, parallel.CancellationToken);
        figures = new (Learner, double)[recipe.Template.Learn.Count];
        Parallel.For(
            0,
            figures.Length,
            parallel,
            figure =>
            {
                var labels = new FigureLabels(known, figure).Rows;
                var spread = SpreadFitter.Fit(known.Processes.Fit(labels, TemplateRows.RoughRows), known.Processes);
                figures[figure] = (spread, labels.Average(row => spread.Evaluate(row.Features)));
            }
        );
    }

    /// <summary>The most earlier parts that it reads.</summary>
    public static int MostParts => 2 * MostRows / DatasetPart.Size;

    /// <summary>
    /// One of several candidates, by chance in proportion to the error's variance there. Always taking the worst would
    /// crowd every point into one corner.
    /// </summary>
    public double[] Choose(long number)
    {
        if (rows is null || TemplateRecipe.SplitOf(number) != Split.Training)
        {
            return recipe.Draw(number);
        }

        var random = recipe.RandomOf(number);
        double[][] points = [.. Enumerable.Range(0, Candidates).Select(_ => recipe.DrawFrom(random))];
        return points[random.Pick(ScalarRandom.RunningSums(points.Select(point => Weight(rows, point))))];
    }

    private double Weight(TemplateRows known, double[] point)
    {
        float[] features = known.Features.Of(point);
        return known.Boundary?.Evaluate(features) < SurelyBeyond
            ? WeightBeyond
            : figures.Average(figure => Math.Exp(2 * (figure.Spread.Evaluate(features) - figure.Usual)));
    }
}
