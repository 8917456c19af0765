using Surrogate.Inference;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Training;

/// <summary>A new model beside the shipped one, on the test systems that both cover.</summary>
/// <param name="Systems">How many those are.</param>
/// <param name="Error">The new model's mean error of the mean response.</param>
/// <param name="ShippedError">The shipped model's.</param>
/// <param name="Labelled">The systems that the new model was made from.</param>
internal sealed record ShippedComparison(int Systems, double Error, double ShippedError, int Labelled)
{
    // On the shipped model's learning curve, the error falls about as this power of the number of systems.
    private const double LearningPower = 0.25;

    public bool IsWorse => Error > ShippedError;

    /// <summary>About how many systems would bring the new model level, to two digits.</summary>
    public long EnoughSystems => LearningCurve.SystemsFor(Labelled, Error / ShippedError, LearningPower);

    /// <summary>Null where no test system with a sharp label lies within both models' ranges.</summary>
    public static ShippedComparison? Of(Assessment made, LearnedModel shipped, int labelled)
    {
        var theirs = new Assessment(shipped, made.Systems);
        double error = Assessment.MeanError(new Assessment(made.Model, theirs.Systems).Classes, MeanResponse);
        return double.IsNaN(error)
            ? null
            : new(theirs.Systems.Count, error, Assessment.MeanError(theirs.Classes, MeanResponse), labelled);
    }

    public override string ToString() =>
        $"On the {Table.Count(Systems)} test systems that the shipped model covers too, the mean response's error is "
        + $"{Table.Percent(Error)} with this model and {Table.Percent(ShippedError)} with the shipped one.";
}
