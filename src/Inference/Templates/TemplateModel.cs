using System.Globalization;
using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// A learned model of one system of any kind, over the fields that its ranges file varies. It answers in microseconds,
/// and never runs a solver. Thread-safe.
/// </summary>
public sealed class TemplateModel
{
    // The boundary's learner gives 1 where the solvers answered, and -1 where they did not.
    private const double SurelyAnswered = 0.5;

    internal TemplateModel(TemplateFeatures features, Learner? boundary, IReadOnlyList<FigureModel> models)
    {
        Features = features;
        Boundary = boundary;
        Models = models;
        Inputs = [.. Template.Vary.Select(varied => varied.Path)];
        Figures = [.. Template.Learn.Select(learned => learned.Path)];
    }

    /// <summary>The varied fields, as the ranges file names them under <c>vary</c>.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>The learned figures, as the ranges file names them under <c>learn</c>.</summary>
    public IReadOnlyList<string> Figures { get; }

    /// <summary>
    /// The unit of every time and rate that it takes and gives, such as <c>s</c>; null where the system names none.
    /// </summary>
    public string? TimeUnit => Template.TimeUnit;

    internal SystemTemplate Template => Features.Template;

    internal TemplateFeatures Features { get; }

    /// <summary>Null where every labelled system had its figures.</summary>
    internal Learner? Boundary { get; }

    /// <summary>One for each learned figure.</summary>
    internal IReadOnlyList<FigureModel> Models { get; }

    /// <summary>
    /// Opens a model that <c>surrogate retrain</c> made from a ranges file with a <c>system</c>: the bytes of its
    /// <c>queue.model</c>.
    /// </summary>
    /// <exception cref="InputException">It is no such model, a newer one, or damaged.</exception>
    public static TemplateModel Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return ModelFile.ReadAny(stream).Template
            ?? throw new InputException("", "this model is of queues in general; open it with Predictor.Load");
    }

    /// <summary>Answers for the system that has these values.</summary>
    /// <param name="values">
    /// One for each of the <see cref="Inputs"/>: a number, or for <c>oneOf</c> the choice as the ranges file has it.
    /// </param>
    /// <exception cref="InputException">
    /// A value is missing, unknown or outside its range, or such systems were unstable or invalid.
    /// </exception>
    public TemplateResult Predict(IReadOnlyDictionary<string, object> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        if (values.Keys.FirstOrDefault(path => !Inputs.Contains(path)) is { } stray)
        {
            throw new InputException(stray, $"the model does not vary it; it varies {string.Join(", ", Inputs)}");
        }

        double[] point = [.. Template.Vary.Select(varied => NumberOf(varied, values.GetValueOrDefault(varied.Path)))];
        var (result, miss) = Answer(point, name: null);
        return result ?? throw new InputException(miss!.Field, $"it {miss.Problem}");
    }

    /// <summary>Whether the systems around a point had their figures.</summary>
    internal static bool IsInside(Learner? boundary, float[] features) =>
        boundary is null || boundary.Evaluate(features) >= SurelyAnswered;

    internal static TemplateModel ReadBody(BinaryReader reader)
    {
        var template = SystemTemplate.FromJson(reader.ReadString());
        var features = new TemplateFeatures(template)
        {
            LoadEstimate = Learner.ReadOptional(reader, new TemplateFeatures(template)),
        };
        return new(
            features,
            Learner.ReadOptional(reader, features),
            [.. template.Learn.Select(learned => FigureModel.Read(reader, features, learned.IsShare))]
        );
    }

    /// <summary>The result for a point, or else why the model declines it.</summary>
    internal (TemplateResult? Result, RangeMiss? Miss) Answer(IReadOnlyList<double> point, string? name)
    {
        for (int i = 0; i < point.Count; i++)
        {
            if (Template.Vary[i] is var varied && !varied.Holds(point[i]))
            {
                string whole = varied.IsWhole ? "whole numbers " : "";
                string problem = $"is {varied.Show(point[i])}, and the model knows {whole}{varied.Range}";
                return (null, new(varied.Path, problem));
            }
        }

        float[] row = Features.Of(point);
        if (IsInside(Boundary, row))
        {
            return (new(name, Template, [.. Models.Select(model => model.At(row))]), null);
        }

        string values = string.Join(", ", Template.Vary.Zip(point, (each, value) => $"{each.Path} {each.Show(value)}"));
        return (null, new("", $"is beyond the model's boundary: near {values}, labelled systems had no answer"));
    }

    /// <summary>Why a result is too uncertain for a tolerance; null if it is not.</summary>
    internal string? FindDoubt(TemplateResult result, double tolerance)
    {
        for (int i = 0; i < Models.Count; i++)
        {
            if (Models[i].ReachOf(result.Readings[i]) is var reach && !(reach <= tolerance))
            {
                return $"the learned model's interval for {Figures[i]} reaches "
                    + $"{Require.Show(Math.Round(100 * reach, 1))}%, "
                    + $"beyond the tolerance of {Require.Show(100 * tolerance)}%";
            }
        }

        return null;
    }

    internal void WriteBody(BinaryWriter writer)
    {
        writer.Write(Template.ToJson());
        Learner.WriteOptional(writer, Features.LoadEstimate);
        Learner.WriteOptional(writer, Boundary);
        foreach (var model in Models)
        {
            model.Write(writer);
        }
    }

    private static double NumberOf(VariedField varied, object? value)
    {
        if (varied.IsChoice && value is not null)
        {
            string? text = Convert.ToString(value, CultureInfo.InvariantCulture);
            for (int choice = 0; choice < varied.Choices.Count; choice++)
            {
                if (varied.Show(choice).Equals(text, StringComparison.OrdinalIgnoreCase))
                {
                    return choice;
                }
            }
        }

        return !varied.IsChoice && value is int or long or float or double or decimal
            ? Convert.ToDouble(value, CultureInfo.InvariantCulture)
            : throw new InputException(
                varied.Path,
                (value is null ? "it is missing" : $"'{value}' is not allowed")
                    + $"; give {(varied.IsChoice ? "one of" : "a number from")} {varied.Range}"
            );
    }
}
