using Surrogate.Planning;

namespace Surrogate.Formats;

/// <summary>What is asked of each system that is sized.</summary>
/// <param name="Targets">At least one.</param>
/// <param name="FindsLoad">Whether to keep the servers and find the most load, rather than the fewest servers.</param>
/// <param name="Shrinkage">The share of paid time that staff are away from their work, below 1; null asks for no staff.</param>
/// <param name="Options">How to search.</param>
internal sealed record SizeRequest(IReadOnlyList<TargetText> Targets, bool FindsLoad, double? Shrinkage, SizeOptions Options)
{
    public Answer Answer(SystemTree tree, CancellationToken token) => tree.Log is { } log
        ? TraceSizer.Size(LoadedTrace.Read(tree.Root, tree.Overrides, log), this, token)
        : SystemReader.Prepare(tree.Root, tree.Overrides).Size(tree.Root, this, token);

    /// <summary>The people to schedule so that <paramref name="servers"/> are at work.</summary>
    public double? Staff(int servers) => Shrinkage is { } away ? Math.Ceiling(Quantity.Tidy(servers / (1 - away)) * (1 - 1e-12)) : null;

    /// <summary>The options, with figures in messages shown as reports show them.</summary>
    public SizeOptions OptionsIn(TimeUnit? unit) =>
        Options with { Show = (figure, value, interval) => Figures.Of(figure.FieldName, value, interval, unit) };
}
