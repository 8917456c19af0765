using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>The prompt and output lengths of some requests, drawn independently of each other. Immutable.</summary>
public sealed class TokenLengths
{
    internal const int MostTokens = 100_000_000;

    /// <summary>Describes the lengths. A draw is rounded to a whole number, and is at least 1.</summary>
    /// <param name="prompt">The tokens of a prompt, with a mean from 1 to 1e8.</param>
    /// <param name="output">The tokens of an answer, likewise.</param>
    /// <param name="share">The share of a class's requests that have these lengths.</param>
    /// <exception cref="InputException">A value is out of range.</exception>
    public TokenLengths(Distribution prompt, Distribution output, double share = 1)
    {
        ArgumentNullException.ThrowIfNull(prompt);
        ArgumentNullException.ThrowIfNull(output);
        Between("promptTokens", Math.Round(prompt.Mean, 9), 1, MostTokens);
        Between("outputTokens", Math.Round(output.Mean, 9), 1, MostTokens);
        Prompt = prompt;
        Output = output;
        Share = Probability("share", Positive("share", share));
    }

    /// <summary>The tokens of a prompt.</summary>
    public Distribution Prompt { get; }

    /// <summary>The tokens of an answer.</summary>
    public Distribution Output { get; }

    /// <summary>The share of a class's requests that have these lengths.</summary>
    public double Share { get; }
}

/// <summary>One class of requests to a language model. Immutable.</summary>
public sealed class LlmClass
{
    /// <summary>Describes a class.</summary>
    /// <param name="name">What results call it; optional.</param>
    /// <param name="rate">Arrivals per unit of time, above 0; null where the arrivals are given as matrices.</param>
    /// <param name="lengths">
    /// From 1 to 64, with shares that sum to 1. Several link the length of an answer to that of its prompt.
    /// </param>
    /// <exception cref="InputException">A value is out of range.</exception>
    public LlmClass(string? name, double? rate, params IReadOnlyList<TokenLengths> lengths)
    {
        ArgumentNullException.ThrowIfNull(lengths);
        Name = name;
        Rate = rate is { } given ? Positive("rate", given) : null;
        Lengths = Check(lengths);
    }

    /// <inheritdoc cref="QueueClass.Name"/>
    public string? Name { get; }

    /// <inheritdoc cref="QueueClass.Rate"/>
    public double? Rate { get; }

    /// <summary>The lengths of its prompts and answers.</summary>
    public IReadOnlyList<TokenLengths> Lengths { get; }

    /// <inheritdoc cref="QueueClass.Arrivals"/>
    public Arrivals? Arrivals { get; init; }

    /// <inheritdoc cref="QueueClass.Priority"/>
    public int? Priority
    {
        get;
        init => field = value is { } rank ? Between("priority", rank, 1, int.MaxValue) : null;
    }

    internal static TokenLengths[] Check(IReadOnlyList<TokenLengths> lengths)
    {
        if (lengths.Count is 0 or > Limits.MixParts)
        {
            throw new InputException("tokenMix", $"it has {lengths.Count} parts; give from 1 to {Limits.MixParts}");
        }

        double sum = lengths.Sum(part => part.Share);
        return Math.Abs(sum - 1) <= 1e-3
            ? [.. lengths.Select(part => new TokenLengths(part.Prompt, part.Output, part.Share / sum))]
            : throw new InputException("tokenMix", $"the shares sum to {Show(sum)}; they must sum to 1");
    }

    internal LlmClass Faster(double factor) =>
        new(Name, Rate * factor, Lengths) { Arrivals = Arrivals?.Faster(factor), Priority = Priority };
}
