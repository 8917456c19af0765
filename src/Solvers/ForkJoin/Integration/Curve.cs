using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>One or more polynomials over a stretch of time, with their coefficients one after the other.</summary>
internal sealed record CurvePiece(double From, double To, double[] Coefficients)
{
    /// <summary>Of the first polynomial, per unit of its own variable.</summary>
    public double[] Slope => field ??= Chebyshev.Slope(Coefficients);

    public ReadOnlySpan<double> this[int part] => Coefficients.AsSpan(part * Chebyshev.Terms, Chebyshev.Terms);

    [MethodImpl(Kernels.Hot)]
    public double Integral(int part)
    {
        double sum = 0;
        for (int k = 0; k < Chebyshev.Terms; k += 2)
        {
            sum += this[part][k] / (1 - k * k);
        }

        return sum * (To - From);
    }
}

/// <summary>Functions of time, from 0, as polynomial pieces of any lengths. They are 0 beyond the last piece.</summary>
internal sealed class Curve
{
    private readonly List<CurvePiece> pieces = [];

    public int Count => pieces.Count;

    public double End => Count == 0 ? 0 : pieces[^1].To;

    public IEnumerable<Interval> Stretches => pieces.Select(piece => new Interval(piece.From, piece.To));

    public CurvePiece this[int index] => pieces[index];

    public void Add(CurvePiece piece) => pieces.Add(piece);

    /// <summary>The first piece that ends after <paramref name="time"/>, or <see cref="Count"/>.</summary>
    [MethodImpl(Kernels.Hot)]
    public int IndexOf(double time)
    {
        int low = 0;
        for (int high = pieces.Count; low < high; )
        {
            int middle = (low + high) / 2;
            (low, high) = pieces[middle].To > time ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    [MethodImpl(Kernels.Hot)]
    public double At(double time)
    {
        int index = IndexOf(time);
        return index < Count && pieces[index] is var piece
            ? Chebyshev.At(piece.Coefficients, 2 * (time - piece.From) / (piece.To - piece.From) - 1)
            : 0;
    }

    /// <summary>The integral of the first function times a power of the time.</summary>
    public double Integral(int power)
    {
        Span<double> values = stackalloc double[Chebyshev.Batch];
        double sum = 0;
        foreach (var (from, to, coefficients) in pieces)
        {
            Chebyshev.At(coefficients, Chebyshev.GaussPoints, values);
            for (int i = 0; i < values.Length; i++)
            {
                double time = from + (to - from) * (1 + Chebyshev.GaussPoints[i]) / 2;
                sum +=
                    (to - from)
                    / 2
                    * Chebyshev.GaussWeights[i]
                    * values[i]
                    * (
                        power == 0 ? 1
                        : power == 1 ? time
                        : time * time
                    );
            }
        }

        return sum;
    }

    /// <summary>The first function's mean over each of so many equal steps.</summary>
    [MethodImpl(Kernels.Hot)]
    public double[] Means(double step, int count)
    {
        Span<double> points = stackalloc double[Chebyshev.Batch];
        Span<double> values = stackalloc double[Chebyshev.Batch];
        double[] means = new double[count];
        double[] gauss = Chebyshev.GaussPoints;
        foreach (var (from, to, coefficients) in pieces)
        {
            for (int cell = (int)Math.Min(from / step, count); cell < count && cell * step < to; cell++)
            {
                double low = Math.Max(from, cell * step);
                double half = (Math.Min(to, (cell + 1) * step) - low) / 2;
                double own = 2 / (to - from);
                for (int i = 0; i < points.Length; i++)
                {
                    points[i] = (low - from + half * (1 + gauss[i])) * own - 1;
                }

                Chebyshev.At(coefficients, points, values);
                means[cell] += half / step * Kernels.Dot(values, Chebyshev.GaussWeights);
            }
        }

        return means;
    }

    public Curve Times(double factor)
    {
        var scaled = new Curve();
        pieces.ForEach(piece =>
            scaled.Add(new(piece.From, piece.To, Array.ConvertAll(piece.Coefficients, term => factor * term)))
        );
        return scaled;
    }

    /// <summary>Drops the last pieces of a falling curve while they cannot matter; null if that leaves none.</summary>
    public Curve? Trim(TailBound bound)
    {
        while (Count > 0 && At(pieces[^1].From) <= bound.Cut(End))
        {
            pieces.RemoveAt(Count - 1);
        }

        return Count > 0 ? this : null;
    }
}
