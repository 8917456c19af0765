using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.Vector256;
using static Surrogate.Inference.FusedMath;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// Looks for a percentile in each lane by Newton's method, from the time's logarithm to the tail's log odds. Each step
/// is bent by the cubic through the last two tries, and kept within a bracket. No lane affects another.
/// </summary>
internal struct PercentileSearch
{
    /// <summary>How far a percentile may be left off, as a share of it.</summary>
    public const float Error = 4e-4f;

    private const int MostRounds = 100;
    private const float Far = 1e3f;

    private readonly Vector256<float> wantedOdds;
    private readonly bool hasCorners;
    private Vector256<float> low = All(-Far);
    private Vector256<float> high = All(Far);
    private Vector256<float> isOpen;
    private Vector256<float> isSmooth;
    private Vector256<float> lastLogs;
    private Vector256<float> lastMiss = All(Far);
    private Vector256<float> lastRun;
    private int rounds;

    /// <param name="beyond">The share of responses beyond each percentile; 0 in a lane that is not wanted.</param>
    /// <param name="guesses">Where to start.</param>
    /// <param name="hasCorners">Whether the density may jump, so that only a short step can be trusted.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public PercentileSearch(Vector256<float> beyond, Vector256<float> guesses, bool hasCorners)
    {
        isOpen = GreaterThan(beyond, default);
        wantedOdds = beyond / (All(1) - beyond) + AndNot(All(1), isOpen);
        Logs = FusedMath.Log(guesses);
        this.hasCorners = hasCorners;
    }

    /// <summary>The logarithms of the times to try, and at the end those of the percentiles.</summary>
    public Vector256<float> Logs { get; private set; }

    /// <summary>The typical error of each logarithm that was not found at a jump.</summary>
    public Vector256<float> Spreads { get; private set; }

    public readonly bool IsDone => isOpen.ExtractMostSignificantBits() == 0 || rounds == MostRounds;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly TimeLanes Next() => new(FusedMath.Exp(Logs), Logs, isOpen.ExtractMostSignificantBits());

    /// <summary>Whether a lane ended at a time with a probability of its own, such as a constant service.</summary>
    public readonly bool IsAtJump(int lane) => (isSmooth.ExtractMostSignificantBits() >> lane & 1) == 0;

    /// <param name="tails">At <see cref="Next"/>.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Advance(in ResponseTails tails)
    {
        var beyond = ClampNative(tails.Beyond, All(1e-20f), All(1 - 1e-7f));
        var within = All(1) - beyond;
        var perDensity = All(1) / MaxNative(tails.Density, All(1e-24f));
        var miss = FusedMath.Log(beyond / (within * wantedOdds));
        var run = MinNative(beyond * within * perDensity, All(Far));
        var step = miss * run;
        var bend = Bend(miss, run);
        var isBent = LessThan(Abs(bend), Abs(step) * 0.5f) & LessThan(Abs(lastMiss), All(8));
        var isShort = LessThan(Abs(miss), All(0.06f)) & LessThan(Abs(step), All(hasCorners ? 0 : 0.02f));
        var isTiny = LessThan(Abs(miss), All(0.02f)) & LessThan(Abs(step), All(hasCorners ? 1.5f * Error : 3e-3f));
        var ends = isTiny | (isShort & isBent & LessThan(Abs(bend), All(1.5f * Error)));

        // Newton's step is taken while it stays within the bracket and makes headway. Else the bracket is halved.
        var isBelow = GreaterThan(miss, default);
        low = ConditionalSelect(isBelow, Logs, low);
        high = ConditionalSelect(isBelow, high, Logs);
        var next = Logs + ClampNative(step + (bend & isBent), All(-2), All(2));
        var advances = GreaterThan(next, low) & LessThan(next, high) & LessThan(Abs(miss), Abs(lastMiss) * 0.7f);
        var width = high - low;
        var safe = ConditionalSelect(
            LessThan(width, All(Far / 2)),
            (low + high) * 0.5f,
            Logs + (All(1) | (miss & All(-0f)))
        );
        var isClosed = LessThan(width, All(Error / 2));
        next = ConditionalSelect(ends | AndNot(advances, isClosed), next, ConditionalSelect(isClosed, high, safe));

        (lastLogs, lastMiss, lastRun) = (Logs, miss, run);
        Logs = ConditionalSelect(isOpen, next, Logs);
        Spreads = ConditionalSelect(isOpen, MinNative(tails.Error * perDensity, All(1)), Spreads);
        isSmooth |= isOpen & ends;
        isOpen = AndNot(isOpen, ends | isClosed);
        rounds++;
    }

    // What the cubic from the miss to the logarithm adds to Newton's step. A run is the logarithm's fall for each unit
    // of the miss.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Vector256<float> Bend(Vector256<float> miss, Vector256<float> run)
    {
        var perGap = All(1) / (miss - lastMiss);
        var secant = (lastLogs - Logs) * perGap;
        var share = miss * perGap;
        return miss * share * (secant * 3 - run * 2 - lastRun + share * (run + lastRun - secant * 2));
    }
}
