using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>Independent draws from one distribution, in blocks.</summary>
internal abstract class TimeSampler
{
    /// <summary>
    /// The most that one call fills. A block's length is also a multiple of <see cref="ErlangVariates.Granule"/>.
    /// </summary>
    public const int Block = 512;

    public static TimeSampler For(Distribution distribution, ScalarRandom random) =>
        distribution switch
        {
            ErlangMixture mixture => new OfMixture(mixture, random),
            Shape shape => shape.NewSampler(random),
            _ => new OfPhases(distribution.ToPhaseType(), random),
        };

    /// <summary>
    /// Multiplies unit draws by <paramref name="mean"/> in double precision, so that a constant stays exact.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(ReadOnlySpan<float> draws, double mean, Span<double> times)
    {
        var narrow = MemoryMarshal.Cast<float, Vector256<float>>(draws);
        var wide = MemoryMarshal.Cast<double, Vector256<double>>(times);
        for (int i = 0; i < narrow.Length; i++)
        {
            wide[2 * i] = Vector256.WidenLower(narrow[i]) * mean;
            wide[2 * i + 1] = Vector256.WidenUpper(narrow[i]) * mean;
        }
    }

    public abstract void Fill(Span<double> times);

    /// <summary>What is left of a time that is found in progress.</summary>
    public abstract double Residual();

    private sealed class OfMixture(ErlangMixture distribution, ScalarRandom scalar) : TimeSampler
    {
        private readonly ErlangVariates erlangs = new(distribution.Order, scalar);
        private readonly float[] scratch = new float[Block];
        private VectorRandom stream = new(scalar);

        public override void Fill(Span<double> times)
        {
            var draws = scratch.AsSpan(0, times.Length);
            erlangs.Fill(draws);
            if (distribution.LongShare > 0)
            {
                ChooseBranches(MemoryMarshal.Cast<float, Vector256<float>>(draws));
            }

            Scale(draws, distribution.Mean, times);
        }

        public override double Residual()
        {
            double mean = scalar.Chance(distribution.LongShare * distribution.LongMean / distribution.Mean)
                ? distribution.LongMean
                : distribution.ShortMean;
            return scalar.Uniform()
                * mean
                * (distribution.IsConstant ? 1 : scalar.Erlang(distribution.Order + 1) / distribution.Order);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void ChooseBranches(Span<Vector256<float>> draws)
        {
            var threshold = Vector256.Create(VectorRandom.Threshold(distribution.LongShare));
            var shortMean = Vector256.Create((float)(distribution.ShortMean / distribution.Mean));
            var longMean = Vector256.Create((float)(distribution.LongMean / distribution.Mean));
            var random = stream;
            for (int i = 0; i < draws.Length; i++)
            {
                draws[i] *= Vector256.ConditionalSelect(
                    Vector256.LessThan(random.Whole(), threshold).AsSingle(),
                    longMean,
                    shortMean
                );
            }

            stream = random;
        }
    }

    private sealed class OfPhases(PhaseType distribution, ScalarRandom random) : TimeSampler
    {
        private readonly PhaseWalk walk = new(distribution.S, [distribution.Exit.ToColumnMatrix()], random);
        private readonly double[] start = ScalarRandom.RunningSums(distribution.Alpha);
        private readonly double[] found = ScalarRandom.RunningSums(distribution.Occupancy);

        public override void Fill(Span<double> times)
        {
            for (int i = 0; i < times.Length; i++)
            {
                times[i] = walk.UntilEvent(random.Pick(start)).Time;
            }
        }

        public override double Residual() => walk.UntilEvent(random.Pick(found)).Time;
    }
}
