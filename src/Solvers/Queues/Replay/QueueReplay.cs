using System.Buffers;
using System.Numerics;
using static Surrogate.Solvers.RequestLog;

namespace Surrogate.Solvers;

/// <summary>The queue that a log is passed through. Times are in seconds.</summary>
internal sealed record ReplayOptions(int Servers)
{
    public int? Buffer { get; init; }

    public string? Name { get; init; }

    public double? WaitLimit { get; init; }

    public double? ResponseLimit { get; init; }

    /// <summary>The requests arrive this many times faster than they did.</summary>
    public double LoadFactor { get; init; } = 1;

    public double LossLimit { get; init; } = MethodOptions.DefaultLossLimit;

    /// <summary>A system with this buffer, name and limits.</summary>
    public QueueSystem Describe(int servers, IReadOnlyList<QueueClass> classes, Arrivals? arrivals = null) =>
        new(servers, Buffer, classes, arrivals)
        {
            Name = Name,
            WaitLimit = WaitLimit,
            ResponseLimit = ResponseLimit,
        };
}

/// <summary>
/// Passes a log's own requests through a queue that starts empty, and counts each once. Nothing is random.
/// </summary>
internal static class QueueReplay
{
    private const int CheckEvery = 1 << 16;

    private interface IObserver
    {
        void Start(int request, long wait);
    }

    /// <returns>The result, and a system with the replay's rates and mean services, which only describes it.</returns>
    public static (QueueSystem System, QueueResult Result) Run(
        RequestLog log,
        ReplayOptions options,
        CancellationToken token
    )
    {
        // A search replays a long log many times, and would otherwise leave an array behind for each.
        double[] responses = ArrayPool<double>.Shared.Rent(log.Count);
        var tally = new Tally(log, options, responses);
        double seconds = Math.Max(1, Serve(log, options, ref tally, token)) / PerSecond;
        var classes = tally.Classes.Select(
            (own, k) =>
                new QueueClass(
                    log.Classes[k].Name,
                    Math.Max(own.Arrived / seconds, 1 / Limits.Magnitude),
                    Distribution.Exponential(Math.Max(own.Work / Math.Max(1, own.Served), 1 / Limits.Magnitude))
                )
        );
        var system = options.Describe(options.Servers, [.. classes]);
        var result = ClassOutcomes.ToResult(
            system,
            Methods.Replay,
            [.. tally.Classes.Select(own => own.Outcome)],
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

        int served = 0;
        foreach (var (own, metrics) in tally.Classes.Zip(result.Classes))
        {
            var part = responses.AsSpan(own.First, own.Served);
            SetPercentiles(metrics, part);
            part.CopyTo(responses.AsSpan(served));
            served += own.Served;
        }

        SetPercentiles(result.Overall, responses.AsSpan(0, served));
        ArrayPool<double>.Shared.Return(responses);
        if (
            options.Buffer is null
            && result.Overall.WaitProbability > 0.5
            && log.OfferedLoad * options.LoadFactor is var load
            && load >= options.Servers
        )
        {
            result.Warn(
                $"The requests bring work for {Require.Show(Math.Round(load, 1))} servers, "
                    + $"so with {options.Servers} the queue "
                    + "grows for as long as the log lasts, and a longer log would give longer waits."
            );
        }

        return (system, result);
    }

    /// <summary>The mean wait alone, with no limit on the queue.</summary>
    public static double MeanWait(RequestLog log, int servers, CancellationToken token)
    {
        var sum = default(WaitSum);
        Serve(log, new(servers), ref sum, token);
        return sum.Total / PerSecond / log.Count;
    }

    /// <summary>Each request's wait in seconds; NaN where it is lost.</summary>
    public static double[] Waits(RequestLog log, ReplayOptions options, CancellationToken token)
    {
        var list = new WaitList([.. Enumerable.Repeat(double.NaN, log.Count)]);
        Serve(log, options, ref list, token);
        return list.Waits;
    }

    // Gives the time from the first arrival until the queue is empty for good.
    private static long Serve<T>(RequestLog log, ReplayOptions options, ref T observer, CancellationToken token)
        where T : struct, IObserver
    {
        ReadOnlySpan<long> arrivals = log.Arrivals;
        ReadOnlySpan<long> services = log.Services;
        var classOf = log.ClassOf;
        int[] ranks = [.. log.Classes.Select(each => each.Rank)];
        Queue<(int Request, long Arrived)>[] lines = [.. ranks.Select(_ => new Queue<(int, long)>())];
        var busy = new PriorityQueue<bool, long>();
        var servers = options.Servers;
        var room = options.Buffer ?? int.MaxValue;
        var factor = options.LoadFactor;
        ulong occupied = 0;
        long last = 0;
        for (int i = 0, waiting = 0; i <= arrivals.Length; i++)
        {
            if (i % CheckEvery == 0)
            {
                token.ThrowIfCancellationRequested();
            }

            long now =
                i == arrivals.Length ? long.MaxValue
                : factor == 1 ? arrivals[i] - arrivals[0]
                : (long)Math.Min(Longest, (arrivals[i] - arrivals[0]) / factor);
            while (busy.TryPeek(out _, out long free) && free <= now)
            {
                last = Math.Max(last, free);
                if (waiting == 0)
                {
                    busy.Dequeue();
                    continue;
                }

                var line = lines[BitOperations.TrailingZeroCount(occupied)];
                var (request, arrived) = line.Dequeue();
                occupied &= occupied - (line.Count == 0 ? 1u : 0u);
                waiting--;
                observer.Start(request, free - arrived);
                busy.DequeueEnqueue(true, free + services[request]);
            }

            if (i < arrivals.Length && busy.Count < servers)
            {
                observer.Start(i, 0);
                busy.Enqueue(true, now + services[i]);
            }
            else if (i < arrivals.Length && waiting < room)
            {
                lines[ranks[classOf[i]]].Enqueue((i, now));
                occupied |= 1UL << ranks[classOf[i]];
                waiting++;
            }
        }

        return last;
    }

    // By nearest rank: the least response that such a share stays within.
    private static void SetPercentiles(QueueMetrics metrics, Span<double> responses)
    {
        foreach (var (field, level) in QueueFields.Percentiles)
        {
            metrics.Set(
                field,
                responses.IsEmpty
                    ? double.NaN
                    : Select(responses, (int)Math.Ceiling(responses.Length * (decimal)level) - 1)
            );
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

    private struct WaitSum : IObserver
    {
        public double Total;

        public void Start(int request, long wait) => Total += wait;
    }

    private readonly record struct WaitList(double[] Waits) : IObserver
    {
        public void Start(int request, long wait) => Waits[request] = wait / PerSecond;
    }

    private readonly struct Tally : IObserver
    {
        private readonly RequestLog log;
        private readonly double[] responses;
        private readonly double waitLimit;
        private readonly double responseLimit;

        public Tally(RequestLog log, ReplayOptions options, double[] responses)
        {
            this.log = log;
            this.responses = responses;
            waitLimit = Math.Round(options.WaitLimit * PerSecond ?? 0);
            responseLimit = Math.Round(options.ResponseLimit * PerSecond ?? 0);
            int[] counts = [.. log.Classes.Select((_, k) => log.ClassOf.Count((byte)k))];
            Classes = [.. counts.Select((count, k) => new ClassTally(count, counts[..k].Sum()))];
        }

        public ClassTally[] Classes { get; }

        public void Start(int request, long wait)
        {
            var own = Classes[log.ClassOf[request]];
            long service = log.Services[request];
            responses[own.First + own.Served++] = (wait + service) / PerSecond;
            own.Wait += wait / PerSecond;
            own.Work += service / PerSecond;
            own.Delayed += wait > 0 ? 1 : 0;
            own.Prompt += wait <= waitLimit ? 1 : 0;
            own.OnTime += wait + service <= responseLimit ? 1 : 0;
        }
    }

    private sealed class ClassTally(int arrived, int first)
    {
        public int Served;
        public int Delayed;
        public int Prompt;
        public int OnTime;
        public double Wait;
        public double Work;

        public int Arrived => arrived;

        /// <summary>Where its responses start among all.</summary>
        public int First => first;

        public ClassOutcome Outcome =>
            Served == 0
                ? new(1, 0, 0)
                : new((double)(arrived - Served) / arrived, (double)Delayed / Served, Wait / Served);
    }
}
