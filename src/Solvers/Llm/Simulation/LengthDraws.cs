namespace Surrogate.Solvers;

/// <summary>Draws the lengths of requests, from parts that are chosen in proportion to their weights.</summary>
internal sealed class LengthDraws((double Weight, TokenLengths Lengths)[] parts, ScalarRandom random)
{
    private readonly double[] weights = ScalarRandom.RunningSums(parts.Select(part => part.Weight));
    private readonly TimeStream[] prompts = [.. parts.Select(part => new TimeStream(part.Lengths.Prompt, random))];
    private readonly TimeStream[] outputs = [.. parts.Select(part => new TimeStream(part.Lengths.Output, random))];

    /// <summary>How far the last draws were from their means, before rounding.</summary>
    public (double Prompt, double Output) Surprise { get; private set; }

    public (int Prompt, int Output) Next()
    {
        int part = weights.Length == 1 ? 0 : random.Pick(weights);
        double prompt = prompts[part].Next();
        double output = outputs[part].Next();
        Surprise = (prompt - prompts[part].Mean, output - outputs[part].Mean);
        return (Round(prompt), Round(output));
    }

    // Rounding at random keeps the mean.
    private int Round(double tokens) => (int)Math.Clamp(tokens + random.Uniform(), 1, 1e9);
}
