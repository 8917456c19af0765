using MathNet.Numerics.Distributions;

namespace Surrogate.Solvers;

/// <summary>
/// The distributions of the times around <see cref="BatchMeans"/>, by evaluating them at evenly spread points.
/// </summary>
internal sealed class TimeLattice(LlmEngine engine, BatchMeans means, RequestGroup[] all)
{
    /// <summary>The furthest percentile that so few points give well.</summary>
    public const double HighestPercent = 99;

    private const int Points = 4096;
    private const double ScoreStep = 0.25;
    private const int ScoreSteps = 16;

    // A Kronecker sequence: multiples of the roots of primes, less their whole parts.
    private static readonly double[][] Uniforms =
    [
        .. ((int[])[2, 3, 5, 7, 11, 13, 17, 19]).Select(prime =>
            Enumerable.Range(0, Points).Select(i => (0.5 + i * Math.Sqrt(prime)) % 1).ToArray()
        ),
    ];

    private static readonly double[][] Scores = Array.ConvertAll(
        Uniforms[..5],
        row => Array.ConvertAll(row, level => Normal.InvCDF(0, 1, level))
    );

    private readonly Dictionary<Distribution, double[]> quantiles = [];

    /// <summary>The variance of what the decoding requests add to a step.</summary>
    public double StepVariance { get; } = VarianceOfStep(engine, means, all);

    /// <summary>Each of <see cref="LlmMetrics.Times"/> for these requests, in rising order.</summary>
    public double[][] Times(RequestGroup[] groups)
    {
        double[] shares = ScalarRandom.RunningSums(groups.Select(group => group.Rate));
        double[][] prompts = Array.ConvertAll(groups, group => QuantilesOf(group.Lengths.Prompt));
        double[][] outputs = Array.ConvertAll(groups, group => QuantilesOf(group.Lengths.Output));
        double[] gaps = Array.ConvertAll(groups, group => means.RequestGap(group.Lengths));
        var (meets, meetingScv) = Meetings();
        List<double>[] times = [new(Points), new(Points), new(Points)];
        for (int i = 0; i < Points; i++)
        {
            int g = Array.BinarySearch(shares, Uniforms[7][i] * shares[^1]);
            g = Math.Min(g < 0 ? ~g : g, groups.Length - 1);
            double prompt = Math.Max(1, Interpolate(prompts[g], Scores[0][i]));
            double output = Math.Max(1, Interpolate(outputs[g], Scores[1][i]));
            double step = engine.Step + Lognormal(means.DecodingStep - engine.Step, StepVariance, Scores[2][i]);
            double rest = Math.Max(0, Uniforms[5][i] - (1 - means.Busy)) / Math.Max(means.Busy, 1e-12);
            double met = means.Interference / meets;
            double first = engine.Overhead + (means.StepsToFirstToken + rest) * step + engine.PromptWork(prompt);
            first += Uniforms[6][i] < meets ? Lognormal(met, met * met * meetingScv, Scores[3][i]) : 0;

            var lengths = groups[g].Lengths;
            double others = gaps[g] - engine.Step - engine.TokenWork(lengths.Prompt.Mean, lengths.Output.Mean);
            double gap = engine.Step + engine.TokenWork(prompt, output);
            gap += Lognormal(others, GapVariance(gaps[g], output), Scores[4][i]);
            times[0].Add(first);
            times[2].Add(first + (output - 1) * gap);
            if (output >= 1.5)
            {
                times[1].Add(gap);
            }
        }

        Array.ForEach(times, list => list.Sort());
        return Array.ConvertAll(times, list => list.ToArray());
    }

    // The number in an infinite-server queue varies as the arrivals do, and as the lengths of the stays differ.
    private static double VarianceOfStep(LlmEngine engine, BatchMeans means, RequestGroup[] all)
    {
        double output = all.Mean(each => each.Output.Mean);
        double outputCv = Math.Sqrt(Math.Max(0, all.Mean(each => each.Output.SecondMoment) / (output * output) - 1));
        double squares = all.Mean(each =>
            each.Output.Mean
            * (
                Math.Pow(engine.TokenWork(each.Prompt.Mean, each.Output.SecondMoment / each.Output.Mean), 2)
                + Math.Pow(engine.PerCachedToken * each.Prompt.Mean, 2) * each.Prompt.Scv
            )
        );
        double dispersion = double.Lerp(Math.Min(0.5, 0.56 * outputCv), 1, means.GapScv);
        return dispersion * means.Present * squares / output * (1 - means.PromptLoad) / means.Slack;
    }

    private static double Lognormal(double mean, double variance, double score)
    {
        if (mean <= 0)
        {
            return 0;
        }

        double logVariance = Math.Log(1 + variance / (mean * mean));
        return mean * Math.Exp(Math.Sqrt(logVariance) * score - logVariance / 2);
    }

    private static double Interpolate(double[] quantiles, double score)
    {
        double place = Math.Clamp(score / ScoreStep + ScoreSteps, 0, 2 * ScoreSteps - 1e-9);
        return double.Lerp(quantiles[(int)place], quantiles[(int)place + 1], place % 1);
    }

    // The probability that a request meets another's prompt, and the scv of what that costs it.
    private (double Probability, double Scv) Meetings()
    {
        double load = means.PromptLoad;
        double met = means.Interference / Math.Max(1e-300, means.PromptWork * (1 + means.PromptScv * load) * 0.75);
        double chance = Math.Min(
            1 - Math.Exp(-met),
            load + (1 - load) * (1 - Math.Exp(-1.5 * means.Rate * means.DecodingStep))
        );
        double tail =
            all.Mean(each => each.Prompt.ThirdMoment)
            * all.Mean(each => each.Prompt.Mean)
            / Math.Pow(all.Mean(each => each.Prompt.SecondMoment), 2);
        return (Math.Max(chance, 1e-9), (1.25 * tail - 1 + load) / Math.Max(1, 1.5 * means.Rate * means.DecodingStep));
    }

    // The prompts that arrive during an answer are spread over its tokens, and the batch changes more slowly.
    private double GapVariance(double gap, double output)
    {
        double work = means.PromptWork + means.GapScv * (means.Work - means.PromptLoad) / means.Rate / 4;
        double arrivals = means.Rate * gap * Math.Max(1, output - 1);
        double counts = arrivals * means.GapScv + (1 - means.GapScv) * Math.Min(arrivals, 0.1);
        double prompts = counts * work * work + arrivals * means.PromptScv * means.PromptWork * means.PromptWork;
        double tokens = Math.Max(1, output - 1);
        return (prompts / (tokens * tokens) + 0.6 * StepVariance) / Math.Pow(1 - means.PromptLoad, 2);
    }

    private double[] QuantilesOf(Distribution tokens) =>
        quantiles.TryGetValue(tokens, out double[]? known)
            ? known
            : quantiles[tokens] = [
                .. Enumerable
                    .Range(-ScoreSteps, 2 * ScoreSteps + 1)
                    .Select(i => tokens.IsConstant ? tokens.Mean : tokens.Quantile(Normal.CDF(0, 1, i * ScoreStep))),
            ];
}
