using MathNet.Numerics.LinearAlgebra;
using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// A marked Markovian arrival process: <see cref="D0"/> and each class's <see cref="D"/> are n by n, and sum to a
/// generator.
/// </summary>
internal sealed class Mmap(Matrix<double> d0, IReadOnlyList<Matrix<double>> d, IReadOnlyList<double> rates) : Arrivals
{
    public Matrix<double> D0 { get; } = d0;

    public IReadOnlyList<Matrix<double>> D { get; } = d;

    /// <summary>Each class's long-run arrival rate.</summary>
    public IReadOnlyList<double> Rates { get; } = rates;

    public Matrix<double> Generator => D.Aggregate(D0, (sum, marked) => sum + marked);

    /// <summary>The share of time spent in each phase.</summary>
    public Vector<double> Steady => field ??= RateMatrix.Stationary(Generator);

    internal override Distribution? Gaps => null;

    internal override bool IsPoisson => PhaseCount == 1;

    internal override int PhaseCount => D0.RowCount;

    public static Mmap FromRows(
        IReadOnlyList<IReadOnlyList<double>> silentRows,
        IReadOnlyList<IReadOnlyList<IReadOnlyList<double>>> markedRows
    )
    {
        ArgumentNullException.ThrowIfNull(markedRows);
        var d0 = RateMatrix.FromRows("d0", silentRows, negativeDiagonal: true);
        if (markedRows.Count is 0 or > Limits.Classes)
        {
            throw new InputException(
                "d",
                $"it has {markedRows.Count} matrices; give one for each class, from 1 to {Limits.Classes}"
            );
        }

        Matrix<double>[] d =
        [
            .. markedRows.Select((rows, k) => RateMatrix.FromRows($"d.{k}", rows, negativeDiagonal: false)),
        ];
        int misfit = Array.FindIndex(d, marked => marked.RowCount != d0.RowCount);
        if (misfit >= 0)
        {
            throw new InputException(
                $"d.{misfit}",
                $"it has {d[misfit].RowCount} rows; it must have {d0.RowCount}, as d0 does"
            );
        }

        var generator = d.Aggregate(d0, (sum, marked) => sum + marked);
        for (int i = 0; i < d0.RowCount; i++)
        {
            double sum = generator.Row(i).Sum();
            d0[i, i] -=
                Math.Abs(sum) <= -d0[i, i] * RateMatrix.SumTolerance
                    ? sum
                    : throw new InputException(
                        $"d0.{i}",
                        $"this row of d0 and d sums to {Show(sum)}; it must sum to 0, so its diagonal "
                            + $"would be "
                            + $"{(d0[i, i] - sum).ToString("g10", System.Globalization.CultureInfo.InvariantCulture)}"
                    );
        }

        RequireIrreducible(generator);
        var steady = RateMatrix.Stationary(generator);
        double[] rates = [.. d.Select(marked => steady * marked.RowSums())];
        int silent = Array.FindIndex(rates, rate => rate < 1 / Limits.Magnitude);
        return silent < 0
            ? new Mmap(d0, d, rates)
            : throw new InputException($"d.{silent}", "this class never arrives; its matrix needs an entry above 0");
    }

    internal override Arrivals Faster(double factor) =>
        new Mmap(D0 * factor, [.. D.Select(marked => marked * factor)], [.. Rates.Select(rate => rate * factor)]);

    internal override Mmap ToMmap(IReadOnlyList<double> rates) => this;

    private static void RequireIrreducible(Matrix<double> generator)
    {
        int cutOff = Math.Max(
            Array.IndexOf(RateMatrix.CanReach(generator, i => i == 0), false),
            Array.IndexOf(RateMatrix.CanReach(generator.Transpose(), i => i == 0), false)
        );
        if (cutOff >= 0)
        {
            throw new InputException(
                "d0",
                $"phases 0 and {cutOff} do not lead to each other; every phase must be reachable from every other"
            );
        }
    }
}
