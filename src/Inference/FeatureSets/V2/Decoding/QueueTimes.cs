using System.Buffers;
using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// The distributions of wait and response in each row of an answer: a class, or after the last the mixture of all.
/// Times are in the system's own unit. Dispose of it to give its memory back.
/// </summary>
internal sealed class QueueTimes : IDisposable
{
    // What the lattice may move a percentile by where all wait.
    private const double SumError = 1.5e-3;

    // Of a Laplace distribution, 95% lies within three times its scale. The curve's scatter includes its labels' noise,
    // so this errs on the wide side.
    private const double CurveFactor = 3;

    private readonly QueueEstimate estimate;
    private readonly ClassTimes[] classes;
    private readonly float[] memory;
    private readonly double unit;
    private readonly bool hasCorners;

    public QueueTimes(QueueEstimate estimate)
    {
        this.estimate = estimate;
        var queue = estimate.Approximation.Queue;
        unit = queue.Unit;
        classes = new ClassTimes[queue.Ranks.Length];
        int size = 0;
        foreach (var service in queue.ServiceParts)
        {
            size += ClassTimes.MemoryFor(service);
            foreach (ref readonly var part in service.AsSpan())
            {
                hasCorners |= part.HasCorners;
            }
        }

        memory = ArrayPool<float>.Shared.Rent(size);
        for (int k = 0, start = 0; k < classes.Length; start += ClassTimes.MemoryFor(queue.ServiceParts[k++]))
        {
            classes[k] = new(estimate, k, memory, start);
        }
    }

    public void Dispose() => ArrayPool<float>.Shared.Return(memory);

    /// <summary>The responses that shares of a row's served requests stay within.</summary>
    /// <param name="row">A class, or all.</param>
    /// <param name="levels">The shares.</param>
    /// <param name="found">Gets a figure for each.</param>
    public void ResponsePercentiles(int row, ReadOnlySpan<double> levels, Span<LearnedFigure> found)
    {
        if (levels.Length > TimeLanes.Count)
        {
            ResponsePercentiles(row, levels[TimeLanes.Count..], found[TimeLanes.Count..]);
            levels = levels[..TimeLanes.Count];
        }

        Span<float> shares = stackalloc float[TimeLanes.Count];
        for (int i = 0; i < levels.Length; i++)
        {
            shares[i] = (float)(1 - levels[i]);
        }

        var beyond = Vector256.Create<float>(shares);
        var search = new PercentileSearch(beyond, Guess(row, beyond), hasCorners);
        while (!search.IsDone)
        {
            search.Advance(TailsAt(row, search.Next()));
        }

        var times = FusedMath.Exp(search.Logs);
        double resolution =
            PercentileSearch.Error + SumError * estimate.Figure(row, CalibratedField.WaitProbability).Value;
        for (int i = 0; i < levels.Length; i++)
        {
            double time = search.IsAtJump(i) ? AtJump(row, times[i] * unit) : times[i] * unit;
            found[i] = new(
                time,
                search.IsAtJump(i) ? SpreadAtJump(row, levels[i], time) : search.Spreads[i],
                time * resolution
            );
        }
    }

    /// <inheritdoc cref="ResponsePercentiles"/>
    public LearnedFigure ResponsePercentile(int row, double level)
    {
        LearnedFigure found = default;
        ResponsePercentiles(row, [level], new(ref found));
        return found;
    }

    /// <summary>The shares of a row's responses beyond one time, or two.</summary>
    public ResponseTails ResponsesBeyond(int row, double time, double? other = null) =>
        TailsAt(row, other is { } second ? TimeLanes.Of(time / unit, second / unit) : TimeLanes.Of(time / unit));

    /// <summary>The share of a row's served requests that wait longer than a time.</summary>
    /// <param name="row">A class, or all.</param>
    /// <param name="time">0 or more.</param>
    /// <param name="side">1 for the upper end of its interval, -1 for the lower, and 0 for the estimate.</param>
    /// <param name="calibration">Sets how far the ends reach.</param>
    public double WaitBeyond(int row, double time, int side, Calibration calibration)
    {
        double sum = 0;
        for (int k = First(row); k < End(row); k++)
        {
            ref readonly var own = ref classes[k];
            double delayed = own.Delayed;
            double scaled = time / unit;
            if (side != 0 && scaled < own.LongestWait)
            {
                var odds = calibration.Around(
                    estimate.Figure(k, CalibratedField.WaitProbability),
                    CalibratedField.WaitProbability,
                    false
                );
                delayed = side > 0 ? odds.High : odds.Low;
                scaled *= Math.Exp(-side * Math.Min(5, SumError + CurveFactor * own.WaitSpread(scaled)));
            }

            sum += ShareOf(row, k) * delayed * own.WaitBeyond(scaled);
        }

        return sum;
    }

    /// <summary>The wait that a share of a row's served requests stay within.</summary>
    /// <inheritdoc cref="WaitBeyond"/>
    public double WaitPercentile(int row, double level, int side, Calibration calibration)
    {
        double guess =
            estimate.Figure(row, CalibratedField.MeanWait).Value
            / Math.Max(1e-9, estimate.Figure(row, CalibratedField.WaitProbability).Value);
        return WaitBeyond(row, 0, side, calibration) <= 1 - level || !(guess > 0)
            ? 0
            : Roots.QuickQuantile(time => 1 - WaitBeyond(row, time, side, calibration), level, guess);
    }

    private int First(int row) => row < classes.Length ? row : 0;

    private int End(int row) => Math.Min(row + 1, classes.Length);

    private double ShareOf(int row, int k) => row < classes.Length ? 1 : estimate.ServedShare(k);

    private ResponseTails TailsAt(int row, in TimeLanes at)
    {
        ResponseTails tails = default;
        for (int k = First(row); k < End(row); k++)
        {
            classes[k].AddTails(at, (float)ShareOf(row, k), ref tails);
        }

        return tails;
    }

    // For all classes together, the percentiles of an exponential time are as good a start as any.
    private Vector256<float> Guess(int row, Vector256<float> beyond)
    {
        var depths = -FusedMath.Log(Vector256.MaxNative(beyond, Vector256.Create(1e-9f)));
        return row < classes.Length
            ? classes[row].Guess(depths)
            : depths * (float)(estimate.Figure(row, CalibratedField.MeanResponse).Value / unit);
    }

    // A search that ends on a jump has found a time with a probability of its own, such as a constant service.
    private double AtJump(int row, double time)
    {
        for (int k = First(row); k < End(row); k++)
        {
            foreach (double corner in estimate.Approximation.Queue.System.Classes[k].Service.Corners)
            {
                if (Math.Abs(time / corner - 1) < PercentileSearch.Error)
                {
                    return corner;
                }
            }
        }

        return time;
    }

    // Such a percentile is certain unless an error in the share beyond it could push it off the jump.
    private double SpreadAtJump(int row, double level, double time)
    {
        const double Near = 0.01;
        var tail = ResponsesBeyond(row, time * (1 + Near));
        double excess = tail.Error[0] - Math.Max(0, 1 - level - tail.Beyond[0] - tail.Density[0] * Near) / 3;
        return Math.Clamp(excess / Math.Max(tail.Density[0], 1e-12), 0, 1);
    }
}
