namespace Surrogate.Solvers;

/// <summary>
/// How far the formula may be from a simulation. Each error is a share of the terms that are only approximate, set so
/// that the intervals hold on random systems; docs/methods/llm.md gives their coverage.
/// </summary>
internal sealed class FormulaErrors(BatchMeans means, RequestGroup[] all, double stepVariance)
{
    private const double Least = 0.005;

    /// <summary>The relative error of each mean of <see cref="LlmMetrics.Times"/>.</summary>
    public double[] OfMeans(RequestGroup[] own, double[] averages)
    {
        double output = own.Mean(each => each.Output.Mean);
        double regular = 1 - means.GapScv;
        double step = means.DecodingStep;

        // What one request more or fewer does to the time between tokens, and what rounding up to one token does.
        double oneRequest = means.Work / Math.Max(1, means.Present) / means.Slack;
        double rounding = all.Mean(each => Raised(each.Output) + Raised(each.Prompt));
        double gap = Least + (0.3 + 0.3 * regular) * oneRequest + rounding / means.Slack;
        gap += 0.1 * means.Work * own.Mean(Stall);

        // Regular arrivals may fall in step with the engine, and then wait for more or less than half a step.
        double variety = all.Mean(each => each.Output.Scv) + means.GapScv;
        double unsureSteps = 0.15 * means.Busy * (1 - means.Busy) * (1 + 2 * regular) + 0.5 * Math.Exp(-50 * variety);
        double first =
            (0.06 + 0.5 * Math.Sqrt(regular)) * means.Interference
            + unsureSteps * step
            + (gap * step + 0.1 * Math.Sqrt(stepVariance)) * (0.5 + means.StepsToFirstToken);
        double shortAnswers = means.PromptLoad * own.Mean(each => each.Output.Scv) * oneRequest;
        return
        [
            Least + first / averages[0],
            gap + shortAnswers + 0.2 * Math.Sqrt(stepVariance) / step,
            Least + (first + gap * averages[1] * (output - 1)) / averages[2],
        ];
    }

    /// <summary>A percentile of some times, which are in rising order.</summary>
    public Measured Percentile(RequestGroup[] own, int time, double[] sorted, double level, double meanError)
    {
        double At(double share) => sorted[(int)Math.Clamp(share * sorted.Length, 0, sorted.Length - 1)];

        // The tails of the times that others cause are the least sure, so the level itself is in doubt.
        double value = At(level);
        bool followsLengths = LlmMetrics.Times[time] == LlmMetrics.Response;
        double lengthsShare = Math.Min(1, 8 * own.Mean(each => each.Output.Scv));
        double doubt = followsLengths ? double.Lerp(1.8, 1.2, lengthsShare) : 1.8;
        doubt *= level > 0.97 ? 1.25 : 1;
        double odds = level / (1 - level);

        // One prompt can be much of a short answer's time, and the formula spreads it smoothly.
        double stall = own.Max(group => Stall(group.Lengths));
        double error = meanError + (followsLengths ? 0.02 + 0.25 * stall : 0.1) * means.Work;
        error +=
            LlmMetrics.Times[time] == LlmMetrics.FirstToken ? 0 : level * level * stall * (followsLengths ? 0.4 : 1);
        return new(value, new(At(odds / (odds + doubt)) / (1 + error), At(odds / (odds + 1 / doubt)) * (1 + error)));
    }

    // The most that raising draws to one token adds to the mean, as a share of it.
    private static double Raised(Distribution tokens) => tokens.Cdf(0.999) / tokens.Mean;

    private double Stall(TokenLengths lengths) =>
        means.PromptWork
        * (1 + means.PromptScv)
        * (1 + lengths.Output.Scv)
        / (lengths.Output.Mean * means.Gap(lengths) * means.Slack);
}
