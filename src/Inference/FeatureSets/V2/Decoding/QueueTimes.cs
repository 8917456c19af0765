using System.Buffers;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// The distributions of wait and response in each row of an answer: a class, or after the last the mixture of all.
/// Times are in the system's own unit. Dispose of it to give its memory back.
/// </summary>
internal sealed class QueueTimes : IDisposable
{
    // What the lattice may move a percentile by: where all wait, and where nobody does.
    private const double SumError = 1.5e-3;
    private const double SearchError = 4e-4;

    // Of a Laplace distribution, 95% lies within three times its scale. The curve's scatter includes its labels' noise,
    // so this errs on the wide side.
    private const double CurveFactor = 3;

    private readonly QueueEstimate estimate;
    private readonly ClassTimes[] classes;
    private readonly float[] memory;
    private readonly double unit;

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
        }

        memory = ArrayPool<float>.Shared.Rent(size);
        for (int k = 0, start = 0; k < classes.Length; start += ClassTimes.MemoryFor(queue.ServiceParts[k++]))
        {
            classes[k] = new(estimate, k, memory.AsMemory(start));
        }
    }

    public void Dispose() => ArrayPool<float>.Shared.Return(memory);

    /// <summary>The response that a share of a row's served requests stay within.</summary>
    /// <param name="row">A class, or all.</param>
    /// <param name="level">The share.</param>
    /// <param name="guess">Where to start looking.</param>
    public LearnedFigure ResponsePercentile(int row, double level, double guess)
    {
        // Newton's method from the time's logarithm to the tail's log odds, kept within a bracket.
        double wanted = Math.Log((1 - level) / level);
        double low = double.NegativeInfinity;
        double high = double.PositiveInfinity;
        double log = Math.Log(guess / unit);
        double lastMiss = double.PositiveInfinity;
        ResponseTail tail = default;
        bool isSmooth = false;
        for (int round = 0; round < 100 && !isSmooth && high - low > SearchError / 2; round++)
        {
            tail = TailAt(row, Math.Exp(log), log);
            double beyond = Math.Clamp(tail.Beyond, 1e-30, 1 - 1e-12);
            double miss = Math.Log(beyond / (1 - beyond)) - wanted;
            double step = miss * beyond * (1 - beyond) / Math.Max(tail.Density, 1e-100);
            (low, high) = miss > 0 ? (log, high) : (low, log);
            isSmooth = Math.Abs(step) < 4e-3 && Math.Abs(miss) < 0.02;
            double next = log + Math.Clamp(step, -2, 2);
            bool advances = isSmooth || (next > low && next < high && Math.Abs(miss) < 0.7 * lastMiss);
            log =
                advances ? next
                : double.IsFinite(high - low) ? (low + high) / 2
                : log + Math.CopySign(1, miss);
            lastMiss = Math.Abs(miss);
        }

        double time = isSmooth ? Math.Exp(log) * unit : AtJump(row, Math.Exp(high) * unit);
        double spread = isSmooth
            ? Math.Min(1, tail.Error / tail.Density)
            : SpreadAtJump(row, level, Math.Log(time / unit));
        return new(
            time,
            spread,
            time * (SearchError + SumError * estimate.Figure(row, CalibratedField.WaitProbability).Value)
        );
    }

    /// <summary>The share of a row's responses beyond a time.</summary>
    public ResponseTail ResponseBeyond(int row, double time) => TailAt(row, time / unit, Math.Log(time / unit));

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

    private ResponseTail TailAt(int row, double time, double log)
    {
        ResponseTail tail = default;
        for (int k = First(row); k < End(row); k++)
        {
            classes[k].AddTail(time, log, ShareOf(row, k), ref tail);
        }

        return tail;
    }

    // A search that ends on a jump has found a time with a probability of its own, such as a constant service.
    private double AtJump(int row, double time)
    {
        for (int k = First(row); k < End(row); k++)
        {
            foreach (double corner in estimate.Approximation.Queue.System.Classes[k].Service.Corners)
            {
                if (Math.Abs(time / corner - 1) < SearchError)
                {
                    return corner;
                }
            }
        }

        return time;
    }

    // Such a percentile is certain unless an error in the share beyond it could push it off the jump.
    private double SpreadAtJump(int row, double level, double log)
    {
        const double Near = 0.01;
        var tail = TailAt(row, Math.Exp(log + Near), log + Near);
        double excess = tail.Error - Math.Max(0, 1 - level - tail.Beyond - tail.Density * Near) / 3;
        return Math.Clamp(excess / Math.Max(tail.Density, 1e-12), 0, 1);
    }
}
