using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V1;

/// <summary>How a class waits, in mean services of the whole mix.</summary>
/// <param name="Share">Of all served requests.</param>
/// <param name="Probability">That it waits at all.</param>
/// <param name="Delay">Its mean wait when it does.</param>
/// <param name="LogitError">The error of that probability's log odds.</param>
/// <param name="DelayError">The relative error of the delay.</param>
internal readonly record struct ClassWait(
    double Share,
    double Probability,
    double Delay,
    double LogitError = 0,
    double DelayError = 0
);

/// <summary>
/// A percentile of the response, that of the service alone, and the relative error that the waits' errors cause.
/// </summary>
internal readonly record struct MixturePercentile(float Response, float Service, float Error);

/// <summary>
/// Percentiles of the response if waits were exponential: each branch of the service, with a wait or without, as a
/// gamma. A percentile jumps where a branch or the waiting holds just about its tail. The mixture has those jumps in
/// the right places, so what is left to learn is smooth. Classes lie side by side in the lanes of a vector.
/// </summary>
internal static class ResponseMixture
{
    public const int Levels = 3;

    private const int Width = 8;
    private const int Parts = 4;
    private const int Halvings = 17;

    // The step in the logarithm of the cube root over which the density is taken.
    private const float Step = 0.004f;

    // The error of the gammas' tails, as a share of the tail.
    private const float TailError = 3e-4f;

    /// <summary>Fills <see cref="Levels"/> percentiles for each class, then for all together.</summary>
    public static void Solve(QueueSystem system, ReadOnlySpan<ClassWait> waits, Span<MixturePercentile> percentiles) =>
        SolveGroups(system, waits, stackalloc Group[(waits.Length + Width - 1) / Width], percentiles);

    private static void SolveGroups(
        QueueSystem system,
        ReadOnlySpan<ClassWait> waits,
        Span<Group> all,
        Span<MixturePercentile> percentiles
    )
    {
        for (int g = 0; g < all.Length; g++)
        {
            all[g] = new(system, waits, g * Width);
            Solve(
                all.Slice(g, 1),
                pooled: false,
                percentiles[(g * Width * Levels)..(Math.Min(waits.Length, (g + 1) * Width) * Levels)]
            );
        }

        var overall = percentiles.Slice(waits.Length * Levels, Levels);
        if (waits.Length == 1)
        {
            percentiles[..Levels].CopyTo(overall);
        }
        else
        {
            Solve(all, pooled: true, overall);
        }
    }

    private static void Solve(ReadOnlySpan<Group> groups, bool pooled, Span<MixturePercentile> rows)
    {
        var low = groups[0].Shortest;
        var high = groups[0].Longest;
        for (int i = 0; pooled && i < groups.Length * Width; i++)
        {
            low = Vector256.MinNative(low, Vector256.Create(groups[i / Width].Shortest[i % Width]));
            high = Vector256.MaxNative(high, Vector256.Create(groups[i / Width].Longest[i % Width]));
        }

        // Six bisections run in step, which hides their latency: three levels, with waits and without.
        var middle = (low + high) / 2;
        Span<Vector256<float>> logRoots = [middle, middle, middle, middle, middle, middle];
        var stride = (high - low) / 4;
        for (int halving = 0; halving < Halvings; halving++, stride /= 2)
        {
            for (int i = 0; i < logRoots.Length; i++)
            {
                var beyond = Vector256.GreaterThan(
                    Survival(groups, pooled, logRoots[i], i < Levels),
                    Vector256.Create(Tail(i % Levels))
                );
                logRoots[i] += Vector256.ConditionalSelect(beyond, stride, -stride);
            }
        }

        for (int level = 0; level < Levels; level++)
        {
            var response = VectorMath.Exp(3 * logRoots[level]);
            var service = VectorMath.Exp(3 * logRoots[Levels + level]);
            var error = Error(groups, pooled, logRoots[level], Tail(level));
            for (int lane = 0; lane * Levels < rows.Length; lane++)
            {
                rows[lane * Levels + level] = new(response[lane], service[lane], error[lane]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Tail(int level) => (float)(1 - QueueFields.Percentiles[level].Level);

    private static Vector256<float> Survival(
        ReadOnlySpan<Group> groups,
        bool pooled,
        Vector256<float> logRoot,
        bool withWaits
    )
    {
        var root = VectorMath.Exp(logRoot);
        var sum = Vector256<float>.Zero;
        foreach (ref readonly var group in groups)
        {
            var own =
                group.Distributions[0].Weight * group.Distributions[0].Survival(root, logRoot)
                + group.Distributions[1].Weight * group.Distributions[1].Survival(root, logRoot);
            if (withWaits)
            {
                var delayed =
                    group.Distributions[2].Weight * group.Distributions[2].Survival(root, logRoot)
                    + group.Distributions[3].Weight * group.Distributions[3].Survival(root, logRoot);
                own += group.Probability * (delayed - own);
            }

            sum += pooled ? own * group.Share : own;
        }

        return pooled ? Vector256.Create(Vector256.Sum(sum)) : sum;
    }

    // A change in the tail moves a percentile by that change over the density.
    private static Vector256<float> Error(ReadOnlySpan<Group> groups, bool pooled, Vector256<float> logRoot, float tail)
    {
        var before = logRoot - Vector256.Create(Step);
        var after = logRoot + Vector256.Create(Step);
        Vector256<float> density = default;
        Vector256<float> byProbability = default;
        Vector256<float> byDelay = default;
        foreach (ref readonly var group in groups)
        {
            for (int part = 0; part < Parts; part++)
            {
                ref readonly var distribution = ref group.Distributions[part];
                bool delayed = part >= Parts / 2;
                var weight = pooled ? distribution.Weight * group.Share : distribution.Weight;
                var above = distribution.Survival(VectorMath.Exp(before), before);
                var below = distribution.Survival(VectorMath.Exp(after), after);
                var mass =
                    weight
                    * (delayed ? group.Probability : Vector256<float>.One - group.Probability)
                    * (above - below)
                    / (6 * Step);
                density += mass;
                byProbability += weight * group.ProbabilityError * (above + below) * (delayed ? 0.5f : -0.5f);
                byDelay += delayed ? mass * (part == Parts - 1 ? group.LongError : group.ShortError) : default;
            }
        }

        if (pooled)
        {
            density = Vector256.Create(Vector256.Sum(density));
            byProbability = Vector256.Create(Vector256.Sum(byProbability));
            byDelay = Vector256.Create(Vector256.Sum(byDelay));
        }

        var change = Vector256.Sqrt(
            byProbability * byProbability + byDelay * byDelay + Vector256.Create(TailError * tail * TailError * tail)
        );
        return change / Vector256.MaxNative(density, change);
    }

    [InlineArray(Parts)]
    private struct FourDistributions
    {
        private GammaLanes first;
    }

    /// <summary>
    /// Up to eight classes. The distributions are the short and long branch alone, then each after a wait.
    /// </summary>
    private readonly struct Group
    {
        public readonly FourDistributions Distributions;
        public readonly Vector256<float> Share;
        public readonly Vector256<float> Probability;
        public readonly Vector256<float> ProbabilityError;
        public readonly Vector256<float> ShortError;
        public readonly Vector256<float> LongError;
        public readonly Vector256<float> Shortest;
        public readonly Vector256<float> Longest;

        public Group(QueueSystem system, ReadOnlySpan<ClassWait> waits, int first)
        {
            Span<Vector256<float>> columns =
            [
                default,
                default,
                default,
                default,
                default,
                default,
                default,
                default,
                default,
            ];
            var cells = MemoryMarshal.Cast<Vector256<float>, float>(columns);
            double perUnit = 1 / system.MeanService;
            for (int lane = 0; lane < Width; lane++)
            {
                int k = Math.Min(first + lane, waits.Length - 1);
                var distribution = (ErlangMixture)system.Classes[k].Service;
                var wait = waits[k];
                ReadOnlySpan<double> row =
                [
                    k == first + lane ? wait.Share : 0,
                    wait.Probability,
                    wait.Delay,
                    wait.LogitError,
                    wait.DelayError,
                    distribution.LongShare,
                    distribution.ShortMean * perUnit,
                    distribution.LongMean * perUnit,
                    distribution.IsConstant ? 0 : 1.0 / distribution.Order,
                ];
                for (int column = 0; column < row.Length; column++)
                {
                    cells[column * Width + lane] = (float)row[column];
                }
            }

            var one = Vector256<float>.One;
            var delay = columns[2];
            var longShare = columns[5];
            var shortMean = columns[6];
            var longMean = columns[7];
            var scv = columns[8];
            Share = columns[0];
            Probability = columns[1];
            ProbabilityError = Probability * (one - Probability) * columns[3];
            ShortError = columns[4] * delay / (shortMean + delay);
            LongError = columns[4] * delay / (longMean + delay);
            for (int part = 0; part < Parts; part++)
            {
                var (weight, mean) = part % 2 == 0 ? (one - longShare, shortMean) : (longShare, longMean);
                var wait = part < Parts / 2 ? default : delay;
                Distributions[part] = new(weight, mean + wait, mean * mean * scv + wait * wait);
            }

            // A gamma's median is above 0.69 of its mean, and its 99th percentile below 4.61 means.
            Shortest = VectorMath.Log(shortMean * 0.6f) / 3;
            Longest = VectorMath.Log((longMean + delay) * 5) / 3;
        }
    }
}
