using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>
/// A template's training systems, and what is learned from them before any figure: the load, and the boundary.
/// </summary>
internal sealed class TemplateRows
{
    /// <summary>The rows that tune a kernel where a rough fit will do.</summary>
    public const int RoughRows = 250;

    public const int FewestAnswered = 20;

    // The load is only a feature, and a few rows give it closely, since they have no noise.
    private const int LoadRows = 500;

    public TemplateRows(SystemTemplate template, IReadOnlyList<LabelledPoint> training, CancellationToken cancellation)
    {
        Features = new(template) { LoadEstimate = FitLoad(new(template), training, cancellation) };
        Processes = new(Features, Features.Used, cancellation);
        Answered = [.. training.Where(HasFigures)];
        if (Answered.Count < training.Count)
        {
            var verdicts = training.Select(each => new Observation(
                Features.Of(each.Point),
                HasFigures(each) ? 1 : -1,
                0
            ));
            Boundary = Processes.Fit(verdicts, 2 * RoughRows).Process;
        }
    }

    public TemplateFeatures Features { get; }

    public GaussianProcessTrainer Processes { get; }

    /// <summary>Null where every system has its figures.</summary>
    public Learner? Boundary { get; }

    /// <summary>The systems that have every figure.</summary>
    public IReadOnlyList<LabelledPoint> Answered { get; }

    public static bool HasFigures(LabelledPoint system) => system.Label.Values.All(double.IsFinite);

    private static GaussianProcess? FitLoad(
        TemplateFeatures direct,
        IReadOnlyList<LabelledPoint> training,
        CancellationToken cancellation
    )
    {
        Observation[] loads =
        [
            .. training
                .Where(system => system.Label.Load > 0)
                .Take(LoadRows)
                .Select(system => new Observation(direct.Of(system.Point), Math.Log(system.Label.Load), 0)),
        ];
        return direct.Template.LoadIndex < 0 && loads.Any(load => Math.Abs(load.Target - loads[0].Target) > 1e-6)
            ? new GaussianProcessTrainer(direct, direct.Direct, cancellation).Fit(loads, RoughRows).Process
            : null;
    }
}
