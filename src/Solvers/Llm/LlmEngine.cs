using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>How long an inference engine's steps last, for one model on one kind of hardware.</summary>
public sealed record LlmEngine
{
    internal const double MostOverheadSteps = 100;

    /// <summary>Describes an engine.</summary>
    /// <param name="step">What every step costs, whatever it holds; above 0.</param>
    /// <exception cref="InputException">It is out of range.</exception>
    public LlmEngine(double step) => Step = Positive("step", step);

    /// <summary>What every step costs, whatever it holds.</summary>
    public double Step { get; }

    /// <summary>Added to a step for each prompt token that it takes in and each output token that it gives.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public double PerToken
    {
        get;
        init => field = Between("perToken", value, 0, Limits.Magnitude);
    }

    /// <summary>Added to a step for each token that the requests in it hold.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public double PerCachedToken
    {
        get;
        init => field = Between("perCachedToken", value, 0, Limits.Magnitude);
    }

    /// <summary>The cost of attention within a prompt, whose <c>n</c> tokens make <c>n² / 2</c> pairs.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public double PerTokenPair
    {
        get;
        init => field = Between("perTokenPair", value, 0, Limits.Magnitude);
    }

    /// <summary>Added to each first token and response. It holds up no other request.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public double Overhead
    {
        get;
        init => field = Between("overhead", value, 0, Limits.Magnitude);
    }

    /// <summary>As <see cref="Overhead"/>, counted in decoding steps of the batch that the request joins.</summary>
    /// <exception cref="InputException">It is not from 0 to 100.</exception>
    public double OverheadSteps
    {
        get;
        init => field = Between("overheadSteps", value, 0, MostOverheadSteps);
    }

    internal LlmEngine Slower(double factor) =>
        new(Step * factor)
        {
            PerToken = PerToken * factor,
            PerCachedToken = PerCachedToken * factor,
            PerTokenPair = PerTokenPair * factor,
            Overhead = Overhead * factor,
            OverheadSteps = OverheadSteps,
        };

    /// <summary>What a prompt adds to the step that takes all of it.</summary>
    internal double PromptWork(double prompt) => (PerToken + PerCachedToken + PerTokenPair * prompt / 2) * prompt;

    /// <summary>What a decoding request adds to each of its steps, on average.</summary>
    internal double TokenWork(double prompt, double output) => PerToken + PerCachedToken * (prompt + output / 2);

    /// <summary>The mean of <see cref="PromptWork(double)"/>.</summary>
    internal double PromptWork(TokenLengths lengths) =>
        (PerToken + PerCachedToken) * lengths.Prompt.Mean + PerTokenPair * lengths.Prompt.SecondMoment / 2;

    /// <summary>What a request adds to all the steps after its first token, on average.</summary>
    internal double DecodingWork(TokenLengths lengths) =>
        (PerToken + PerCachedToken * lengths.Prompt.Mean) * (lengths.Output.Mean - 1)
        + PerCachedToken * (lengths.Output.SecondMoment - lengths.Output.Mean) / 2;
}
