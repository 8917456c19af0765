using static Surrogate.Solvers.QueueField;

namespace Surrogate.Solvers;

/// <summary>
/// Turns the sums over a timeline into a result: with intervals from several independent batches, exact from one.
/// </summary>
/// <param name="system">The queue.</param>
/// <param name="batches">The sums.</param>
/// <param name="buckets">The histograms' layout; null where there are none, and so no percentiles.</param>
/// <param name="lossLimit">The loss below which a class is reliable.</param>
internal sealed class TimelineFigures(
    QueueSystem system,
    TimelineTally[] batches,
    TimeBuckets? buckets,
    double lossLimit
)
{
    private readonly BatchRegression? regression = batches.Length > 1 ? new(batches.Length, batches.Length, []) : null;
    private readonly Stage[] stages = system.Timeline.Stages;

    private double Passes => batches.Sum(batch => batch.Passes);

    public QueueResult ToResult()
    {
        var result = Over(..);
        result.Periods =
        [
            .. stages.Take(system.Periods.Count).Select((stage, p) => new PeriodResult(stage, Over(p..(p + 1)))),
        ];
        result.Drain = system.Has(Traits.Backlog) ? Drain() : null;
        return result;
    }

    private QueueResult Over(Range range)
    {
        double[] time = Array.ConvertAll(batches, batch => batch.Times[range].Sum());
        PeriodSums[][] classes =
        [
            .. system.Classes.Select(
                (_, k) =>
                    Array.ConvertAll(
                        batches,
                        batch => PeriodSums.Total([.. batch.Sums[range].Select(stage => stage[k])])
                    )
            ),
        ];
        PeriodSums[] all = [.. batches.Select((_, b) => PeriodSums.Total([.. classes.Select(own => own[b])]))];
        double capacity = batches.Sum(batch =>
            batch.Times[range].Zip(stages[range], (spent, stage) => spent * stage.PeakSpeed(system.Fleet.Speed)).Sum()
        );
        return new(
            system.Name,
            regression is null ? Methods.Exact : Methods.Simulation,
            Metrics(null, all, time),
            [.. classes.Select((own, k) => Metrics(system.Classes[k].Name, own, time))],
            capacity > 0 ? all.Sum(sums => sums.Work) / capacity : 0
        )
        {
            SharesSpeed = system.Has(Traits.Speed),
        };
    }

    private QueueMetrics Metrics(string? name, PeriodSums[] sums, double[] time)
    {
        var metrics = new QueueMetrics(name);
        double[] Column(Func<PeriodSums, double> value) => [.. sums.Select(value)];
        double[] served = Column(s => s.Served);
        double[] ended = Column(s => s.Ended);
        double[] requests = Column(s => s.Requests);
        bool canLose = system.Capacity is not null || system.Classes.Any(c => !c.AlwaysJoins || c.Patience is not null);
        Mean(MeanWait, Column(s => s.Wait), served);
        Mean(MeanResponse, Column(s => s.Response), served);
        Share(WaitProbability, Column(s => s.Delayed), served, system.Capacity != 0);
        Share(LossProbability, Column(s => s.Refused + s.Left), ended, canLose);
        Mean(Throughput, served, time);
        Mean(MeanInQueue, Column(s => s.Waiting), time);
        Mean(MeanInSystem, Column(s => s.Waiting + s.Busy), time);
        Mean(MeanBusy, Column(s => s.Busy), time);
        metrics.Reliable = metrics.LossProbability is { } loss ? loss < lossLimit : null;
        if (system.HasPatience)
        {
            Share(AbandonProbability, Column(s => s.Left), ended);
        }

        if (system.WaitLimit is not null)
        {
            Share(ServiceLevel, Column(s => s.Served - s.StartedLate), ended);
        }

        if (system.Has(Traits.Retries))
        {
            Share(FailureProbability, Column(s => s.Failed), requests);
            Mean(MeanAttempts, Column(s => s.Attempts), requests);
        }

        if (buckets is { } layout && regression is not null)
        {
            if (system.ResponseLimit is not null)
            {
                Share(OnTimeProbability, Column(s => s.Served - s.EndedLate), served);
            }

            SetPercentiles(metrics, system.ResponseKeys, new(layout, [.. sums.Select(s => s.Responses)], regression));
            if (system.Percentiles.Count > 0)
            {
                SetPercentiles(
                    metrics,
                    system.Percentiles.Select(MetricKey.WaitPercentile),
                    new(layout, [.. sums.Select(s => s.Waits)], regression)
                );
            }
        }

        return metrics;

        void Mean(QueueField field, double[] total, double[] count)
        {
            metrics.Set(field, count.Sum() > 0 ? total.Sum() / count.Sum() : double.NaN);
            if (count.Sum() > 0 && regression?.AroundPositive(regression.Ratio(total, count)) is var (low, high))
            {
                metrics.Bound(field, low, high);
            }
        }

        void Share(QueueField field, double[] part, double[] whole, bool canVary = true)
        {
            metrics.Set(field, whole.Sum() > 0 ? Math.Clamp(part.Sum() / whole.Sum(), 0, 1) : double.NaN);
            if (whole.Sum() > 0 && regression?.AroundShare(regression.Share(part, whole)) is var (low, high))
            {
                // The rule of three, for events that come in clumps about the root of one pass's count.
                double unseen = canVary ? Math.Min(1, 3 / Math.Min(whole.Sum(), Math.Sqrt(whole.Sum() * Passes))) : 0;
                metrics.Bound(field, low >= 1 ? 1 - unseen : low, high <= 0 ? unseen : high);
            }
        }
    }

    private void SetPercentiles(QueueMetrics metrics, IEnumerable<MetricKey> keys, BatchedHistogram times)
    {
        foreach (var key in keys)
        {
            var (value, (low, high)) =
                times.Counts.Sum() > 0
                    ? BatchedHistogram.Percentile(
                        [(1, times)],
                        key.Level!.Value,
                        regression!,
                        spell: 1 / Math.Sqrt(times.Counts.Sum() * Passes)
                    )
                    : (double.NaN, default);
            metrics.Set(key, value);
            metrics.Bound(key, low, high);
        }
    }

    // Each pass is independent, so a percentile's interval lies between two ranks.
    private DrainMetrics Drain()
    {
        var drain = new DrainMetrics();
        var mean = regression!.Ratio(
            [.. batches.Select(batch => batch.DrainTimes.Sum())],
            [.. batches.Select(batch => (double)batch.DrainTimes.Count)]
        );
        drain.Set(DrainMetrics.TimeField, mean.Value, regression.AroundPositive(mean));
        double[] sorted = [.. batches.SelectMany(batch => batch.DrainTimes).Order()];
        foreach (var key in system.ResponseKeys)
        {
            double level = key.Level!.Value;
            double rank = level * sorted.Length;
            double margin = 1.96 * Math.Sqrt(rank * (1 - level)) + 1;

            // Too few passes say nothing of so far a tail.
            bool isSeen = rank + margin <= sorted.Length;
            drain.Set(
                DrainMetrics.FieldOf(key.Percent!.Value),
                isSeen ? At(rank) : double.NaN,
                new(At(rank - margin), At(rank + margin))
            );
        }

        return drain;

        double At(double rank) => sorted[(int)Math.Clamp(Math.Ceiling(rank), 1, sorted.Length) - 1];
    }
}
