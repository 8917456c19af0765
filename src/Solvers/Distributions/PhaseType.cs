using MathNet.Numerics.LinearAlgebra;
using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// The time to absorption of a chain that starts by <see cref="Alpha"/> (n) and moves by <see cref="S"/> (n by n).
/// </summary>
internal sealed class PhaseType : Distribution
{
    public PhaseType(Vector<double> alpha, Matrix<double> s, double mean, double scv, double skewness)
        : base(mean, scv, skewness)
    {
        Alpha = alpha;
        S = s;
        Exit = ExitRates(s);
    }

    public Vector<double> Alpha { get; }

    public Matrix<double> S { get; }

    /// <summary>Each phase's rate of ending.</summary>
    public Vector<double> Exit { get; }

    /// <summary>The mean time spent in each phase.</summary>
    public Vector<double> Occupancy => field ??= (-S.Transpose()).Solve(Alpha);

    internal override double FourthMoment =>
        field > 0
            ? field
            : field = 24 * Enumerable.Range(0, 3).Aggregate(Occupancy, (row, _) => (-S.Transpose()).Solve(row)).Sum();

    internal override int PhaseCount => Alpha.Count;

    public static PhaseType FromRows(IReadOnlyList<double> alpha, IReadOnlyList<IReadOnlyList<double>> rows)
    {
        ArgumentNullException.ThrowIfNull(alpha);
        var s = RateMatrix.FromRows("s", rows, negativeDiagonal: true);
        if (alpha.Count != s.RowCount)
        {
            throw new InputException(
                "alpha",
                $"it has {alpha.Count} entries, but s has {s.RowCount} rows; give one for each"
            );
        }

        var start = Vector<double>.Build.Dense(alpha.Count, i => Probability($"alpha.{i}", alpha[i]));
        if (Math.Abs(start.Sum() - 1) > RateMatrix.SumTolerance)
        {
            throw new InputException("alpha", $"its entries sum to {Show(start.Sum())}; they must sum to 1");
        }

        for (int i = 0; i < s.RowCount; i++)
        {
            double sum = s.Row(i).Sum();
            if (sum > -s[i, i] * RateMatrix.SumTolerance)
            {
                throw new InputException($"s.{i}", $"the row sums to {Show(sum)}; it must sum to 0 or less");
            }

            s[i, i] -= Math.Max(sum, 0);
        }

        var exit = ExitRates(s);
        int trapped = Array.IndexOf(RateMatrix.CanReach(s, i => exit[i] > 0), false);
        return trapped < 0
            ? FromMatrices(start / start.Sum(), s)
            : throw new InputException(
                $"s.{trapped}",
                "the time never ends from this phase; it must lead to a row that sums below 0"
            );
    }

    /// <summary>Takes matrices that are known to be valid.</summary>
    public static PhaseType FromMatrices(Vector<double> alpha, Matrix<double> s)
    {
        var factors = (-s).LU();
        var first = factors.Solve(Vector<double>.Build.Dense(alpha.Count, 1));
        var second = factors.Solve(first);
        double mean = alpha * first;
        double scv = 2 * (alpha * second) / (mean * mean) - 1;
        double third = 6 * (alpha * factors.Solve(second)) / (mean * mean * mean);
        return new(alpha, s, mean, scv, (third - 3 * scv - 1) / (scv * Math.Sqrt(scv)));
    }

    internal override PhaseType ToPhaseType() => this;

    internal override Distribution Times(double factor) =>
        new PhaseType(Alpha, S / factor, Mean * factor, Scv, Skewness);

    internal override bool HasSameForm(Distribution other) =>
        other is PhaseType same && Alpha.Equals(same.Alpha) && S.Equals(same.S);

    public override double Cdf(double time) => time <= 0 ? 0 : 1 - (Alpha * RateMatrix.Exponential(S, time)).Sum();

    // A sum that is zero but for rounding is no way out.
    private static Vector<double> ExitRates(Matrix<double> s) =>
        s.RowSums().MapIndexed((i, sum) => sum < 1e-13 * s[i, i] ? -sum : 0, Zeros.Include);
}
