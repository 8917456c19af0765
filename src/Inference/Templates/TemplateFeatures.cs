using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// What a learner is told of a template's point: each range's position on its own scale, a flag for each choice, and
/// the slack of the load. Stored models depend on every value, so a change needs a new <see cref="Version"/>.
/// </summary>
internal sealed class TemplateFeatures : RowLayout
{
    public const int Version = 1;

    // Slack counts by its logarithm, until the load is this near to 1.
    private const double LeastSlack = 0.03;
    private const int Lanes = 8;

    private readonly int loadIndex;

    public TemplateFeatures(SystemTemplate template)
    {
        Template = template;
        loadIndex = template.LoadIndex;
        Direct = template.Vary.Sum(WidthOf);
    }

    public SystemTemplate Template { get; }

    /// <summary>
    /// Gives the load's logarithm from the <see cref="Direct"/> features, where it changes without being varied itself.
    /// </summary>
    public Learner? LoadEstimate { get; init; }

    /// <summary>How many features the varied fields give. The slack comes after them.</summary>
    public int Direct { get; }

    /// <summary>How many features are not padding.</summary>
    public int Used => Direct + (loadIndex >= 0 || LoadEstimate is not null ? 1 : 0);

    public override int FeatureCount => (Direct + Lanes) / Lanes * Lanes;

    public override int OutputCount => 1;

    public float[] Of(IReadOnlyList<double> point)
    {
        float[] row = new float[FeatureCount];
        int column = 0;
        for (int i = 0; i < point.Count; i++)
        {
            var field = Template.Vary[i];
            if (WidthOf(field) == 1)
            {
                row[column] = (float)field.PositionOf(point[i]);
            }
            else
            {
                row[column + (int)point[i]] = 1;
            }

            column += WidthOf(field);
        }

        double load = loadIndex >= 0 ? point[loadIndex] : Math.Exp(LoadEstimate?.Evaluate(row) ?? 0);
        row[Direct] = (float)(Math.Asinh((load - 1) / LeastSlack) / 3);
        return row;
    }

    private static int WidthOf(VariedField field) => field.Choices.Count > 2 ? field.Choices.Count : 1;
}
