namespace Surrogate.Solvers;

/// <summary>
/// Modelled seconds of the solvers' inner loops, on one core of a 2.6 GHz server. Estimates and the work limit share
/// them.
/// </summary>
internal static class CostModel
{
    /// <summary>One entry of a vector operation.</summary>
    public const double Stream = 5e-10;

    /// <summary>
    /// A product with a <see cref="BlockChain"/> that has so many blocks and links, and scalar operations.
    /// </summary>
    public static double Pass(double pieces, double operations) => 2.5e-8 * pieces + 1e-9 * operations;

    /// <summary>The scalar operations that <see cref="SparseRates.FlowRows"/> is worth.</summary>
    public static double RowFlow(double entries, double rows, double width) =>
        (entries + 3 * rows) * Math.Ceiling(width / 4 + 0.2);

    public static double Product(double rows, double inner, double columns) =>
        1.5e-10 * rows * inner * columns + 2e-9 * rows * columns;

    /// <summary>Building and eliminating levels, from the sums of the powers of their sizes.</summary>
    public static double Elimination(double levels, double squares, double cubes) =>
        3e-6 * levels + 3e-8 * squares + 1.5e-10 * cubes;
}
