using Surrogate.Inference;

namespace Surrogate.Planning;

/// <summary>One run of a benchmark, and what an engine would give for it.</summary>
internal sealed class MeasuredRun
{
    // Runs whose mean lengths are within this factor have the same mix.
    private const double SameMix = 1.15;

    private readonly double gapScv;
    private readonly int[] times;

    // For each figure: what predict gave, over the formula's mean of the same time.
    private readonly double[] corrections;

    /// <param name="system">Its traffic and limits. The engine is not used.</param>
    /// <param name="measured">Means and percentiles of <see cref="LlmMetrics.Times"/>, by their fields' names.</param>
    public MeasuredRun(LlmSystem system, IReadOnlyDictionary<string, double> measured)
    {
        Fields = [.. measured.Keys];
        Values = Array.ConvertAll(Fields, field => measured[field]);
        var figures = Array.ConvertAll(Fields, field => LlmMetrics.ParseTime(field)!.Value);
        System = system with { Percentiles = [.. figures.Select(figure => figure.Percent).OfType<double>()] };
        var traffic = new LlmTraffic(System);
        Groups = traffic.Groups();
        gapScv = LlmFormula.GapScv(System, traffic);
        times = Array.ConvertAll(figures, figure => figure.Time);
        corrections = Array.ConvertAll(Fields, _ => 1.0);

        // A first token is the noisiest time, and a percentile says little that its mean does not.
        Weights = Array.ConvertAll(
            figures,
            figure =>
                (LlmMetrics.Times[figure.Time] == LlmMetrics.FirstToken ? 0.5 : 1)
                * (
                    figure.Percent is null ? 1
                    : figure.Percent > 95 ? 0.1
                    : 0.2
                )
        );
    }

    public LlmSystem System { get; }

    public RequestGroup[] Groups { get; }

    public string[] Fields { get; }

    public double[] Values { get; }

    public double[] Weights { get; }

    /// <summary>One replica's.</summary>
    public double Rate => Groups.Sum(group => group.Rate) / System.Replicas;

    public double Prompt => Groups.Mean(each => each.Prompt.Mean);

    public double Output => Groups.Mean(each => each.Output.Mean);

    /// <summary>The least figure of one of <see cref="LlmMetrics.Times"/>; null if it has none.</summary>
    public double? Least(string time) =>
        Values.Where((_, i) => LlmMetrics.Times[times[i]] == time).Cast<double?>().Min();

    public bool HasMixOf(MeasuredRun other) =>
        Math.Max(Math.Abs(Math.Log(Prompt / other.Prompt)), Math.Abs(Math.Log(Output / other.Output)))
        < Math.Log(SameMix);

    /// <summary>The logarithm of each figure of this engine over the measured one.</summary>
    public double[] Errors(LlmEngine engine)
    {
        double[] means = Means(engine);
        double[] errors = new double[Fields.Length];
        for (int i = 0; i < errors.Length; i++)
        {
            errors[i] = Math.Log(means[times[i]] * corrections[i] / Values[i]);
        }

        return errors;
    }

    /// <summary>Makes <see cref="Errors"/> those of predict for this engine, and nearly so for one like it.</summary>
    /// <returns>False where the engine could not keep up with the run.</returns>
    public bool Anchor(LlmEngine engine, PredictOptions options, CancellationToken token)
    {
        if (LlmPredictor.Glance(System with { Engine = engine }, options, token) is not { } result)
        {
            return false;
        }

        double[] means = Means(engine);
        for (int i = 0; i < corrections.Length; i++)
        {
            corrections[i] = result.Overall[Fields[i]] / means[times[i]] ?? 1;
        }

        return true;
    }

    private double[] Means(LlmEngine engine)
    {
        var batch = new BatchMeans(engine, Groups, System.Replicas, gapScv);
        return [Groups.Mean(batch.FirstToken), Groups.Mean(batch.RequestGap), Groups.Mean(batch.Response)];
    }
}
