using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Inference;

/// <summary>
/// A matrix product for a few rows at once. Weights are packed in strips of two vectors of outputs and read once,
/// straight through, while every row's sums stay in registers.
/// </summary>
internal sealed unsafe class DenseLayer
{
    /// <summary>The widest strip on any CPU. A row of results is padded to a multiple of this.</summary>
    public const int Tile = 32;

    private const int CacheLine = 64;

    private readonly int inputs;
    private readonly int padded;

    // Owns the memory that packed points into.
    private readonly float[] storage;
    private readonly float* packed;

    /// <param name="inputs">The length of a row.</param>
    /// <param name="outputs">The length of its result.</param>
    /// <param name="weights">For each output, its weights and then its bias.</param>
    public DenseLayer(int inputs, int outputs, float[] weights)
    {
        if (weights.Length != outputs * (inputs + 1))
        {
            throw new InvalidDataException("a layer's shape is wrong");
        }

        this.inputs = inputs;
        padded = (outputs + Tile - 1) / Tile * Tile;
        storage = GC.AllocateArray<float>(padded * (inputs + 1) + CacheLine / sizeof(float), pinned: true);
        packed = (float*)(((nuint)Unsafe.AsPointer(ref storage[0]) + CacheLine - 1) / CacheLine * CacheLine);
        int strip = 2 * (Vector512.IsHardwareAccelerated ? Vector512<float>.Count : Vector<float>.Count);
        for (int output = 0; output < outputs; output++)
        {
            float* column = packed + output / strip * strip * (inputs + 1) + output % strip;
            foreach (float weight in weights.AsSpan(output * (inputs + 1), inputs + 1))
            {
                *column = weight;
                column += strip;
            }
        }
    }

    private interface ILanes<TVector>
    {
        static abstract TVector Broadcast(float value);

        static abstract TVector MultiplyAdd(TVector a, TVector b, TVector sum);
    }

    private interface IRows
    {
        static abstract int Count { get; }
    }

    /// <summary>The distance between rows of results.</summary>
    public int PaddedOutputs => padded;

    // Two vectors of sums a row must fit the registers: 32 with AVX-512, and at least 16 elsewhere.
    private static int MostRows => Vector512.IsHardwareAccelerated ? 9 : 6;

    public void Apply(ReadOnlySpan<float> rows, Span<float> results, int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(rows.Length, count * inputs);
        ArgumentOutOfRangeException.ThrowIfLessThan(results.Length, count * padded);
        fixed (
            float* from = rows,
                to = results
        )
        {
            for (int done = 0, rest = count; rest > 0; rest = count - done)
            {
                // Four rows leave the multipliers idle, so seven or eight go as five and the rest.
                int now = rest <= MostRows ? rest : MostRows - 1;
                if (Vector512.IsHardwareAccelerated)
                {
                    Dispatch<Vector512<float>, Widest>(from + done * inputs, to + done * padded, now);
                }
                else
                {
                    Dispatch<Vector<float>, Portable>(from + done * inputs, to + done * padded, now);
                }

                done += now;
            }
        }

        GC.KeepAlive(storage);
    }

    // The row count is a type, so that the compiler drops the unused rows and their tests.
    private void Dispatch<TVector, TLanes>(float* from, float* to, int count)
        where TVector : unmanaged
        where TLanes : struct, ILanes<TVector>
    {
        switch (count)
        {
            case 1 when !Vector512.IsHardwareAccelerated:
                MultiplyFew<One>(from, to);
                break;
            case 2 when !Vector512.IsHardwareAccelerated:
                MultiplyFew<Two>(from, to);
                break;
            case 3 when !Vector512.IsHardwareAccelerated:
                MultiplyFew<Three>(from, to);
                break;
            case 1:
                Multiply<TVector, TLanes, One>(from, to);
                break;
            case 2:
                Multiply<TVector, TLanes, Two>(from, to);
                break;
            case 3:
                Multiply<TVector, TLanes, Three>(from, to);
                break;
            case 4:
                Multiply<TVector, TLanes, Four>(from, to);
                break;
            case 5:
                Multiply<TVector, TLanes, Five>(from, to);
                break;
            case 6:
                Multiply<TVector, TLanes, Six>(from, to);
                break;
            case 7:
                Multiply<TVector, TLanes, Seven>(from, to);
                break;
            case 8:
                Multiply<TVector, TLanes, Eight>(from, to);
                break;
            case 9:
                Multiply<TVector, TLanes, Nine>(from, to);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply<TVector, TLanes, TRows>(float* from, float* to)
        where TVector : unmanaged
        where TLanes : struct, ILanes<TVector>
        where TRows : struct, IRows
    {
        nint length = inputs;
        nint stride = padded;
        nint lanes = sizeof(TVector) / sizeof(float);
        nint strip = 2 * lanes;
        for (nint output = 0; output < stride; output += strip)
        {
            float* weight = packed + output * (length + 1);
            TVector a0 = *(TVector*)(weight + length * strip);
            TVector b0 = *(TVector*)(weight + length * strip + lanes);
            TVector a1 = a0;
            TVector a2 = a0;
            TVector a3 = a0;
            TVector a4 = a0;
            TVector a5 = a0;
            TVector a6 = a0;
            TVector a7 = a0;
            TVector a8 = a0;
            TVector b1 = b0;
            TVector b2 = b0;
            TVector b3 = b0;
            TVector b4 = b0;
            TVector b5 = b0;
            TVector b6 = b0;
            TVector b7 = b0;
            TVector b8 = b0;
            for (float* x = from; x < from + length; x++, weight += strip)
            {
                TVector a = *(TVector*)weight;
                TVector b = *(TVector*)(weight + lanes);
                Add<TVector, TLanes>(TRows.Count > 0, x + 0 * length, a, b, ref a0, ref b0);
                Add<TVector, TLanes>(TRows.Count > 1, x + 1 * length, a, b, ref a1, ref b1);
                Add<TVector, TLanes>(TRows.Count > 2, x + 2 * length, a, b, ref a2, ref b2);
                Add<TVector, TLanes>(TRows.Count > 3, x + 3 * length, a, b, ref a3, ref b3);
                Add<TVector, TLanes>(TRows.Count > 4, x + 4 * length, a, b, ref a4, ref b4);
                Add<TVector, TLanes>(TRows.Count > 5, x + 5 * length, a, b, ref a5, ref b5);
                Add<TVector, TLanes>(TRows.Count > 6, x + 6 * length, a, b, ref a6, ref b6);
                Add<TVector, TLanes>(TRows.Count > 7, x + 7 * length, a, b, ref a7, ref b7);
                Add<TVector, TLanes>(TRows.Count > 8, x + 8 * length, a, b, ref a8, ref b8);
            }

            Store(TRows.Count > 0, to + 0 * stride + output, a0, b0);
            Store(TRows.Count > 1, to + 1 * stride + output, a1, b1);
            Store(TRows.Count > 2, to + 2 * stride + output, a2, b2);
            Store(TRows.Count > 3, to + 3 * stride + output, a3, b3);
            Store(TRows.Count > 4, to + 4 * stride + output, a4, b4);
            Store(TRows.Count > 5, to + 5 * stride + output, a5, b5);
            Store(TRows.Count > 6, to + 6 * stride + output, a6, b6);
            Store(TRows.Count > 7, to + 7 * stride + output, a7, b7);
            Store(TRows.Count > 8, to + 8 * stride + output, a8, b8);
        }
    }

    // A sum takes a new term only every four or five cycles, so a few rows keep the multipliers busy only with two
    // strips at once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyFew<TRows>(float* from, float* to)
        where TRows : struct, IRows
    {
        nint length = inputs;
        nint stride = padded;
        for (nint output = 0; output < stride; output += 4 * Vector<float>.Count)
        {
            var left = (Vector<float>*)(packed + output * (length + 1));
            var right = left + 2 * (length + 1);
            var (a0, b0, c0, d0) = (left[2 * length], left[2 * length + 1], right[2 * length], right[2 * length + 1]);
            var (a1, b1, c1, d1) = (a0, b0, c0, d0);
            var (a2, b2, c2, d2) = (a0, b0, c0, d0);
            for (float* x = from; x < from + length; x++, left += 2, right += 2)
            {
                var x0 = new Vector<float>(*x);
                var x1 = TRows.Count > 1 ? new Vector<float>(x[length]) : default;
                var x2 = TRows.Count > 2 ? new Vector<float>(x[2 * length]) : default;
                AddToEach(left[0], x0, x1, x2, ref a0, ref a1, ref a2);
                AddToEach(left[1], x0, x1, x2, ref b0, ref b1, ref b2);
                AddToEach(right[0], x0, x1, x2, ref c0, ref c1, ref c2);
                AddToEach(right[1], x0, x1, x2, ref d0, ref d1, ref d2);
            }

            float* second = to + output + 2 * Vector<float>.Count;
            Store(TRows.Count > 0, to + output, a0, b0);
            Store(TRows.Count > 0, second, c0, d0);
            Store(TRows.Count > 1, to + stride + output, a1, b1);
            Store(TRows.Count > 1, second + stride, c1, d1);
            Store(TRows.Count > 2, to + 2 * stride + output, a2, b2);
            Store(TRows.Count > 2, second + 2 * stride, c2, d2);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void AddToEach(
            Vector<float> weight,
            Vector<float> x0,
            Vector<float> x1,
            Vector<float> x2,
            ref Vector<float> sum0,
            ref Vector<float> sum1,
            ref Vector<float> sum2
        )
        {
            sum0 = Vector.MultiplyAddEstimate(x0, weight, sum0);
            sum1 = TRows.Count > 1 ? Vector.MultiplyAddEstimate(x1, weight, sum1) : sum1;
            sum2 = TRows.Count > 2 ? Vector.MultiplyAddEstimate(x2, weight, sum2) : sum2;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<TVector, TLanes>(
        bool used,
        float* input,
        TVector a,
        TVector b,
        ref TVector sumA,
        ref TVector sumB
    )
        where TLanes : struct, ILanes<TVector>
    {
        if (used)
        {
            var x = TLanes.Broadcast(*input);
            sumA = TLanes.MultiplyAdd(x, a, sumA);
            sumB = TLanes.MultiplyAdd(x, b, sumB);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TVector>(bool used, float* to, TVector a, TVector b)
        where TVector : unmanaged
    {
        if (used)
        {
            ((TVector*)to)[0] = a;
            ((TVector*)to)[1] = b;
        }
    }

    private readonly struct Widest : ILanes<Vector512<float>>
    {
        public static Vector512<float> Broadcast(float value) => Vector512.Create(value);

        public static Vector512<float> MultiplyAdd(Vector512<float> a, Vector512<float> b, Vector512<float> sum) =>
            Vector512.MultiplyAddEstimate(a, b, sum);
    }

    private readonly struct Portable : ILanes<Vector<float>>
    {
        public static Vector<float> Broadcast(float value) => new(value);

        public static Vector<float> MultiplyAdd(Vector<float> a, Vector<float> b, Vector<float> sum) =>
            Vector.MultiplyAddEstimate(a, b, sum);
    }

    private readonly struct One : IRows
    {
        public static int Count => 1;
    }

    private readonly struct Two : IRows
    {
        public static int Count => 2;
    }

    private readonly struct Three : IRows
    {
        public static int Count => 3;
    }

    private readonly struct Four : IRows
    {
        public static int Count => 4;
    }

    private readonly struct Five : IRows
    {
        public static int Count => 5;
    }

    private readonly struct Six : IRows
    {
        public static int Count => 6;
    }

    private readonly struct Seven : IRows
    {
        public static int Count => 7;
    }

    private readonly struct Eight : IRows
    {
        public static int Count => 8;
    }

    private readonly struct Nine : IRows
    {
        public static int Count => 9;
    }
}
