using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// The sum of a wait and an independent service. Each is a rising function of a normal score, so their sum rises along
/// every diagonal of the plane of the two scores. The share beyond a time is then a normal tail on each of sixteen
/// diagonals, and that integral is smooth even where one of the two is narrow or constant.
/// </summary>
internal static class DelayedResponse
{
    /// <summary>The length of a table: the sum at each step along each diagonal.</summary>
    public const int Size = Steps * Diagonals;

    private const int Diagonals = 16;
    private const int Steps = 24;
    private const int Lanes = 8;
    private const int Half = ScoreLattice.Count / 2;

    // Along a diagonal, in scores of the turned plane.
    private const float Root2 = 1.41421356f;
    private const float FirstScore = -2.5f * Root2;
    private const float StepScore = ScoreLattice.Step * Root2;

    private static readonly float[] Weights =
    [
        .. Enumerable
            .Range(0, Diagonals)
            .Select(d => (float)(2 * StepScore * ScoreLattice.Density((d - 7.5) * 2 * StepScore))),
    ];

    /// <summary>Both are quantiles on the lattice.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void Tabulate(ReadOnlySpan<float> waits, ReadOnlySpan<float> services, Span<float> table)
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
                (Vector256.Load(rising) + Vector256.Load(falling)).Store(sums + step * Diagonals);
                (Vector256.Load(rising + Lanes) + Vector256.Load(falling + Lanes)).Store(
                    sums + step * Diagonals + Lanes
                );
            }
        }
    }

    /// <param name="table">From <see cref="Tabulate"/>.</param>
    /// <param name="waits">The wait's quantiles.</param>
    /// <param name="time">Above 0.</param>
    /// <returns>
    /// The share beyond it, and how fast that falls with its logarithm. The other two are that density times the mean
    /// wait of those who end just then, and that again times the wait's normal score.
    /// </returns>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe (float Beyond, float Density, float Wait, float Score) Tail(
        ReadOnlySpan<float> table,
        ReadOnlySpan<float> waits,
        float time
    )
    {
        int* passed = stackalloc int[Diagonals];
        float* found = stackalloc float[3 * Diagonals];
        var limit = Vector256.Create(time);
        fixed (
            float* sums = table[..Size],
                quantiles = waits[..ScoreLattice.Count],
                weights = Weights
        )
        {
            Vector256<int> first = default;
            Vector256<int> second = default;
            for (float* row = sums + Diagonals; row < sums + Size - Diagonals; row += Diagonals)
            {
                first -= Vector256.LessThanOrEqual(Vector256.Load(row), limit).AsInt32();
                second -= Vector256.LessThanOrEqual(Vector256.Load(row + Lanes), limit).AsInt32();
            }

            first.Store(passed);
            second.Store(passed + Lanes);
            for (int d = 0; d < Diagonals; d++)
            {
                float* at = sums + passed[d] * Diagonals + d;
                found[d] = at[0];
                found[Diagonals + d] = at[Diagonals];
                found[2 * Diagonals + d] = quantiles[passed[d] + 2 * d];
            }

            Vector256<float> beyond = default;
            Vector256<float> density = default;
            Vector256<float> wait = default;
            Vector256<float> score = default;
            for (int lane = 0; lane < Diagonals; lane += Lanes)
            {
                var low = Vector256.Load(found + lane);
                var rise = VectorMath.Log(Vector256.Load(found + Diagonals + lane) / low);
                var perRise = Vector256<float>.One / Vector256.MaxNative(rise, Vector256.Create(1e-6f));
                var steps = Vector256.ConvertToSingle(Vector256.Load(passed + lane));
                var (tail, height) = ScoreLattice.Tail(
                    (steps + VectorMath.Log(limit / low) * perRise) * StepScore + Vector256.Create(FirstScore)
                );
                var weight = Vector256.Load(weights + lane);
                var own = weight * height * perRise * StepScore;
                var waited = own * Vector256.Load(found + 2 * Diagonals + lane);
                beyond += weight * tail;
                density += own;
                wait += waited;
                score += waited * (steps + Vector256.CreateSequence(2f * lane, 2f));
            }

            float waiting = Vector256.Sum(wait);
            return (
                Vector256.Sum(beyond),
                Vector256.Sum(density),
                waiting,
                Vector256.Sum(score) * ScoreLattice.Step + waiting * ScoreLattice.First
            );
        }
    }
}
