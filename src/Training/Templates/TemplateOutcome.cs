using Surrogate.DataGen;
using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>A template's model on the test systems.</summary>
internal sealed class TemplateOutcome
{
    // Errors beyond these are poor: a share's in points, and another figure's as a share of it.
    private const double PoorShareError = 0.01;
    private const double PoorError = 0.03;
    private const double PoorCoverage = 0.92;

    // With fewer, neither the error nor the coverage is known.
    private const int FewestTested = 40;

    // The error usually falls about as this power of the number of systems.
    private const double UsualPower = 0.5;

    public TemplateOutcome(TemplateModel model, IReadOnlyList<LabelledPoint> systems)
    {
        Model = model;
        Systems = systems;
        var test = systems.Where(system => system.Split == Split.Test);
        var answers = test.ToLookup(system =>
            (TemplateRows.HasFigures(system), model.Answer(system.Point, null).Miss is null)
        );
        Tested = [.. answers[(true, true)]];
        Declined = answers[(true, false)].Count();
        WronglyAnswered = answers[(false, true)].Count();
        RightlyDeclined = answers[(false, false)].Count();
        Scores = [.. model.Models.Select(ScoreOf)];
    }

    public TemplateModel Model { get; }

    /// <summary>Of every split.</summary>
    public IReadOnlyList<LabelledPoint> Systems { get; }

    /// <summary>The test systems that have their figures, and that the model answers.</summary>
    public IReadOnlyList<LabelledPoint> Tested { get; }

    /// <summary>How many test systems have their figures, and lie outside the ranges or beyond the boundary.</summary>
    public int Declined { get; }

    /// <summary>How many have no figures, and lie within the boundary.</summary>
    public int WronglyAnswered { get; }

    /// <summary>How many have no figures, and lie beyond it.</summary>
    public int RightlyDeclined { get; }

    /// <summary>One for each learned figure.</summary>
    public IReadOnlyList<FigureScore> Scores { get; }

    /// <summary>One for each learned figure; none after an evaluation.</summary>
    public IReadOnlyList<TrainedFigure> Trained { get; init; } = [];

    public FigureScore ScoreOf(FigureModel model, int figure) => new(model, Model.Features, figure, Tested);

    /// <summary>About how many systems would make a poor figure good; null where it is good already.</summary>
    public long? EnoughSystems(int figure)
    {
        double factor = Scores[figure].NetError / (Model.Template.Learn[figure].IsShare ? PoorShareError : PoorError);
        return factor > 1 ? LearningCurve.SystemsFor(Systems.Count, factor, PowerOf(figure)) : null;
    }

    public IEnumerable<string> Warnings()
    {
        if (Tested.Count < FewestTested)
        {
            long enough = LearningCurve.SystemsFor(Systems.Count, (double)FewestTested / Math.Max(1, Tested.Count), 1);
            yield return $"only {Tested.Count} test systems were answered, which is too few to know the errors and the "
                + $"coverage; about {Table.Count(enough)} systems would be enough";
        }

        foreach (var (figure, score) in Scores.Index())
        {
            if (EnoughSystems(figure) is { } enough)
            {
                yield return $"{Model.Figures[figure]} is learned poorly: "
                    + $"its mean error is {Table.Percent(score.Error)}. "
                    + $"About {Table.Count(enough)} systems, {Table.Count(enough - Systems.Count)} more, should be "
                    + "enough; narrower ranges need fewer";
            }

            // Chance alone takes a measured coverage this far down.
            double chance = Math.Sqrt(PoorCoverage * (1 - PoorCoverage) / Tested.Count);
            if (score.Coverage < PoorCoverage - chance)
            {
                yield return $"only {Table.Percent(score.Coverage)} of the 95% intervals of {Model.Figures[figure]} "
                    + $"cover. Twice the systems, {Table.Count(2 * Systems.Count)}, would calibrate them better";
            }
        }
    }

    // From the last step of the figure's own learning curve.
    private double PowerOf(int figure)
    {
        if (Trained.ElementAtOrDefault(figure)?.Curve is not [.., var fewer, var all])
        {
            return UsualPower;
        }

        double gain = ScoreOf(fewer.Model, figure).NetError / ScoreOf(all.Model, figure).NetError;
        double power = Math.Log(gain) / Math.Log((double)all.Systems / fewer.Systems);
        return double.IsFinite(power) ? Math.Clamp(power, 0.25, 1) : UsualPower;
    }
}
