using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Surrogate.Inference.FusedMath;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>What <see cref="DelayedResponse"/> finds, for the time in each lane.</summary>
internal struct DelayedTails
{
    /// <summary>The share beyond it.</summary>
    public Vector256<float> Beyond;

    /// <summary>How fast that falls with the time's logarithm.</summary>
    public Vector256<float> Density;

    /// <summary>That density times the mean wait of those who end just then.</summary>
    public Vector256<float> Wait;

    /// <summary>That again times the wait's place on the <see cref="ScoreLattice"/>.</summary>
    public Vector256<float> Place;
}

/// <summary>
/// The sum of a wait and an independent service. Each is a rising function of a normal score, so their sum rises along
/// every diagonal of the plane of the two scores. The share beyond a time is then a normal tail on each of sixteen
/// diagonals, and that integral is smooth even where one of the two is narrow or constant.
/// </summary>
internal static unsafe class DelayedResponse
{
    /// <summary>The length of a table: the sum at each step along each diagonal.</summary>
    public const int Size = Steps * Diagonals;

    private const int Diagonals = 16;
    private const int Steps = 24;
    private const int Lanes = 8;
    private const int Half = ScoreLattice.Count / 2;

    // A table holds logarithms as whole numbers, each with its step in the lowest bits. So the entries on both sides of
    // a time are a minimum and a maximum, and tell where they stand.
    private const int StepBits = 31;
    private const float PerLog = 1 << 24;
    private const float WidestLog = 60;

    // Along a diagonal, in scores of the turned plane.
    private const float Root2 = 1.41421356f;
    private const float FirstScore = -2.5f * Root2;
    private const float StepScore = ScoreLattice.Step * Root2;

    private static readonly Vector256<float> FirstWeights = WeightsFrom(0);
    private static readonly Vector256<float> SecondWeights = WeightsFrom(Lanes);

    /// <summary>Both are quantiles on the lattice, and the waits are above 1e-26.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Tabulate(ReadOnlySpan<float> waits, ReadOnlySpan<float> services, Span<float> table)
    {
        // With even and odd scores apart, and the services reversed, each step of all diagonals is a plain load.
        float* forward = stackalloc float[ScoreLattice.Count];
        float* backward = stackalloc float[ScoreLattice.Count];
        fixed (
            float* wait = waits[..ScoreLattice.Count],
                service = services[..ScoreLattice.Count],
                sums = table[..Size]
        )
        {
            for (nint i = 0; i < Half; i++)
            {
                forward[i] = wait[2 * i];
                forward[Half + i] = wait[2 * i + 1];
                backward[Half - 1 - i] = service[2 * i];
                backward[2 * Half - 1 - i] = service[2 * i + 1];
            }

            for (nint step = 0; step < Steps; step++)
            {
                float* rising = forward + (step & 1) * Half + (step >> 1);
                float* falling = backward + (step & 1) * Half + Half - Diagonals - (step >> 1);
                var first = Whole(Log(Vector256.Load(rising) + Vector256.Load(falling)));
                var second = Whole(Log(Vector256.Load(rising + Lanes) + Vector256.Load(falling + Lanes)));
                var mark = Vector256.Create((int)step);
                ((first & Vector256.Create(~StepBits)) | mark).Store((int*)sums + step * Diagonals);
                ((second & Vector256.Create(~StepBits)) | mark).Store((int*)sums + step * Diagonals + Lanes);
            }
        }
    }

    /// <param name="table">From <see cref="Tabulate"/>.</param>
    /// <param name="waits">The wait's quantiles.</param>
    /// <param name="logs">The logarithms of the times.</param>
    /// <param name="lanes">A bit for each lane that is wanted. The others of <paramref name="tails"/> stay.</param>
    /// <param name="tails">Gets the results.</param>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FindTails(
        ReadOnlySpan<float> table,
        ReadOnlySpan<float> waits,
        Vector256<float> logs,
        uint lanes,
        ref DelayedTails tails
    )
    {
        var limits = Whole(Vector256.MaxNative(logs, All(-WidestLog)));
        var found = stackalloc Crossing[2 * Lanes];
        fixed (
            float* sums = table[..Size],
                quantiles = waits[..ScoreLattice.Count]
        )
        {
            // All searches come first, so that no later step waits for a store just before it.
            var next = found;
            for (uint left = lanes; left != 0; left &= left - 1, next += 2)
            {
                Cross((int*)sums, Vector256.Create(((int*)&limits)[uint.TrailingZeroCount(left)]), next);
            }

            for (var each = found; each < next; each += 2)
            {
                LookUpWaits(quantiles, each);
                LookUpWaits(quantiles + 2 * Lanes, each + 1);
            }

            var results = MemoryMarshal.Cast<DelayedTails, float>(new Span<DelayedTails>(ref tails));
            for (uint left = lanes; left != 0; left &= left - 1, found += 2)
            {
                var (firstTail, firstDensity) = Tail(found, FirstWeights);
                var (secondTail, secondDensity) = Tail(found + 1, SecondWeights);
                var firstWait = firstDensity * found[0].Wait;
                var secondWait = secondDensity * found[1].Wait;
                var place = Fma(
                    firstWait,
                    found[0].Step + Vector256.CreateSequence(0f, 2f),
                    secondWait * (found[1].Step + Vector256.CreateSequence(2f * Lanes, 2f))
                );
                int lane = (int)uint.TrailingZeroCount(left);
                results[lane] = Vector256.Sum(firstTail + secondTail);
                results[Lanes + lane] = Vector256.Sum(firstDensity + secondDensity);
                results[2 * Lanes + lane] = Vector256.Sum(firstWait + secondWait);
                results[3 * Lanes + lane] = Vector256.Sum(place);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Whole(Vector256<float> logs) =>
        Vector256.ConvertToInt32Native(Vector256.MinNative(logs, All(WidestLog)) * PerLog);

    // Without a sign, an entry at or below the time comes out as far above it. Past an end, the last step goes on.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Cross(int* table, Vector256<int> limit, Crossing* found)
    {
        var first = JustAbove(table, limit);
        var second = JustAbove(table + Lanes, limit);
        var firstHigh = Vector256<uint>.AllBitsSet;
        var secondHigh = firstHigh;
        var firstLow = Vector256<uint>.Zero;
        var secondLow = firstLow;
        for (uint* row = (uint*)table; row < table + Size; row += 2 * Diagonals)
        {
            var (a, b) = (Vector256.Load(row) - first, Vector256.Load(row + Diagonals) - first);
            firstHigh = Vector256.Min(firstHigh, Vector256.Min(a, b));
            firstLow = Vector256.Max(firstLow, Vector256.Max(a, b));
            (a, b) = (Vector256.Load(row + Lanes) - second, Vector256.Load(row + Diagonals + Lanes) - second);
            secondHigh = Vector256.Min(secondHigh, Vector256.Min(a, b));
            secondLow = Vector256.Max(secondLow, Vector256.Max(a, b));
        }

        Note(found, limit, (firstLow + first).AsInt32(), (firstHigh - firstLow).AsInt32());
        Note(found + 1, limit, (secondLow + second).AsInt32(), (secondHigh - secondLow).AsInt32());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<uint> JustAbove(int* diagonals, Vector256<int> limit) =>
        Vector256
            .Min(
                Vector256.Max(limit, Vector256.Load(diagonals)) + Vector256<int>.One,
                Vector256.Load(diagonals + Size - Diagonals)
            )
            .AsUInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Note(Crossing* found, Vector256<int> limit, Vector256<int> low, Vector256<int> rise)
    {
        found->WholeStep = low & Vector256.Create(StepBits);
        found->Step = Vector256.ConvertToSingle(found->WholeStep);
        found->Past = Vector256.ConvertToSingle(limit - low);
        found->Slope = All(StepScore) / Vector256.MaxNative(Vector256.ConvertToSingle(rise), All(StepBits));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void LookUpWaits(float* quantiles, Crossing* found)
    {
        uint* steps = (uint*)&found->WholeStep;
        float* waits = (float*)&found->Wait;
        waits[0] = quantiles[steps[0]];
        waits[1] = (quantiles + 2)[steps[1]];
        waits[2] = (quantiles + 4)[steps[2]];
        waits[3] = (quantiles + 6)[steps[3]];
        waits[4] = (quantiles + 8)[steps[4]];
        waits[5] = (quantiles + 10)[steps[5]];
        waits[6] = (quantiles + 12)[steps[6]];
        waits[7] = (quantiles + 14)[steps[7]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<float> Beyond, Vector256<float> Density) Tail(Crossing* found, Vector256<float> weights)
    {
        var (tail, height) = NormalTail(
            Fma(found->Past, found->Slope, Fma(found->Step, All(StepScore), All(FirstScore)))
        );
        return (tail * weights, height * (found->Slope * weights * PerLog));
    }

    private static Vector256<float> WeightsFrom(int first)
    {
        Span<float> weights = stackalloc float[Lanes];
        for (int i = 0; i < Lanes; i++)
        {
            weights[i] = (float)(2 * StepScore * ScoreLattice.Density((first + i - 7.5) * 2 * StepScore));
        }

        return Vector256.Create<float>(weights);
    }

    /// <summary>Where eight diagonals pass a time: after which step, how far past it, and how steeply.</summary>
    private struct Crossing
    {
        public Vector256<int> WholeStep;
        public Vector256<float> Step;
        public Vector256<float> Past;
        public Vector256<float> Slope;
        public Vector256<float> Wait;
    }
}
