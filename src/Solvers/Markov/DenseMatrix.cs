using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// A view of a row-major matrix of rates or probabilities. Its arithmetic never subtracts, so tiny entries keep their
/// digits; a general library's pivoted LU would lose them.
/// </summary>
internal readonly unsafe struct DenseMatrix(double[] cells, int offset, int stride, int rows, int columns)
{
    private const int SmallOrder = 24;
    private const int Panel = 128;

    // Products of entries below this would be subnormal, which is slow, and they cannot matter.
    private const double Negligible = 1e-150;

    public DenseMatrix(int rows, int columns)
        : this(new double[rows * columns], 0, columns, rows, columns) { }

    public int Rows => rows;

    public int Columns => columns;

    public Span<double> this[int row] => cells.AsSpan(offset + row * stride, columns);

    public static DenseMatrix From(int rows, int columns, Move[] moves)
    {
        var matrix = new DenseMatrix(rows, columns);
        foreach (var move in moves)
        {
            matrix[move.From][move.To] += move.Rate;
        }

        return matrix;
    }

    [MethodImpl(Kernels.Hot)]
    public Move[] ToMoves()
    {
        List<Move> moves = [];
        for (int from = 0; from < rows; from++)
        {
            var row = this[from];
            for (int to = 0; to < row.Length; to++)
            {
                if (row[to] != 0)
                {
                    moves.Add(new(from, to, row[to]));
                }
            }
        }

        return [.. moves];
    }

    public double[] RowSums()
    {
        double[] sums = new double[rows];
        for (int i = 0; i < rows; i++)
        {
            sums[i] = Kernels.Mass(this[i]);
        }

        return sums;
    }

    /// <summary>The row vector times this matrix.</summary>
    public double[] Premultiply(ReadOnlySpan<double> vector)
    {
        double[] product = new double[columns];
        for (int i = 0; i < rows; i++)
        {
            Kernels.AddScaled(product, vector[i], this[i]);
        }

        return product;
    }

    public DenseMatrix Times(DenseMatrix right, Work work) =>
        new DenseMatrix(rows, right.Columns).AddProduct(this, right, work).Flush();

    /// <summary>Adds in place.</summary>
    public DenseMatrix AddProduct(DenseMatrix left, DenseMatrix right, Work work)
    {
        var target = this;
        int count = rows;

        // In stages, so that a large product can be cancelled.
        for (int first = 0; first < left.Columns; first += Panel)
        {
            int depth = Math.Min(Panel, left.Columns - first);
            DenseMatrix leftPanel = left.Part(0, first, rows, depth);
            DenseMatrix rightPanel = right.Part(first, 0, depth, columns);
            work.Share(
                (rows + 3) / 4,
                CostModel.Product(rows, depth, columns),
                (from, to) => target.AddRows(leftPanel, rightPanel, 4 * from, Math.Min(4 * to, count))
            );
        }

        return this;
    }

    /// <summary>
    /// Turns the rates among some states into the mean time spent in each before leaving them all, by starting state.
    /// The diagonal is ignored: it follows from the other rates and each state's <paramref name="leak"/>, which is
    /// overwritten.
    /// </summary>
    public DenseMatrix InvertToTimes(Span<double> leak, Work work)
    {
        if (rows <= SmallOrder)
        {
            work.Spend(4e-9 * rows * rows);
            Eliminate(leak);
            return Flush();
        }

        int head = (rows / 2 + 7) / 8 * 8;
        int tail = rows - head;
        DenseMatrix first = Part(0, 0, head, head);
        DenseMatrix across = Part(0, head, head, tail);
        DenseMatrix back = Part(head, 0, tail, head);
        DenseMatrix second = Part(head, head, tail, tail);
        double[] headLeak = across.RowSums();
        Kernels.AddScaled(headLeak, 1, leak);
        first.InvertToTimes(headLeak, work);
        DenseMatrix entering = first.Times(across, work);
        DenseMatrix returning = back.Times(first, work);
        for (int i = 0; i < tail; i++)
        {
            leak[head + i] += Kernels.Dot(returning[i], leak);
        }

        second.AddProduct(back, entering, work).InvertToTimes(leak[head..], work);
        across.Clear().AddProduct(entering, second, work);
        back.Clear().AddProduct(second, returning, work);
        first.AddProduct(across, returning, work);
        return Flush();
    }

    private DenseMatrix Part(int row, int column, int height, int width) =>
        new(cells, offset + row * stride + column, stride, height, width);

    private DenseMatrix Clear()
    {
        for (int i = 0; i < rows; i++)
        {
            this[i].Clear();
        }

        return this;
    }

    [MethodImpl(Kernels.Hot)]
    public DenseMatrix Flush()
    {
        for (int i = 0; i < rows; i++)
        {
            foreach (ref double cell in this[i])
            {
                cell = cell < Negligible ? 0 : cell;
            }
        }

        return this;
    }

    // Gauss-Jordan in place, each pivot summed from what leaves its state, as in Grassmann, Taksar and Heyman's
    // elimination.
    [MethodImpl(Kernels.Hot)]
    private void Eliminate(Span<double> leak)
    {
        for (int k = 0; k < rows; k++)
        {
            var pivot = this[k];
            double time = 1 / (leak[k] + Kernels.Mass(pivot[(k + 1)..]));
            pivot[k] = 1;
            Kernels.Scale(pivot, time);
            for (int i = 0; i < rows; i++)
            {
                var row = this[i];
                double through = row[k];
                if (i != k && through != 0)
                {
                    row[k] = 0;
                    Kernels.AddScaled(row, through, pivot);
                    leak[i] += through * time * leak[k];
                }
            }
        }
    }

    // Four rows by two vectors stay in registers. A row's result does not depend on how rows are shared out.
    [MethodImpl(Kernels.Hot)]
    private void AddRows(DenseMatrix left, DenseMatrix right, int from, int to)
    {
        int lanes = Vector<double>.Count;
        int depth = left.Columns;
        int wholeRows = to - (to - from) % 4;
        int wholeColumns = columns - columns % (2 * lanes);
        nint leftStride = left.Stride;
        nint rightStride = right.Stride;
        fixed (
            double* a0 = left[0],
                b0 = right[0],
                c0 = this[0]
        )
        {
            for (int j = 0; j < wholeColumns; j += 2 * lanes)
            {
                for (int i = from; i < wholeRows; i += 4)
                {
                    Vector<double> s0 = default;
                    Vector<double> s1 = default;
                    Vector<double> s2 = default;
                    Vector<double> s3 = default;
                    Vector<double> t0 = default;
                    Vector<double> t1 = default;
                    Vector<double> t2 = default;
                    Vector<double> t3 = default;
                    double* a = a0 + i * leftStride;
                    double* b = b0 + j;
                    double* c = c0 + (nint)i * stride + j;
                    for (int k = 0; k < depth; k++, a++, b += rightStride)
                    {
                        Vector<double> low = Vector.Load(b);
                        Vector<double> high = Vector.Load(b + lanes);
                        Accumulate(ref s0, ref t0, a[0], low, high);
                        Accumulate(ref s1, ref t1, a[leftStride], low, high);
                        Accumulate(ref s2, ref t2, a[2 * leftStride], low, high);
                        Accumulate(ref s3, ref t3, a[3 * leftStride], low, high);
                    }

                    AddTo(c, s0, t0);
                    AddTo(c + stride, s1, t1);
                    AddTo(c + 2 * stride, s2, t2);
                    AddTo(c + 3 * stride, s3, t3);
                }
            }

            for (int i = from; i < to; i++)
            {
                for (int j = i < wholeRows ? wholeColumns : 0; j < columns; j++)
                {
                    double sum = 0;
                    for (int k = 0; k < depth; k++)
                    {
                        sum += a0[i * leftStride + k] * b0[k * rightStride + j];
                    }

                    c0[(nint)i * stride + j] += sum;
                }
            }
        }
    }

    private int Stride => stride;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        ref Vector<double> first,
        ref Vector<double> second,
        double factor,
        Vector<double> low,
        Vector<double> high
    )
    {
        var spread = new Vector<double>(factor);
        first = Vector.MultiplyAddEstimate(spread, low, first);
        second = Vector.MultiplyAddEstimate(spread, high, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(double* target, Vector<double> low, Vector<double> high)
    {
        (Vector.Load(target) + low).Store(target);
        (Vector.Load(target + Vector<double>.Count) + high).Store(target + Vector<double>.Count);
    }
}
