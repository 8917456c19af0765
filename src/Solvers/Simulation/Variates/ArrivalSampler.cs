using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>A stream of arrivals in its steady state, in blocks as <see cref="TimeSampler"/> makes them.</summary>
internal abstract class ArrivalSampler
{
    public static ArrivalSampler For(Arrivals arrivals, IReadOnlyList<double> rates, ScalarRandom random) =>
        arrivals switch
        {
            MomentArrivals moments => new OfMoments(moments, rates, random),
            ShapedArrivals shaped => new OfShape(shaped.Gaps, rates, random),
            PatternedArrivals pattern => new PatternSampler(pattern, rates, random),
            _ => new OfMatrices(arrivals.ToMmap(rates), random),
        };

    public static ArrivalSampler For(IReadOnlyList<ArrivalStream> streams, ScalarRandom random) =>
        streams is [var only] ? For(only.Arrivals, only.Rates, random) : new MergedArrivals(streams, random);

    /// <summary>
    /// Fills each arrival's gap, its class, and its surprise: how much later, in mean gaps, it puts all further
    /// arrivals. Surprises have a mean of 0; for a stream in moment form, whatever came before.
    /// </summary>
    public abstract void Fill(Span<double> gaps, Span<int> classes, Span<float> surprises);

    private sealed class OfMoments(MomentArrivals stream, IReadOnlyList<double> rates, ScalarRandom scalar)
        : ArrivalSampler
    {
        private readonly ErlangMixture distribution = stream.Gap;
        private readonly double meanGap = 1 / rates.Sum();
        private readonly ErlangVariates erlangs = new(stream.Gap.Order, scalar);
        private readonly float[] scratch = new float[TimeSampler.Block];
        private readonly int[] classEdges = VectorChoice.Edges(rates);
        private VectorRandom vector = new(scalar);
        private uint hidden = scalar.Chance(stream.Gap.LongShare) ? 1u : 0u;

        public override void Fill(Span<double> gaps, Span<int> classes, Span<float> surprises)
        {
            var draws = scratch.AsSpan(0, gaps.Length);
            erlangs.Fill(draws);
            ChooseBranches(
                MemoryMarshal.Cast<float, Vector256<float>>(draws),
                MemoryMarshal.Cast<float, Vector256<float>>(surprises)
            );
            TimeSampler.Scale(draws, meanGap, gaps);
            if (classEdges.Length > 0)
            {
                VectorChoice.Fill(classes, classEdges, ref vector);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector256<int> ToLanes(uint mask)
        {
            var bits = Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128);
            return Vector256.Equals(Vector256.Create((int)mask) & bits, bits);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void ChooseBranches(Span<Vector256<float>> draws, Span<Vector256<float>> surprises)
        {
            double share = distribution.LongShare;
            double follow = stream.Follow;
            double decay = stream.Decay;
            var redraw = Vector256.Create(VectorRandom.Threshold(1 - decay));
            var redrawLong = Vector256.Create(VectorRandom.Threshold((1 - decay) * share));
            var longIfShort = Vector256.Create(VectorRandom.Threshold((1 - follow) * share));
            var longIfLong = Vector256.Create(VectorRandom.Threshold((1 - follow) * share + follow));
            var shortMean = Vector256.Create((float)distribution.ShortMean);
            var longMean = Vector256.Create((float)distribution.LongMean);
            var laterExcess = Vector256.Create(
                (float)(follow * (distribution.LongMean - distribution.ShortMean) * decay / (1 - decay))
            );
            var random = vector;
            uint state = hidden;
            for (int i = 0; i < draws.Length; i++)
            {
                var threshold = longIfShort;
                var shift = -Vector256<float>.One;
                if (follow > 0)
                {
                    // The hidden state runs through the eight lanes as the carry runs through an addition.
                    var chance = random.Whole();
                    uint set = Vector256.LessThan(chance, redrawLong).ExtractMostSignificantBits();
                    uint passed = set | Vector256.GreaterThanOrEqual(chance, redraw).ExtractMostSignificantBits();
                    uint carries = (set + passed + state) ^ set ^ passed;
                    state = carries >> VectorRandom.Width;
                    var isLong = ToLanes(carries >> 1);
                    threshold = Vector256.ConditionalSelect(isLong, longIfLong, longIfShort);
                    shift += Vector256.ConvertToSingle(ToLanes(carries) - isLong) * laterExcess;
                }

                var gap =
                    draws[i]
                    * Vector256.ConditionalSelect(
                        Vector256.LessThan(random.Whole(), threshold).AsSingle(),
                        longMean,
                        shortMean
                    );
                draws[i] = gap;
                surprises[i] = gap + shift;
            }

            vector = random;
            hidden = state;
        }
    }

    private sealed class OfShape(Distribution shape, IReadOnlyList<double> rates, ScalarRandom random) : ArrivalSampler
    {
        private readonly double rate = rates.Sum();
        private readonly TimeSampler sampler = TimeSampler.For(shape.WithMean(1 / rates.Sum()), random);
        private readonly VectorChoice choice = new(rates, random);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Fill(Span<double> gaps, Span<int> classes, Span<float> surprises)
        {
            sampler.Fill(gaps);
            choice.Fill(classes);
            var wide = MemoryMarshal.Cast<double, Vector256<double>>(gaps);
            var narrow = MemoryMarshal.Cast<float, Vector256<float>>(surprises);
            for (int i = 0; i < wide.Length / 2; i++)
            {
                narrow[i] = Vector256.Narrow(wide[2 * i] * rate, wide[2 * i + 1] * rate) - Vector256<float>.One;
            }
        }
    }

    private sealed class OfMatrices(Mmap stream, ScalarRandom random) : ArrivalSampler
    {
        private readonly PhaseWalk walk = new(stream.D0, stream.D, random);
        private readonly double rate = stream.Rates.Sum();
        private int phase = random.Pick(ScalarRandom.RunningSums(stream.Steady * (stream.Generator - stream.D0)));

        public override void Fill(Span<double> gaps, Span<int> classes, Span<float> surprises)
        {
            for (int i = 0; i < gaps.Length; i++)
            {
                (gaps[i], classes[i], phase) = walk.UntilEvent(phase);
                surprises[i] = (float)(gaps[i] * rate - 1);
            }
        }
    }
}
