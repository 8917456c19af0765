namespace Surrogate.Solvers;

/// <summary>Replays a log through a fleet that starts empty, request by request. Times are in seconds.</summary>
internal sealed class LlmReplay : IRequestObserver
{
    private readonly LlmSystem system;
    private readonly double seconds;
    private readonly List<Outcome> outcomes = [];
    private int tooLarge;

    private LlmReplay(LlmSystem system, double seconds)
    {
        this.system = system;
        this.seconds = seconds;
    }

    /// <param name="log">It must span some time.</param>
    /// <param name="system">As <see cref="TokenLog.Describe"/> gives it.</param>
    /// <param name="speed">How many times faster the log is played.</param>
    /// <param name="seed">For the balancer.</param>
    /// <param name="token">Stops the replay.</param>
    public static LlmResult Run(TokenLog log, LlmSystem system, double speed, ulong seed, CancellationToken token)
    {
        var requests = log.Requests;
        var replay = new LlmReplay(system, requests.Seconds / speed);
        var fleet = new ReplicaFleet(system, system.Replicas, new(seed), replay);
        var names = system.Classes.Select(own => own.Name).ToList();
        int[] places = [.. requests.Classes.Select(own => names.IndexOf(own.Name))];
        long last = requests.Arrivals[0];
        foreach (int i in log.Complete)
        {
            token.ThrowIfCancellationRequested();
            fleet.Wait((requests.Arrivals[i] - last) / RequestLog.PerSecond / speed);
            last = requests.Arrivals[i];
            int k = requests.ClassOf[i];
            var (prompt, output) = log[i];
            fleet.Arrive(
                new()
                {
                    Prompt = prompt,
                    Output = output,
                    Rank = requests.Classes[k].Rank,
                    Cell = places[k],
                }
            );
        }

        fleet.Drain();
        return replay.ToResult(LlmCapacity.Of(system.WithRatesTimes(speed)));
    }

    public void Finished(in LlmRequest request, double now) => outcomes.Add(new(request, now));

    public void Lost(in LlmRequest request, bool isTooLarge)
    {
        outcomes.Add(new(request, double.NaN));
        tooLarge += isTooLarge ? 1 : 0;
    }

    private LlmResult ToResult(LlmCapacity capacity)
    {
        LlmMetrics[] classes =
        [
            .. system.Classes.Select((own, k) => Measure(own.Name, outcomes.FindAll(each => each.Request.Cell == k))),
        ];
        var result = new LlmResult(
            system.Name,
            Methods.Replay,
            system.Replicas,
            capacity.Load,
            Measure(null, outcomes),
            classes
        )
        {
            MaxRate = capacity.MaxRate,
        };
        if (tooLarge > 0)
        {
            result.Warn(LlmTallies.TooLargeWarning((double)tooLarge / outcomes.Count));
        }

        if (!capacity.IsStable)
        {
            result.Warn(
                "The replicas cannot keep up with the log, so its requests pile up, and a longer log would be worse."
            );
        }

        return result;
    }

    private LlmMetrics Measure(string? name, List<Outcome> all)
    {
        var served = all.FindAll(each => !double.IsNaN(each.End));
        var times = served.ConvertAll(each => each.Request.Times(each.End));
        IEnumerable<double>[] columns =
        [
            times.Select(t => t.FirstToken),
            times.Select(t => t.Gap),
            times.Select(t => t.Response),
        ];
        var metrics = new LlmMetrics(name);
        foreach (var (ending, column) in LlmMetrics.Times.Zip(columns))
        {
            double[] sorted = [.. column.Where(time => !double.IsNaN(time))];
            Array.Sort(sorted);
            metrics.Set("mean" + ending, sorted.Sum() / sorted.Length);
            foreach (double percent in system.Percents)
            {
                int rank = (int)Math.Ceiling(Percentile.Level(percent) * sorted.Length - 1e-9);
                metrics.Set(Percentile.Prefix(percent) + ending, rank > 0 ? sorted[rank - 1] : double.NaN);
            }
        }

        metrics.Set(
            FieldNames.MeanWait,
            served.Sum(each => each.Request.Admitted - each.Request.Arrived) / served.Count
        );
        metrics.Set(FieldNames.LossProbability, 1 - (double)served.Count / all.Count);
        metrics.Set(FieldNames.Throughput, served.Count / seconds);
        metrics.Set(LlmMetrics.TokenThroughputField, served.Sum(each => (double)each.Request.Output) / seconds);
        metrics.Set(
            LlmMetrics.MeanBatchField,
            served.Sum(each => each.End - each.Request.Admitted) / seconds / system.Replicas
        );
        foreach (var (i, (_, field)) in LlmMetrics.LimitShares.Index())
        {
            metrics.Set(field, (double)all.Count(each => each.Request.HeldUp.HasFlag((HeldUp)(1 << i))) / all.Count);
        }

        return metrics;
    }

    // The end is NaN for a request that was lost.
    private readonly record struct Outcome(LlmRequest Request, double End);
}
