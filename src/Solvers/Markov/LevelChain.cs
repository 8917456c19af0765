using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>A level's states, and their moves within it and to its neighbours.</summary>
internal readonly record struct Level(int Size, Move[] Local, Move[] Up, Move[] Down);

/// <summary>
/// A probability vector whose levels each sum to 1, beside the logs of the levels' true masses, which may differ by
/// more than a double can hold.
/// </summary>
internal sealed record ScaledVector(double[] Values, double[] LogMass)
{
    /// <summary>What a value at one level is worth at another.</summary>
    public double Ratio(int from, int to) =>
        from < 0 || from >= LogMass.Length ? 0 : Math.Exp(LogMass[from] - LogMass[to]);

    public double[] Masses()
    {
        double peak = LogMass.Max();
        double[] masses = Array.ConvertAll(LogMass, log => Math.Exp(log - peak));
        Kernels.Scale(masses, 1 / Kernels.Mass(masses));
        return masses;
    }
}

/// <summary>
/// A block-tridiagonal generator, solved directly by censoring one level after another towards a pivot level.
/// </summary>
internal sealed class LevelChain
{
    private readonly Level[] levels;
    private readonly Work work;
    private readonly int[] offsets;

    // The mean time in each of a level's states before the chain first moves towards the pivot.
    private readonly DenseMatrix[] times;
    private int pivot;

    public LevelChain(Level[] levels, Work work)
    {
        this.levels = levels;
        this.work = work;
        offsets = new int[levels.Length + 1];
        times = new DenseMatrix[levels.Length];
        for (int l = 0; l < levels.Length; l++)
        {
            offsets[l + 1] = offsets[l] + levels[l].Size;
            SolveSeconds += 3e-7 + 1e-9 * levels[l].Size * (levels[l].Size + 30.0);
        }
    }

    /// <summary>The time of one <see cref="Correct"/>.</summary>
    public double SolveSeconds { get; }

    /// <summary>
    /// After <see cref="Stationary"/>, the mean times at the top level before the chain leaves it downwards.
    /// </summary>
    public DenseMatrix TopTimes => times[^1];

    /// <summary>Every state must lead to level 0, but need not be reachable from it.</summary>
    public ScaledVector Stationary()
    {
        int pinned = levels[0].Size - 1;
        Factor(0, pinned);
        var steady = new ScaledVector(new double[offsets[^1]], new double[levels.Length]);
        Part(steady.Values, 0)[pinned] = 1;
        for (int l = 0; l < levels.Length; l++)
        {
            var part = Part(steady.Values, l);
            if (l > 0)
            {
                Push(Part(steady.Values, l - 1), levels[l - 1].Up, part, 1);
            }

            times[l].Premultiply(part).CopyTo(part);
            double mass = Kernels.Mass(part);
            Kernels.Scale(part, 1 / mass);
            steady.LogMass[l] = l == 0 ? 0 : steady.LogMass[l - 1] + Math.Log(mass);
        }

        return steady;
    }

    /// <summary>
    /// Prepares <see cref="Correct"/>. It pins the likeliest state, since pinning a rare one magnifies rounding.
    /// </summary>
    public void PivotOn(ScaledVector steady)
    {
        int level = Array.IndexOf(steady.LogMass, steady.LogMass.Max());
        double[] part = Part(steady.Values, level).ToArray();
        Factor(level, Array.IndexOf(part, part.Max()));
    }

    /// <summary>
    /// Replaces a residual <c>r</c> by a <c>y</c> with <c>y Q = -r</c>, both in the scale of <paramref name="steady"/>.
    /// </summary>
    public void Correct(double[] residual, ScaledVector steady)
    {
        work.Spend(SolveSeconds);
        foreach (int l in Inwards())
        {
            int inner = l > pivot ? l - 1 : l + 1;
            Push(
                times[l].Premultiply(Part(residual, l)),
                Between(l, inner),
                Part(residual, inner),
                steady.Ratio(l, inner)
            );
        }

        times[pivot].Premultiply(Part(residual, pivot)).CopyTo(Part(residual, pivot));
        foreach (int l in Inwards().Reverse())
        {
            int inner = l > pivot ? l - 1 : l + 1;
            Push(Part(residual, inner), Between(inner, l), Part(residual, l), steady.Ratio(inner, l));
            times[l].Premultiply(Part(residual, l)).CopyTo(Part(residual, l));
        }
    }

    [MethodImpl(Kernels.Hot)]
    private static void Push(ReadOnlySpan<double> source, Move[] moves, Span<double> target, double scale)
    {
        foreach (var move in moves)
        {
            target[move.To] += source[move.From] * move.Rate * scale;
        }
    }

    private Span<double> Part(double[] vector, int level) => vector.AsSpan(offsets[level], levels[level].Size);

    private Move[] Between(int from, int to) => to > from ? levels[from].Up : levels[from].Down;

    private IEnumerable<int> Inwards() =>
        Enumerable
            .Range(0, pivot)
            .Concat(Enumerable.Range(0, levels.Length - 1 - pivot).Select(i => levels.Length - 1 - i));

    private void Factor(int pivotLevel, int pinned)
    {
        pivot = pivotLevel;
        foreach (int l in Inwards().Append(pivot))
        {
            int size = levels[l].Size;
            work.Spend(CostModel.Elimination(1, size * (size / 2.0), 0));
            var rates = DenseMatrix.From(size, size, levels[l].Local);
            if (l >= pivot && l + 1 < levels.Length)
            {
                AddExcursions(rates, l, l + 1);
            }

            if (l <= pivot && l > 0)
            {
                AddExcursions(rates, l, l - 1);
            }

            double[] leak = new double[size];
            foreach (
                var move in l == pivot ? []
                : l > pivot ? levels[l].Down
                : levels[l].Up
            )
            {
                leak[move.From] += move.Rate;
            }

            if (l == pivot)
            {
                leak[pinned] = rates.RowSums().Max();
            }

            times[l] = rates.InvertToTimes(leak, work);
        }
    }

    // The moves are in order of their source, so each row's trips through the outer level are summed before they
    // return.
    private void AddExcursions(DenseMatrix rates, int level, int outer)
    {
        Move[] away = Between(level, outer);
        Move[] back = Between(outer, level);
        double[] spent = new double[levels[outer].Size];
        for (int i = 0; i < away.Length; i++)
        {
            Kernels.AddScaled(spent, away[i].Rate, times[outer][away[i].To]);
            if (i + 1 == away.Length || away[i + 1].From != away[i].From)
            {
                Push(spent, back, rates[away[i].From], 1);
                Array.Clear(spent);
            }
        }
    }
}
