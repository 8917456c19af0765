using System.Buffers;
using static Surrogate.Solvers.RequestLog;

namespace Surrogate.Solvers;

/// <summary>
/// Passes a log's own requests through a queue that starts empty, and counts each once. Nothing is random but
/// <see cref="ReplayOptions.Behaviours"/>.
/// </summary>
internal static class QueueReplay
{
    /// <returns>The result, and a system with the replay's rates and mean services, which only describes it.</returns>
    public static (QueueSystem System, QueueResult Result) Run(
        RequestLog log,
        ReplayOptions options,
        CancellationToken token
    )
    {
        // A search replays a long log many times, and would otherwise leave an array behind for each.
        double[] responses = ArrayPool<double>.Shared.Rent(log.Count);
        double[]? waits = options.Percentiles.Count > 0 ? ArrayPool<double>.Shared.Rent(log.Count) : null;
        var tally = new Tally(log, options, responses, waits);
        double seconds = Math.Max(1, ReplayLoop.Run(log, options, ref tally, token)) / PerSecond;
        var classes = tally.Classes.Select(
            (own, k) =>
                new QueueClass(
                    log.Classes[k].Name,
                    Math.Max(own.Arrived / seconds, 1 / Limits.Magnitude),
                    Distribution.Exponential(Math.Max(own.Work / Math.Max(1, own.Served), 1 / Limits.Magnitude))
                )
                {
                    Join = options.BehaviourOf(log.Classes[k]).Join,
                }
        );
        var system = options.Describe(options.Servers, [.. classes]);
        var result = ClassOutcomes.ToResult(
            system,
            Methods.Replay,
            [.. tally.Classes.Select(own => own.ToOutcome(seconds))],
            options.LossLimit
        );
        if (options.WaitLimit is not null)
        {
            ClassOutcomes.SetServiceLevels(
                system,
                result,
                k => (double)tally.Classes[k].Prompt / tally.Classes[k].Served
            );
        }

        if (options.ResponseLimit is not null)
        {
            ClassOutcomes.SetOnTime(result, k => (double)tally.Classes[k].OnTime / tally.Classes[k].Served);
        }

        SetPercentiles(result, tally.Classes, responses, system.ResponseKeys);
        if (waits is not null)
        {
            SetPercentiles(result, tally.Classes, waits, [.. system.Percentiles.Select(MetricKey.WaitPercentile)]);
        }

        if (
            result.Overall.WaitProbability + result.Overall.LossProbability > 0
            && log.Classes.Any(own => options.BehaviourOf(own).IsRandom)
        )
        {
            result.Warn("Who joins and who leaves is drawn at random, so another seed gives slightly other figures.");
        }

        if (
            options is { Buffer: null, Behaviours: [] }
            && result.Overall.WaitProbability > 0.5
            && log.OfferedLoad * options.LoadFactor is var load
            && load >= system.FullSpeed
        )
        {
            result.Warn(
                $"The requests bring work for {Require.Show(Math.Round(load, 1))} servers, "
                    + $"so with {Require.Show(system.FullSpeed)} the queue "
                    + "grows for as long as the log lasts, and a longer log would give longer waits."
            );
        }

        if (
            options.Fleet is
            { Replicas: > 1, Balancer: Balancer.Random or Balancer.TwoChoices or Balancer.LeastConnections }
        )
        {
            result.Warn("The balancer chooses partly at random, so another seed gives slightly other figures.");
        }

        return (system, result);
    }

    /// <summary>The mean wait alone, with no limit on the queue.</summary>
    public static double MeanWait(RequestLog log, int servers, CancellationToken token)
    {
        var sum = default(WaitSum);
        ReplayLoop.Run(log, new(servers), ref sum, token);
        return sum.Total / PerSecond / log.Count;
    }

    /// <summary>Each request's wait in seconds; NaN where it is lost.</summary>
    public static double[] Waits(RequestLog log, ReplayOptions options, CancellationToken token)
    {
        var list = new WaitList([.. Enumerable.Repeat(double.NaN, log.Count)]);
        ReplayLoop.Run(log, options, ref list, token);
        return list.Waits;
    }

    // Each class's times lie in a run of their own, which is then moved up to the last, to leave all in one run.
    private static void SetPercentiles(QueueResult result, ClassTally[] classes, double[] times, MetricKey[] keys)
    {
        int served = 0;
        foreach (var (own, metrics) in classes.Zip(result.Classes))
        {
            var part = times.AsSpan(own.First, own.Served);
            SetPercentiles(metrics, part, keys);
            part.CopyTo(times.AsSpan(served));
            served += own.Served;
        }

        SetPercentiles(result.Overall, times.AsSpan(0, served), keys);
        ArrayPool<double>.Shared.Return(times);
    }

    // By nearest rank: the least time that such a share stays within.
    private static void SetPercentiles(QueueMetrics metrics, Span<double> times, MetricKey[] keys)
    {
        foreach (var key in keys)
        {
            int rank = (int)Math.Ceiling(times.Length * (decimal)key.Level!.Value);
            metrics.Set(key, times.IsEmpty ? double.NaN : Select(times, rank - 1));
        }
    }

    // Hoare's selection of the value that sorting would put at a position. Math.NET's takes only whole arrays.
    private static double Select(Span<double> values, int position)
    {
        var random = new ScalarRandom(1);
        for (int low = 0, high = values.Length - 1; low < high; )
        {
            double pivot = values[low + (int)(random.Uniform() * (high - low))];
            int left = low;
            int right = high;
            while (left <= right)
            {
                for (; values[left] < pivot; left++) { }

                for (; values[right] > pivot; right--) { }

                if (left <= right)
                {
                    (values[left], values[right]) = (values[right], values[left]);
                    left = left + 1;
                    right = right - 1;
                }
            }

            low = right < position ? left : low;
            high = position < left ? right : high;
        }

        return values[position];
    }

    private struct WaitSum : IReplayObserver
    {
        public double Total;

        public void Served(int request, double wait, double response) => Total += wait;

        public readonly void Abandon(int request, double wait) { }
    }

    private readonly record struct WaitList(double[] Waits) : IReplayObserver
    {
        public void Served(int request, double wait, double response) => Waits[request] = wait / PerSecond;

        public void Abandon(int request, double wait) { }
    }

    private readonly struct Tally : IReplayObserver
    {
        private readonly RequestLog log;
        private readonly double[] responses;
        private readonly double[]? waits;
        private readonly bool isSlowed;
        private readonly double waitLimit;
        private readonly double responseLimit;

        public Tally(RequestLog log, ReplayOptions options, double[] responses, double[]? waits)
        {
            this.waits = waits;
            isSlowed = options.Fleet.Speed is not null;
            this.log = log;
            this.responses = responses;
            waitLimit = Math.Round(options.WaitLimit * PerSecond ?? 0);
            responseLimit = Math.Round(options.ResponseLimit * PerSecond ?? 0);
            int[] counts = [.. log.Classes.Select((_, k) => log.ClassOf.Count((byte)k))];
            Classes = [.. counts.Select((count, k) => new ClassTally(count, counts[..k].Sum()))];
        }

        public ClassTally[] Classes { get; }

        public void Served(int request, double wait, double response)
        {
            var own = Classes[log.ClassOf[request]];
            long service = log.Services[request];
            waits?[own.First + own.Served] = wait / PerSecond;
            responses[own.First + own.Served++] = response / PerSecond;
            own.Wait += wait / PerSecond;
            own.Slowdown += isSlowed ? (response - wait - service) / PerSecond : 0;
            own.Work += service / PerSecond;
            own.Delayed += wait > 0 ? 1 : 0;
            own.Prompt += wait <= waitLimit ? 1 : 0;
            own.OnTime += response <= responseLimit ? 1 : 0;
        }

        public void Abandon(int request, double wait)
        {
            var own = Classes[log.ClassOf[request]];
            own.Left++;
            own.WaitOfLeft += wait / PerSecond;
        }
    }

    private sealed class ClassTally(int arrived, int first)
    {
        public int Served;
        public int Delayed;
        public int Prompt;
        public int OnTime;
        public int Left;
        public double Wait;
        public double WaitOfLeft;
        public double Work;
        public double Slowdown;

        public int Arrived => arrived;

        /// <summary>Where its responses start among all.</summary>
        public int First => first;

        public ClassOutcome ToOutcome(double seconds) =>
            new(
                Served == 0 ? 1 : (double)(arrived - Served) / arrived,
                (double)Delayed / Math.Max(1, Served),
                Wait / Math.Max(1, Served)
            )
            {
                Abandon = (double)Left / Math.Max(1, arrived),
                Slowdown = Slowdown / Math.Max(1, Served),
                Leaving = WaitOfLeft / seconds,
            };
    }
}
