namespace Surrogate.Solvers;

/// <summary>What to ask of an analytic solver.</summary>
public sealed record SolveOptions : MethodOptions
{
    /// <summary>The method to use, by name. The default is the quickest exact one that gives every figure.</summary>
    public string? Method { get; init; }

    /// <summary>Skips the percentiles and the share on time, which can take far longer than the means.</summary>
    public bool MeansOnly { get; init; }

    /// <summary>Adds the distribution of the number in the system.</summary>
    public bool Distribution { get; init; }

    /// <summary>
    /// For an open network: finds the moments by differentiating the transform numerically, as a cross-check.
    /// </summary>
    internal bool NumericalMoments { get; init; }

    /// <summary>
    /// How long an open network's exact answer may take before an approximate one will do; 0 asks for a search's draft.
    /// </summary>
    internal double ExactSeconds { get; init; } = 20;
}
