namespace Surrogate.Solvers;

/// <summary>
/// One replica's mean times while no limit binds, by balancing the work that arrives against the length of a step.
/// docs/methods/llm.md derives the terms.
/// </summary>
internal sealed class BatchMeans
{
    // Keeps the figures finite and rising for an engine that a fit only tries.
    private const double MostWork = 0.99;

    private readonly LlmEngine engine;
    private readonly double missingArrivals;
    private readonly double tokenWork;

    // The mean answer, where each counts by its work.
    private readonly double heavyOutput;

    /// <param name="engine">The coefficients.</param>
    /// <param name="groups">The requests of the whole fleet.</param>
    /// <param name="replicas">They share the requests evenly.</param>
    /// <param name="gapScv">Of the gaps between one replica's arrivals; from 0 to 1.</param>
    public BatchMeans(LlmEngine engine, RequestGroup[] groups, int replicas, double gapScv)
    {
        this.engine = engine;
        GapScv = gapScv;
        Rate = groups.Sum(group => group.Rate) / replicas;
        PromptWork = groups.Mean(engine.PromptWork);
        double decoding = groups.Mean(engine.DecodingWork);
        double output = groups.Mean(each => each.Output.Mean);
        double offered = Rate * (PromptWork + decoding);
        Work = Math.Min(offered, MostWork);
        Slack = (1 - Work) * Math.Min(1, MostWork / offered);
        PromptLoad = Math.Min(Rate * PromptWork, MostWork);
        tokenWork = output > 1 ? decoding / (output - 1) : 0;
        heavyOutput = decoding > 0 ? groups.Mean(each => each.Output.Mean * engine.DecodingWork(each)) / decoding : 1;
        PromptScv = PromptWork > 0 ? Math.Max(0, groups.Mean(PromptSquare) / (PromptWork * PromptWork) - 1) : 0;

        // Regular arrivals put fewer others beside a request than random ones do, by half a request on each side.
        double alone = Rate * (engine.Step * output + PromptWork + decoding);
        missingArrivals = (1 - gapScv) * Math.Min(0.5, alone);
        Present = groups.Sum(group => group.Rate * Gap(group.Lengths) * (group.Lengths.Output.Mean - 1)) / replicas;
        double others = groups.Sum(group => group.Rate * Gap(group.Lengths) * engine.DecodingWork(group.Lengths));
        DecodingStep = engine.Step + Math.Max(0, others / replicas - missingArrivals * tokenWork);

        double idleIfRandom = (1 - Work) * Math.Exp(-Rate * engine.Step * output / Math.Sqrt(1 - Work));
        double outputScv = groups.Mean(each => each.Output.SecondMoment) / (output * output) - 1;
        double idleIfRegular = Math.Exp(-Math.Pow(alone, 1 + 1 / Math.Sqrt(outputScv + gapScv + 0.02)));
        Busy = 1 - double.Lerp(idleIfRegular, idleIfRandom, gapScv);
        Interference = WaitForOtherPrompts();
    }

    /// <summary>One replica's.</summary>
    public double Rate { get; }

    public double GapScv { get; }

    /// <summary>The share of the time that goes on tokens.</summary>
    public double Work { get; }

    /// <summary>The share of the time that is left for the steps' fixed cost.</summary>
    public double Slack { get; }

    /// <summary>The share of the time that goes on prompts.</summary>
    public double PromptLoad { get; }

    /// <summary>The mean work of a prompt.</summary>
    public double PromptWork { get; }

    public double PromptScv { get; }

    /// <summary>The mean number of requests that are decoding.</summary>
    public double Present { get; }

    /// <summary>The mean length of a step with no prompt in it, as an arrival finds it.</summary>
    public double DecodingStep { get; }

    /// <summary>The probability that an arrival finds a step under way.</summary>
    public double Busy { get; }

    /// <summary>What the prompts of others add to a first token, on average.</summary>
    public double Interference { get; }

    /// <summary>The steps of the batch that a first token takes, besides the rest of the one under way.</summary>
    public double StepsToFirstToken => 1 + engine.OverheadSteps;

    /// <summary>The arrivals in a step that holds a prompt. From 1 up, regular arrivals meet each other's.</summary>
    public double Crowding => Rate * (DecodingStep + PromptWork);

    public double FirstToken(TokenLengths lengths) =>
        engine.Overhead + (StepsToFirstToken + Busy / 2) * DecodingStep + engine.PromptWork(lengths) + Interference;

    /// <summary>The time between tokens, over all the tokens of these requests.</summary>
    public double Gap(TokenLengths lengths)
    {
        double later = Math.Max(lengths.Output.Mean - 1, 1e-9);
        double own = lengths.Output.Mean > 1 ? engine.DecodingWork(lengths) / later : engine.PerToken;

        double crowded =
            (engine.Step + own - 2 * missingArrivals * tokenWork + Caught(lengths) / Math.Max(1, later)) / Slack;
        return Math.Max(engine.Step + own, crowded);
    }

    /// <summary>As <see cref="Gap"/>, where each request counts once, and so long answers count for less.</summary>
    public double RequestGap(TokenLengths lengths) =>
        Gap(lengths)
        - engine.PerCachedToken * lengths.Output.Mean * lengths.Output.Scv / 2
        + Math.Max(0, Caught(lengths)) / Slack / lengths.Output.Mean * Math.Min(1.5 * lengths.Output.Scv, 2);

    public double Response(TokenLengths lengths) => FirstToken(lengths) + (lengths.Output.Mean - 1) * Gap(lengths);

    // Those who arrive in the long steps around a request's own prompt are served during its answer.
    private double Caught(TokenLengths lengths)
    {
        double found = GapScv * PromptLoad * PromptWork * (1 + PromptScv) / (1 - PromptLoad * PromptLoad);
        double own = engine.PromptWork(lengths) + PromptLoad * found;
        double overlap =
            Math.Min(1, lengths.Output.Mean / heavyOutput) * (1 - Math.Min(1, Math.Sqrt(lengths.Output.Scv)) / 2);
        double decoding = Math.Max(0, Work - PromptLoad) * overlap * (own + found);
        return GapScv * (PromptLoad * own + decoding) - missingArrivals * PromptWork;
    }

    private double PromptSquare(TokenLengths lengths)
    {
        double linear = engine.PerToken + engine.PerCachedToken;
        double pair = engine.PerTokenPair;
        var prompt = lengths.Prompt;
        return linear * linear * prompt.SecondMoment
            + (pair > 0 ? linear * pair * prompt.ThirdMoment + pair * pair * prompt.FourthMoment / 4 : 0);
    }

    // For random arrivals this is a gated M/G/1 queue whose vacations are the decoding steps.
    private double WaitForOtherPrompts()
    {
        double load = PromptLoad;
        double stretch = 1.5 * DecodingStep * load / (1 - load);
        double lined = (1 + 2 * load) / (1 + load) * load * PromptWork / (2 * (1 - load));
        double spread = Math.Sqrt(load * load * PromptScv + GapScv + 0.02);
        double meets = 1 / (1 + Math.Exp(2 * (1 - Crowding) / spread));
        double regular = Math.Min(meets, Crowding) * Math.Max(PromptWork / 2, stretch - PromptWork);
        return (1 - GapScv) * regular
            + Regularity(Math.Min(1, Crowding)) * GapScv * stretch
            + Regularity(double.Lerp(load, 1, meets * load)) * (GapScv + PromptScv) * lined;
    }

    // Krämer and Langenbach-Belz's factor on the wait, for arrivals that are more regular than random.
    private double Regularity(double load) =>
        Math.Exp(-2 * (1 - load) * (1 - GapScv) * (1 - GapScv) / Math.Max(3 * load * (GapScv + PromptScv), 1e-12));
}
