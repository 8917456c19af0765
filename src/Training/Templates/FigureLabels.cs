using MathNet.Numerics.Statistics;
using Surrogate.DataGen;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>
/// One figure's training labels on the scale that suits it, each with the noise that it is weighted by.
/// </summary>
internal sealed class FigureLabels
{
    // Figures below these are all alike: a share of the usual size, and a probability.
    private const double NegligibleShare = 0.01;
    private const double NegligibleProbability = 1e-4;

    // An estimate of a standard error is itself about this uncertain, as a variance of its logarithm.
    private const double ErrorOfErrors = 0.03;
    private const int NoiseRows = 600;

    public FigureLabels(TemplateRows rows, int figure)
    {
        var systems = rows.Answered;
        double[] positive = [.. systems.Select(system => system.Label.Values[figure]).Where(value => value > 0)];
        bool isShare = rows.Features.Template.Learn[figure].IsShare;
        Typical = positive.Length > 0 ? positive.Median() : 1;
        Scale = new(isShare ? NegligibleProbability : NegligibleShare * Typical, isShare);
        Observation[] raw =
        [
            .. systems.Select(system =>
            {
                var (place, error) = Read(Scale, system, figure);
                return new Observation(rows.Features.Of(system.Point), place, error * error);
            }),
        ];
        Rows = WithSmoothNoise(raw, systems, rows.Processes);
    }

    public ErrorScale Scale { get; }

    /// <summary>The median of the labels above 0.</summary>
    public double Typical { get; }

    public Observation[] Rows { get; }

    /// <summary>A label and its standard error, on a scale.</summary>
    public static NoisyValue Read(ErrorScale scale, LabelledPoint system, int figure)
    {
        double Place(double value) => PlaceOf(scale, value);
        double label = system.Label.Values[figure];
        double error = system.Label.Errors[figure];
        return new(Place(label), (Place(label + error) - Place(label - error)) / 2);
    }

    public static double PlaceOf(ErrorScale scale, double value) =>
        scale.Place(Math.Clamp(value, 0, scale.IsShare ? 1 : double.MaxValue));

    // A run that happened to be calm also looks precise, so weighting by its own error would pull every fit down. Each
    // label gets the noise that runs of its length have around its point instead.
    private static Observation[] WithSmoothNoise(
        Observation[] rows,
        IReadOnlyList<LabelledPoint> systems,
        GaussianProcessTrainer processes
    )
    {
        double Length(int i) => Math.Max(1, systems[i].Label.Customers);
        Observation[] noises =
        [
            .. rows.Index()
                .Where(each => each.Item.Noise > 0)
                .Take(NoiseRows)
                .Select(each => new Observation(
                    each.Item.Features,
                    Math.Log(each.Item.Noise * Length(each.Index)) / 2,
                    ErrorOfErrors
                )),
        ];
        if (noises.Length < TemplateRows.FewestAnswered)
        {
            return rows;
        }

        var smooth = processes.Fit(noises, TemplateRows.RoughRows).Process;
        return
        [
            .. rows.Select(
                (row, i) =>
                    systems[i].Label.Customers == 0
                        ? row
                        : row with
                        {
                            Noise = Math.Exp(2 * smooth.Evaluate(row.Features)) / Length(i),
                        }
            ),
        ];
    }
}
