using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Inference.FeatureSets.V2;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>
/// Trains a tree, a forest or boosting on the network's rows, as corrections to the same approximation. Trees fit one
/// output at a time, so they enter the comparison with the two jobs that it judges, and only a winner learns the rest.
/// </summary>
internal sealed class TreeTrainer(
    LearnerKind kind,
    TrainingRows rows,
    int seed,
    int threads,
    CancellationToken cancellation
)
{
    private const int TuningSystems = 6000;
    private const int MostRowsInFull = 250_000;
    private const float LeastWeight = 1e-4f;

    // Keeps the odds of an event that was never seen finite.
    private const double Rarest = 1e-6;

    private static readonly TreeSettings Shallow = new(
        Trees: 40,
        Leaves: 16,
        RowsPerLeaf: 20,
        FeatureShare: 0.5,
        Rate: 0.2
    );

    /// <summary>
    /// The settings whose mean response does best on validation, after training on a part of the rows.
    /// </summary>
    public TreeSettings Tune(IReadOnlyList<LabelledSystem> validation)
    {
        var part = new TreeTrainer(kind, rows.Take(TuningSystems), seed, threads, cancellation);
        double[] errors =
        [
            .. TreeSettings
                .Candidates(kind, rows.Take(TuningSystems).Count)
                .Select(settings =>
                    LearnerScore
                        .Of(
                            new TreeEnsemble(rows.FeatureSet, kind, part.FitWait(settings, null).Trees),
                            validation,
                            rows.LossLimit
                        )
                        .Error
                ),
        ];
        return TreeSettings.Candidates(kind, rows.Count)[Array.IndexOf(errors, errors.Min())];
    }

    /// <summary>The mean response and the classifier.</summary>
    public TreeEnsemble FitCandidate(TreeSettings settings) =>
        new(rows.FeatureSet, kind, [.. FitWait(settings, null).Trees, .. FitReliable(settings).Trees]);

    /// <summary>Every output.</summary>
    public TreeEnsemble FitWhole(TreeSettings settings)
    {
        var odds = new TreeEnsemble(
            rows.FeatureSet,
            kind,
            [
                .. WithScatter(Outputs.Busy, Examples(target => Odds(target.Busy, target.Approximation.BusyLogit))),
                .. WithScatter(Outputs.Full, Examples(target => Odds(target.Full, target.Approximation.FullLogit))),
                .. WithScatter(
                    Outputs.Abandon,
                    Examples(target => Odds(target.Leaving, target.Approximation.AbandonLogit))
                ),
            ]
        );
        Tree[] delay = [.. WithScatter(Outputs.Delay, WaitExamples(odds))];
        var quick = Fitter(LearnerKind.Boosting, Shallow);
        return new(
            rows.FeatureSet,
            kind,
            [
                .. odds.Trees,
                .. delay,
                .. Enumerable
                    .Range(0, WaitCurve.Knots - 1)
                    .SelectMany(rise =>
                        quick.Regress(Outputs.Rise + rise, Examples(target => Rise(target, rise))).Trees
                    ),
                .. quick
                    .Regress(
                        Outputs.LeaverWait,
                        Examples(target =>
                            (Math.Log(target.LeaverWait) - target.Approximation.LogLeaverWait, target.Leaving)
                        )
                    )
                    .Trees,
                // The whole curve is taken to be as uncertain as its mean.
                .. from tree in delay
                where tree.Output == Outputs.Scatter + Outputs.Delay
                from output in Enumerable
                    .Range(Outputs.CurveScatter, Outputs.Reliable - Outputs.CurveScatter)
                    .Append(Outputs.WaitError)
                select tree with
                {
                    Output = output,
                },
                .. FitReliable(settings).Trees,
                .. Fitter(kind, settings)
                    .Classify(Outputs.AllReliable, Examples(target => (target.OverallLoss < rows.LossLimit ? 1 : 0, 1)))
                    .Trees,
            ]
        );

        // Deep trees fit their own rows too well to judge their scatter, so a few shallow ones do, and calibration sets
        // its scale.
        IEnumerable<Tree> WithScatter(int output, TreeExample[] examples)
        {
            var fitted = new TreeEnsemble(
                rows.FeatureSet,
                kind,
                Fitter(kind, settings).Regress(output, examples).Trees
            );
            float LogMiss(TreeExample e) => MathF.Log(Math.Abs(e.Label - Evaluate(fitted, e.Row)[output]) + 1e-3f);

            TreeExample[] misses = [.. examples.Select(e => new TreeExample(e.Row, LogMiss(e), 1))];
            var shallow = Fitter(LearnerKind.Boosting, Shallow);
            return [.. fitted.Trees, .. shallow.Regress(Outputs.Scatter + output, misses).Trees];
        }
    }

    public FittedTrees FitWait(TreeSettings settings, TreeEnsemble? odds) =>
        Fitter(kind, settings).Regress(Outputs.Delay, WaitExamples(odds));

    public FittedTrees FitReliable(TreeSettings settings) =>
        Fitter(kind, settings)
            .Classify(Outputs.Reliable, Examples(target => (target.Loss < rows.LossLimit ? 1 : 0, 1)));

    private static (double Label, double Weight) Odds(float share, double approximation)
    {
        double seen = Math.Clamp(share, Rarest, 1 - Rarest);
        double guess = Outputs.Sigmoid(approximation);
        return (
            Math.Log(seen / (1 - seen)) - approximation,
            0.02 + 4 * Math.Max(seen * (1 - seen), guess * (1 - guess))
        );
    }

    private static (double Label, double Weight) Rise(RowTarget target, int rise)
    {
        double WaitAt(int knot) => DelayHistogram.WaitAt(target.Delays, WaitCurve.ScoreOfKnot(knot));

        return target.Delays.Length == 0
            ? default
            : (Math.Log(Math.Log(WaitAt(rise + 1) / WaitAt(rise)) / target.Approximation.Rises[rise]), target.Delayed);
    }

    private FastTreeFitter Fitter(LearnerKind of, TreeSettings settings)
    {
        cancellation.ThrowIfCancellationRequested();
        return new(of, settings, rows, seed, threads);
    }

    private float[] Evaluate(TreeEnsemble? ensemble, int row)
    {
        float[] outputs = new float[Outputs.Count];
        ensemble?.Evaluate(rows.Features(row), outputs);
        return outputs;
    }

    // The delay makes up whatever the odds leave of the mean wait, weighted by its effect on the response and by its
    // noise.
    private TreeExample[] WaitExamples(TreeEnsemble? odds) =>
        Examples(
            (target, row) =>
            {
                float[] outputs = Evaluate(odds, row);
                double guess = target.DelayedBy(outputs) * Math.Exp(target.Approximation.LogDelay);
                double wait = Math.Max(target.Wait, 1e-3 * target.Service);
                double larger = Math.Max(wait, guess);
                double noise = target.WaitError / (wait + target.Service) / 0.1;
                return (
                    Math.Log(wait / guess),
                    target.Wait < wait && guess < wait ? 0 : larger / (larger + target.Service) / (1 + noise * noise)
                );
            }
        );

    private TreeExample[] Examples(Func<RowTarget, (double Label, double Weight)> example) =>
        Examples((target, _) => example(target));

    // Of many rows, trees get a draw, since their time grows with the rows. As for the network, a row where little
    // happens comes seldom, and counts for more.
    private TreeExample[] Examples(Func<RowTarget, int, (double Label, double Weight)> example)
    {
        var random = new ScalarRandom((ulong)seed);
        double drawn = Enumerable.Range(0, rows.Count).Sum(row => (double)Objective.SamplingRate(rows.Target(row)));
        double thinning = Math.Min(1, MostRowsInFull / drawn);
        return
        [
            .. from row in Enumerable.Range(0, rows.Count)
            let chance = rows.Count > MostRowsInFull ? Objective.SamplingRate(rows.Target(row)) : 1
            where random.Chance(thinning * chance)
            let pair = example(rows.Target(row), row)
            where double.IsFinite(pair.Label) && pair.Weight >= LeastWeight
            select new TreeExample(row, (float)pair.Label, (float)(pair.Weight / chance)),
        ];
    }
}
