namespace Surrogate.Solvers;

/// <summary>Gives a simulated queue's means their intervals, and adds its percentiles.</summary>
internal sealed class QueueIntervals(QueueModel model, Experiment<QueueTally> experiment, BatchRegression regression)
{
    private const double CongestedShare = 0.2;

    private readonly QueueSystem system = model.System;
    private readonly Dictionary<BatchedHistogram, SimulatedResponse> responses = [];
    private readonly Dictionary<BatchedHistogram, BatchedHistogram> waits = [];

    /// <summary>Takes a class's histogram, before any figures that rest on it.</summary>
    public void Add(int k, BatchedHistogram times)
    {
        if (model.WaitBuckets is { } buckets)
        {
            waits[times] = new(buckets, [.. experiment.Batches.Select(tally => tally.Waits[k])], regression);
        }

        if (model.CountsWaits)
        {
            responses[times] = new(times, system.Classes[k].Service);
        }
    }

    public void Complete(QueueMetrics metrics, SimulatedFigures figures)
    {
        // The rule of three, for events that may come in clumps as long as the system's memory.
        double unseen = Math.Min(
            1,
            3 * Math.Max(experiment.Settling.Memory, system.TotalRate / figures.Rate) / experiment.Customers
        );
        var loss = Widen(regression.AroundShare(figures.Loss), figures.CanLose || figures.Loss.Value == 1 ? unseen : 0);
        metrics.Bound(QueueField.LossProbability, loss.Low, loss.High);
        metrics.Bound(QueueField.Throughput, figures.Rate * (1 - loss.High), figures.Rate * (1 - loss.Low));
        BoundShare(QueueField.AbandonProbability, figures.Abandon, figures.CanLeave);
        BoundShare(
            QueueField.ServiceLevel,
            (1 - figures.Loss) * (1 - figures.StartsLate),
            figures.CanLose || figures.CanWait
        );
        BoundShare(QueueField.OnTimeProbability, 1 - figures.EndsLate, canVary: true);
        if (metrics.MeanResponse is not { } response)
        {
            if (figures.CanLeave)
            {
                var (low, high) = regression.AroundPositive(figures.Leaving);
                metrics.Bound(QueueField.MeanInQueue, low, high);
                metrics.Bound(QueueField.MeanInSystem, low, high);
            }

            Array.ForEach([.. system.ResponseKeys, .. system.AskedKeys], key => metrics.Set(key, double.NaN));
            return;
        }

        var delayed = Widen(regression.AroundShare(figures.WaitProbability), figures.CanWait ? unseen : 0);
        metrics.Bound(QueueField.WaitProbability, delayed.Low, delayed.High);
        double unseenWait = figures.Wait.Value == 0 ? delayed.High * system.MeanService / Math.Sqrt(system.Servers) : 0;
        double unseenLoss = figures.Loss.Value == 0 ? loss.High : 0;
        var wait = regression.AroundPositive(figures.Wait);
        metrics.Bound(QueueField.MeanWait, wait.Low, wait.High + unseenWait);

        // The error of the response, with the lean of the wait's interval.
        double margin = regression.Margin(figures.Wait + figures.Service);
        double waitMargin = regression.Margin(figures.Wait);
        var (down, up) =
            waitMargin > 0
                ? ((figures.Wait.Value - wait.Low) / waitMargin, (wait.High - figures.Wait.Value) / waitMargin)
                : (1, 1);
        metrics.Bound(
            QueueField.MeanResponse,
            Math.Max(0, response - margin * down),
            response + margin * up + unseenWait
        );
        Around(QueueField.MeanInQueue, figures.Wait, figures.Leaving, unseenWait, double.MaxValue);
        Around(QueueField.MeanInSystem, figures.Wait + figures.Service, figures.Leaving, unseenWait, double.MaxValue);
        Around(QueueField.MeanBusy, figures.Service, 0, 0, (double)system.Servers * system.Fleet.Replicas);
        bool sawFewWaits = figures.CanWait && figures.WaitProbability.Value < 10 * unseen;
        SetPercentiles(metrics, figures, sawFewWaits ? unseen : 0);

        void BoundShare(QueueField field, Estimate share, bool canVary)
        {
            var (low, high) = Widen(regression.AroundShare(share), canVary ? unseen : 0);
            metrics.Bound(field, low, high);
        }

        void Around(QueueField field, Estimate time, Estimate others, double unseenTime, double most)
        {
            var (low, high) = regression.AroundPositive(figures.Throughput * time + others);
            metrics.Bound(field, low * (1 - unseenLoss), Math.Min(most, high + figures.Rate * unseenTime));
        }

        static Interval Widen(Interval share, double unseen) =>
            share.High <= 0 ? new(0, unseen)
            : share.Low >= 1 ? new(1 - unseen, 1)
            : new(Math.Max(0, share.Low), Math.Min(1, share.High));
    }

    private void SetPercentiles(QueueMetrics metrics, SimulatedFigures figures, double unseen)
    {
        // Where few wait at all, a spell of congestion is brief and mild.
        double spell = experiment.Spell * Math.Min(1, figures.WaitProbability.Value / CongestedShare);
        if (model.CountsWaits)
        {
            var parts = figures.Times.Select(part => (part.Share, responses[part.Times])).ToArray();
            Set(system.ResponseKeys, level => SimulatedResponse.Percentile(parts, level, regression, unseen, spell));
            Set(system.Percentiles.Select(MetricKey.WaitPercentile), OfHistograms);
        }
        else
        {
            Set(system.ResponseKeys, OfHistograms);
            Set(
                system.Percentiles.Select(MetricKey.WaitPercentile),
                level =>
                    BatchedHistogram.Percentile(
                        [.. figures.Times.Select(p => (p.Share, waits[p.Times]))],
                        level,
                        regression,
                        spell
                    )
            );
        }

        (double, Interval) OfHistograms(double level) =>
            BatchedHistogram.Percentile(figures.Times, level, regression, spell);

        void Set(IEnumerable<MetricKey> rising, Func<double, (double Value, Interval Interval)> find)
        {
            double floor = 0;
            foreach (var key in rising)
            {
                var (value, interval) = find(key.Level!.Value);
                metrics.Set(key, floor = Math.Max(floor, value));
                metrics.Bound(key, interval.Low, interval.High);
            }
        }
    }
}
