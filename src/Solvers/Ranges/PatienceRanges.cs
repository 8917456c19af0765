namespace Surrogate.Solvers;

/// <summary>The patience that a model learns.</summary>
/// <param name="Share">The share of systems in which some classes or all have one.</param>
/// <param name="Mean">In mean services: the class's own, or that of all classes.</param>
/// <param name="Scv">Its variability.</param>
/// <param name="Shapes">Its forms.</param>
internal sealed record PatienceRanges(double Share, Interval Mean, Interval Scv, ShapeFamilies Shapes)
{
    public static PatienceRanges Default { get; } = new(0.3, new(0.1, 1000), new(0, 32), ShapeFamilies.All);
}
