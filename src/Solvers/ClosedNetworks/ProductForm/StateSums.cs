using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Builds tables of normalising constants, the sums of a product form's weights, by adding nodes to them. A table is
/// read as a power series with a variable for each chain, and a node multiplies it by the sum over n of x^n /
/// (a(1)...a(n)), where x is the series of its demands and a its capacity. Horner's rule does that in one pass for each
/// speed, and nothing is ever subtracted.
/// </summary>
/// <param name="grid">The powers that are kept.</param>
/// <param name="work">Counts the passes.</param>
/// <param name="openRates">
/// Expands about these arrival rates instead of 0, which gives an open network's factorial moments.
/// </param>
internal sealed class StateSums(CountGrid grid, Work work, double[]? openRates = null)
{
    /// <summary>Modelled seconds for one product and sum.</summary>
    public const double TermSeconds = 3e-9;

    private readonly double passSeconds = PassSeconds(grid.Size, grid.Chains);

    public static double PassSeconds(double size, int chains) => TermSeconds * size * (chains + 1);

    /// <summary>The passes that <see cref="Add"/> takes.</summary>
    public static double Passes(Part part) =>
        part.Speeds.Steps * part.Stations.Sum(station => (double)station.Speeds.Steps);

    /// <summary>How often <see cref="EachWithout"/> adds each of so many parts, at most.</summary>
    public static double Rounds(int parts) => Math.Ceiling(Math.Log2(Math.Max(1, parts)));

    /// <summary>
    /// Shows each part the table with all the others added, by halves, so that no table is ever divided.
    /// </summary>
    public static void EachWithout(
        ReadOnlySpan<Part> parts,
        ExtendedDouble[] table,
        Func<ExtendedDouble[], Part, ExtendedDouble[]> add,
        Action<Part, ExtendedDouble[]> show
    )
    {
        if (parts.Length == 1)
        {
            show(parts[0], table);
        }
        else if (parts.Length > 1)
        {
            Part[] first = [.. parts[..(parts.Length / 2)]];
            Part[] second = [.. parts[first.Length..]];
            EachWithout(first, second.Aggregate(table, add), add, show);
            EachWithout(second, first.Aggregate(table, add), add, show);
        }
    }

    /// <summary>The table of one node alone.</summary>
    [MethodImpl(Kernels.Hot)]
    public ExtendedDouble[] Alone(double[] demands, Speeds speeds)
    {
        work.Spend(passSeconds);
        var table = grid.Unit();
        var below = grid.Below;
        var chains = grid.Chains;
        ExtendedDouble[] slopes = Array.ConvertAll(demands, demand => (ExtendedDouble)demand);
        ExtendedDouble[] slowness =
        [
            .. Enumerable
                .Range(1, Math.Min(speeds.Steps, grid.Totals[^1]))
                .Select(n => (ExtendedDouble)(1 / speeds[n])),
        ];
        for (int i = 1; i < table.Length; i++)
        {
            table[i] =
                Spread(default, table, slopes, below, i * chains)
                * slowness[Math.Min(grid.Totals[i], slowness.Length) - 1];
        }

        return table;
    }

    /// <summary>The table of some delay nodes, from each chain's total demand at them.</summary>
    public ExtendedDouble[] Delays(double[] demands) => Alone(demands, new(null, int.MaxValue));

    /// <summary>
    /// A new table with a part added. A region's speed needs its count of customers, so the table is split into a layer
    /// for each count, up to where the speed stays the same.
    /// </summary>
    /// <param name="table">Left as it is.</param>
    /// <param name="part">What to add.</param>
    /// <param name="visited">
    /// Weights each state by the time that one more customer would spend at this node for a unit of work.
    /// </param>
    public ExtendedDouble[] Add(ExtendedDouble[] table, Part part, Station? visited = null)
    {
        var layers = new ExtendedDouble[part.Speeds.Steps][];
        int start = visited is null ? 0 : Math.Min(1, layers.Length - 1);
        for (int m = 0; m < layers.Length; m++)
        {
            layers[m] =
                m == start ? Scaled(table, visited is null ? 1 : 1 / part.Speeds[1]) : new ExtendedDouble[table.Length];
        }

        foreach (var station in part.Stations)
        {
            layers = Multiply(layers, station, part.Speeds, station == visited);
        }

        foreach (var layer in layers.AsSpan(1))
        {
            Combine(layers[0], layers[0], 1, layer, new([], 1));
        }

        return layers[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ExtendedDouble Spread(
        ExtendedDouble sum,
        ExtendedDouble[] source,
        ExtendedDouble[] slopes,
        int[] below,
        int first
    )
    {
        for (int r = 0; r < slopes.Length; r++)
        {
            if (below[first + r] is >= 0 and var place)
            {
                sum += slopes[r] * source[place];
            }
        }

        return sum;
    }

    private ExtendedDouble[] Scaled(ExtendedDouble[] table, double factor)
    {
        var copy = (ExtendedDouble[])table.Clone();
        if (factor != 1)
        {
            Combine(copy, table, factor, table, new([], 0));
        }

        return copy;
    }

    private ExtendedDouble[][] Multiply(ExtendedDouble[][] layers, Station station, Speeds region, bool isVisited)
    {
        var speeds = station.Speeds;
        int top = layers.Length - 1;
        int last = speeds.Steps - 1;
        Series Step(int n, int m) => SeriesOf(station, 1 / (speeds[n] * region[m]));

        // From the last speed on, the sum is geometric.
        ExtendedDouble[][] Tail(ExtendedDouble[][] sums)
        {
            for (int m = 1; m <= top; m++)
            {
                Combine(sums[m], sums[m], 1, sums[m - 1], Step(speeds.Steps, m));
            }

            Divide(sums[top], Step(speeds.Steps, top + 1));
            return sums;
        }

        var sums = Tail(last == 0 ? layers : Array.ConvertAll(layers, layer => Scaled(layer, 1)));
        if (isVisited)
        {
            var twice = Tail(Array.ConvertAll(sums, layer => Scaled(layer, 1)));
            for (int m = 0; m <= top; m++)
            {
                Combine(sums[m], sums[m], last / speeds.Last, twice[m], new([], 1 / speeds.Last));
            }
        }

        for (int n = last; n > 0; n--)
        {
            double weight = isVisited ? n / speeds[n] : 1;
            Combine(sums[top], layers[top], weight, sums[top], Step(n, top + 1));
            for (int m = top; m > 0; m--)
            {
                Combine(sums[m], m == top ? sums[m] : layers[m], m == top ? 1 : weight, sums[m - 1], Step(n, m));
            }

            sums[0] = top == 0 ? sums[0] : Scaled(layers[0], weight);
        }

        return sums;
    }

    private Series SeriesOf(Station station, double factor)
    {
        ExtendedDouble Slope(double demand, int r) => (ExtendedDouble)demand * factor * (openRates?[r] ?? 1);
        return new(
            [.. station.Demands.Select(Slope)],
            openRates is null ? 0 : factor * Kernels.Dot(openRates, station.Demands)
        );
    }

    // target = weight × kept + series × source. Any of them may be the same table.
    [MethodImpl(Kernels.Hot)]
    private void Combine(
        ExtendedDouble[] target,
        ExtendedDouble[] kept,
        double weight,
        ExtendedDouble[] source,
        Series series
    )
    {
        work.Spend(passSeconds);
        var below = grid.Below;
        var chains = grid.Chains;
        var slopes = series.Slopes;
        ExtendedDouble factor = weight;
        ExtendedDouble constant = series.Constant;
        for (int i = target.Length - 1; i >= 0; i--)
        {
            var sum = weight == 1 ? kept[i] : kept[i] * factor;
            target[i] = Spread(
                series.Constant == 0 ? sum : sum + constant * source[i],
                source,
                slopes,
                below,
                i * chains
            );
        }
    }

    // Divides a table by 1 - series.
    [MethodImpl(Kernels.Hot)]
    private void Divide(ExtendedDouble[] table, Series series)
    {
        work.Spend(passSeconds);
        var below = grid.Below;
        var chains = grid.Chains;
        var slopes = series.Slopes;
        ExtendedDouble factor = 1 / (1 - series.Constant);
        for (int i = 0; i < table.Length; i++)
        {
            var sum = Spread(table[i], table, slopes, below, i * chains);
            table[i] = series.Constant == 0 ? sum : sum * factor;
        }
    }

    /// <summary>A series of the first degree.</summary>
    private readonly record struct Series(ExtendedDouble[] Slopes, double Constant);
}
