using MathNet.Numerics.Statistics;
using Surrogate.DataGen;
using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>One figure's models: the one that is kept, and those that it was chosen from.</summary>
/// <param name="Best">Calibrated.</param>
/// <param name="Candidates">Each with its name.</param>
/// <param name="Curve">Gaussian processes on the first training systems alone, up to all of them.</param>
internal sealed record TrainedFigure(
    FigureModel Best,
    IReadOnlyList<(string Name, FigureModel Model)> Candidates,
    IReadOnlyList<(int Systems, FigureModel Model)> Curve
);

/// <summary>
/// Trains every learner on one figure of a template, keeps the best on validation, and calibrates it.
/// </summary>
internal sealed class FigureTrainer(
    TemplateRows rows,
    int figure,
    ILookup<Split, LabelledPoint> splits,
    TrainingOptions options,
    CancellationToken cancellation
)
{
    private const int TuningRows = 600;
    private const int NetworkSteps = 1500;
    private const int NetworkBatch = 256;
    private const double Level = 0.955;

    // Where labels are too noisy to show the error, an interval is still nearly what the process itself expects.
    private const double LeastFactor = 1.6;

    private readonly FigureLabels labels = new(rows, figure);

    public TrainedFigure Train()
    {
        var (plain, fit) = FitProcess(approximation: null);
        List<(string Name, FigureModel Model)> processes = [(ComparisonRow.NameOf(LearnerKind.GaussianProcess), plain)];
        var basis = plain;
        if (FitApproximation() is { } approximation)
        {
            var (corrected, ownFit) = FitProcess(approximation);
            processes.Add(($"{processes[0].Name}, from the approximation", corrected));
            if (ValidationError(corrected) < ValidationError(plain))
            {
                basis = corrected;
                fit = ownFit;
            }
        }

        // The other learners correct what the better process does, and share its view of where errors are large.
        var shared = new FigureRows(rows.Features, Targets(basis.Approximation, basis.Centre), fit.Variances.Median());
        (string Name, FigureModel Model)[] candidates =
        [
            .. from kind in options.Learners
            where kind != LearnerKind.GaussianProcess
            select (ComparisonRow.NameOf(kind), FitOther(kind, basis, shared)),
            .. options.Learners.Contains(LearnerKind.GaussianProcess) ? processes : [],
        ];
        var best = candidates.Select(each => each.Model).Reverse().MinBy(ValidationError)!;
        return new(Calibrated(best), candidates, [.. Curve(basis, fit)]);
    }

    private static double MeanOf(IEnumerable<Observation> targets) => targets.Average(row => row.Target);

    private IEnumerable<LabelledPoint> Answered(Split split) =>
        splits[split]
            .Where(system =>
                TemplateRows.HasFigures(system) && TemplateModel.IsInside(rows.Boundary, rows.Features.Of(system.Point))
            );

    private Observation[] Targets(Learner? approximation, double centre) =>
        [
            .. labels.Rows.Select(row =>
                row with
                {
                    Target = row.Target - centre - (approximation?.Evaluate(row.Features) ?? 0),
                }
            ),
        ];

    private (FigureModel, GaussianFit) FitProcess(Learner? approximation)
    {
        double centre = MeanOf(Targets(approximation, 0));
        var fit = rows.Processes.Fit(Targets(approximation, centre), TuningRows);
        var spread = SpreadFitter.Fit(fit, rows.Processes);
        var model = new FigureModel(labels.Scale, labels.Typical, centre, approximation, fit.Process, spread)
        {
            // A percentile's interval is often wider than its noise. Taking all of it off a miss would hide the error.
            NoiseShare = Math.Sqrt(Math.Min(1, fit.Kernel.NoiseFactor)),
        };
        return (model, fit);
    }

    // The approximation has no noise, so a process imitates it closely. An answer then needs no solver.
    private GaussianProcess? FitApproximation()
    {
        Observation[] known =
        [
            .. from pair in rows.Answered.Zip(labels.Rows)
            let value = pair.First.Label.Approximations[figure]
            where double.IsFinite(value)
            select new Observation(pair.Second.Features, FigureLabels.PlaceOf(labels.Scale, value), 0),
        ];
        return 2 * known.Length > labels.Rows.Length ? rows.Processes.Fit(known, TuningRows).Process : null;
    }

    private FigureModel FitOther(LearnerKind kind, FigureModel basis, FigureRows shared)
    {
        cancellation.ThrowIfCancellationRequested();
        if (kind == LearnerKind.Network)
        {
            int epochs = options.Epochs ?? Math.Max(20, NetworkSteps / Math.Max(1, shared.Count / NetworkBatch));
            TorchSharp.torch.set_num_threads(1);
            using var trainer = new NetworkTrainer(shared, new(32, 3, epochs, NetworkBatch, 1e-2, 0.01), options.Seed);
            return basis with { Learner = trainer.Train(null, "", null, cancellation) };
        }

        int seed = (int)(options.Seed % int.MaxValue);
        var fitter = new FastTreeFitter(kind, TreeSettings.ForFewFeatures(kind, shared.Count), shared, seed, 1);
        return basis with { Learner = new TreeEnsemble(rows.Features, kind, fitter.Regress(0, shared.Examples).Trees) };
    }

    private double ValidationError(FigureModel model) =>
        Answered(Split.Validation)
            .Select(system =>
                Math.Abs(
                    model.PlaceAt(rows.Features.Of(system.Point)) - FigureLabels.Read(model.Scale, system, figure).Value
                )
            )
            .DefaultIfEmpty()
            .Average();

    // Validation only chose among a few learners, which leaves its misses as good as new, and they double the scores.
    private FigureModel Calibrated(FigureModel model)
    {
        var scores =
            from system in Answered(Split.Calibration).Concat(Answered(Split.Validation))
            let features = rows.Features.Of(system.Point)
            select FigureScore.NetMiss(model, features, system, figure) / model.SpreadAt(features);
        return model with { Calibration = Calibrator.FitOne(scores, Level, LeastFactor) };
    }

    private IEnumerable<(int, FigureModel)> Curve(FigureModel basis, GaussianFit fit) =>
        from shift in (int[])[4, 2, 0]
        let count = fit.Rows.Length >> shift
        where count >= TemplateRows.FewestAnswered
        let process = shift == 0 ? fit.Process : rows.Processes.Fit(fit.Rows[..count], fit.Kernel).Process
        select (count, basis with { Learner = process });
}
