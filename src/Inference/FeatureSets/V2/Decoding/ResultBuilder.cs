using Surrogate.Solvers;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>Gives an estimate every field that its system asks for, each with its interval.</summary>
internal readonly struct ResultBuilder(
    QueueEstimate estimate,
    QueueTimes times,
    Calibration calibration,
    double trainedLimit
)
{
    private static readonly MetricKey[] UsualPercentiles = [P50Response, P95Response, P99Response];

    private readonly QueueSystem system = estimate.Approximation.Queue.System;

    public QueueResult Build(double lossLimit)
    {
        int classes = system.Classes.Count;
        var result = ClassOutcomes.ToResult(system, Methods.Surrogate, estimate.Outcomes, lossLimit);
        var keys = system.Percentiles.Count == 0 ? UsualPercentiles : system.ResponseKeys;
        Interval busy = default;
        for (int k = 0; k < classes; k++)
        {
            double service = system.Classes[k].Service.Mean;
            var throughput = Complete(k, result.Classes[k], system.Rates[k], service, keys);
            result
                .Classes[k]
                .Bound(MeanBusy, throughput.Low * service, Math.Min(system.Servers, throughput.High * service));
            busy = new(busy.Low + throughput.Low * service, busy.High + throughput.High * service);
        }

        Complete(
            classes == 1 ? 0 : classes,
            result.Overall,
            system.TotalRate,
            classes == 1 ? system.MeanService : 0,
            keys
        );
        result.Overall.Bound(MeanBusy, busy.Low, Math.Min(system.Servers, busy.High));
        return result;
    }

    // Gives the throughput's interval. A product takes its factors' ends, which errs on the wide side.
    private Interval Complete(int row, QueueMetrics metrics, double rate, double leastResponse, MetricKey[] keys)
    {
        var wait = Bound(row, metrics, MeanWait, CalibratedField.MeanWait);
        var response = Bound(row, metrics, MeanResponse, CalibratedField.MeanResponse, leastResponse);
        var loss = Bound(row, metrics, LossProbability, CalibratedField.LossProbability);
        Bound(row, metrics, WaitProbability, CalibratedField.WaitProbability);
        var throughput = new Interval(rate * (1 - loss.High), rate * (1 - loss.Low));
        var leaving = system.HasPatience ? Leaving(row, metrics, wait) : default;
        metrics.Bound(Throughput, throughput.Low, throughput.High);
        metrics.Bound(MeanInQueue, throughput.Low * wait.Low + leaving.Low, throughput.High * wait.High + leaving.High);
        metrics.Bound(
            MeanInSystem,
            throughput.Low * response.Low + leaving.Low,
            throughput.High * response.High + leaving.High
        );
        metrics.ReliableProbability = ReliableProbability(row, loss);
        SetResponses(row, metrics, keys);
        SetWaits(row, metrics, loss);
        return throughput;
    }

    // A call so close that the loss's interval holds the limit is no dispute, since neither side can know. The chance
    // then comes from that interval, as of a Laplace distribution, and so agrees with the verdict.
    private double ReliableProbability(int row, Interval loss)
    {
        var figure = estimate.Figure(row, CalibratedField.LossProbability);
        if (figure.Resolution == 0 || !(loss.Low < trainedLimit && trainedLimit < loss.High))
        {
            return figure.Resolution == 0 ? 1 : Outputs.Sigmoid(estimate.ReliableLogit(row));
        }

        bool isBelow = figure.Value < trainedLimit;
        double place = (trainedLimit - figure.Value) / ((isBelow ? loss.High : loss.Low) - figure.Value);
        double otherSide = Math.Pow(0.05, place) / 2;
        return isBelow ? 1 - otherSide : otherSide;
    }

    private bool IsOverall(int row) => row == system.Classes.Count;

    private Interval Bound(int row, QueueMetrics metrics, QueueField field, CalibratedField learned, double least = 0)
    {
        var (low, high) = calibration.Around(estimate.Figure(row, learned), learned, IsOverall(row));
        metrics.Bound(field, Math.Max(low, least), high);
        return new(Math.Max(low, least), high);
    }

    // The wait of those who leave is taken to be as uncertain as that of those who stay, and a little more.
    private Interval Leaving(int row, QueueMetrics metrics, Interval wait)
    {
        const double LeastFactor = 1.02;
        var (low, high) = Bound(row, metrics, AbandonProbability, CalibratedField.AbandonProbability);
        double each = metrics.AbandonProbability is > 0 and var share
            ? (IsOverall(row) ? estimate.Outcomes.Sum(o => o.Leaving) : estimate.Outcomes[row].Leaving) / share
            : 0;
        double factor = LeastFactor * Math.Min(10, metrics.MeanWait is > 0 and var mean ? wait.High / mean : 1);
        return new(low * each / factor, high * each * factor);
    }

    private void SetResponses(int row, QueueMetrics metrics, MetricKey[] keys)
    {
        Span<double> levels = stackalloc double[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            levels[i] = keys[i].Percent!.Value / 100;
        }

        Span<LearnedFigure> percentiles = stackalloc LearnedFigure[keys.Length];
        times.ResponsePercentiles(row, levels, percentiles);
        double floor = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            var (key, level, figure) = (keys[i], levels[i], percentiles[i]);
            var (low, high) = calibration.Around(figure, CalibratedFields.Nearest(level), IsOverall(row));
            metrics.Set(key, floor = Math.Max(floor, figure.Value));
            metrics.Bound(key, low, high);
        }

        if (system.ResponseLimit is { } limit)
        {
            var tail = times.ResponsesBeyond(row, limit);
            double late = Math.Clamp(tail.Beyond[0], 0, 1);
            double error = tail.Error[0];
            double spread = Math.Clamp(error / Math.Max(tail.Density[0], 1e-12), 1e-4, 1);
            double halfWidth = calibration.HalfWidth(spread, CalibratedFields.Nearest(1 - late), IsOverall(row));
            double delayed = metrics.WaitProbability!.Value;

            // The error may show as a shift in time, where the tail is steep, or in the share, where it is flat.
            double shift = Math.Exp(
                Math.Min(1, halfWidth) * Math.Min(1, tail.WaitError[0] / Math.Max(error, 1e-30)) + 2e-3 * delayed
            );
            double margin = error * halfWidth / spread + 1e-3 * late * (1 - late) + 2e-6;
            var shifted = times.ResponsesBeyond(row, limit / shift, limit * shift).Beyond;
            metrics.Set(OnTimeProbability, 1 - late);
            metrics.Bound(
                OnTimeProbability,
                Math.Max(0, 1 - Math.Max(late + margin, shifted[0])),
                Math.Min(1, 1 - Math.Min(late - margin, shifted[1]))
            );
        }
    }

    private void SetWaits(int row, QueueMetrics metrics, Interval loss)
    {
        for (int i = 0; i < system.Percentiles.Count; i++)
        {
            var key = MetricKey.WaitPercentile(system.Percentiles[i]);
            double level = key.Level!.Value;
            metrics.Set(key, times.WaitPercentile(row, level, 0, calibration));
            metrics.Bound(
                key,
                times.WaitPercentile(row, level, -1, calibration),
                times.WaitPercentile(row, level, 1, calibration)
            );
        }

        if (system.WaitLimit is { } limit)
        {
            metrics.Set(
                ServiceLevel,
                (1 - metrics.LossProbability!.Value) * (1 - times.WaitBeyond(row, limit, 0, calibration))
            );
            metrics.Bound(
                ServiceLevel,
                Math.Max(0, (1 - loss.High) * (1 - times.WaitBeyond(row, limit, 1, calibration))),
                (1 - loss.Low) * (1 - times.WaitBeyond(row, limit, -1, calibration))
            );
        }
    }
}
