namespace Surrogate.Solvers;

/// <summary>Puts a decomposition's nodes together into a result.</summary>
internal sealed class DecomposedResult(
    Decomposition parts,
    Exactness exactness,
    string method,
    bool hasExactGaps = false
)
{
    private readonly OpenNetwork network = parts.Network;
    private readonly Traffic traffic = parts.Traffic;

    /// <param name="timeOf">Gives a class's time, from its number and its path.</param>
    public OpenNetworkResult Build(Func<int, ClassPath, ClassTime> timeOf)
    {
        var result = new OpenNetworkResult(network, method);
        for (int i = 0; i < network.Nodes.Count; i++)
        {
            SetNode(result.Nodes[i], i);
        }

        ClassPath[] paths = [.. network.Routes.Select((_, k) => new ClassPath(parts, k))];
        ClassTime?[] times = [.. paths.Select((path, k) => path.Completes ? timeOf(k, path) : null)];
        bool percentiles = Array.TrueForAll(times, time => time is null || time.Cdf is not null);
        for (int k = 0; k < paths.Length; k++)
        {
            SetClass(result.Classes[k], paths[k].Route.Rate, paths[k].Throughput, paths[k].Loss, times[k], percentiles);
            if (times[k] is null)
            {
                result.Warn(
                    $"Hardly any request of {network.Describe(k)} completes its route, so it has no response time."
                );
            }
        }

        double throughput = paths.Sum(path => path.Throughput);
        double loss = paths.Sum(path => path.Loss * path.Route.Rate) / network.Rate;
        var all = Mix([
            .. paths
                .Zip(times, (path, time) => (path.Throughput / throughput, time!))
                .Where((_, k) => times[k] is not null),
        ]);
        SetClass(result.Overall, network.Rate, throughput, loss, all, percentiles);
        bool isIndependent = Enumerable.Range(0, paths.Length).All(exactness.IsIndependent);
        string[] fromDistribution =
        [
            .. network.ResponsePercentiles.Select(each => each.Field),
            FieldNames.OnTimeProbability,
        ];
        result.Approximate =
        [
            .. hasExactGaps ? [] : OpenNodeMetrics.ScvFields,
            .. isIndependent ? [] : (string[])[FieldNames.ResponseMoments],
            .. fromDistribution.Where(result.Overall.Has),
        ];
        parts.Warnings.ForEach(result.Warn);
        result.WarnOfUnvisited();
        return result;
    }

    private static ClassTime? Mix((double Share, ClassTime Time)[] classes)
    {
        if (classes.Length <= 1)
        {
            return classes.FirstOrDefault().Time;
        }

        var moments = classes.Aggregate(default(Moments), (sum, one) => sum + one.Share * one.Time.Moments);

        // Slow classes count for more in every figure but the median.
        double Margin(int j) =>
            classes.Sum(one =>
                one.Share * one.Time.Margins![j] * (j == 1 ? 1 : one.Time.Moments.First / moments.First)
            );
        return new(
            moments,
            classes[0].Time.Cdf is null ? null : time => classes.Sum(one => one.Share * one.Time.Cdf!(time))
        )
        {
            Margins = classes[0].Time.Margins?.Select((_, j) => Margin(j)).ToArray(),
        };
    }

    // Beside figures that have intervals, one that is exact says so by an interval of no width.
    private Interval? Certain(double value) => method == Multiscale.Name ? new(value, value) : null;

    private void SetClass(
        OpenClassMetrics metrics,
        double rate,
        double throughput,
        double loss,
        ClassTime? time,
        bool percentiles
    )
    {
        metrics.Set(FieldNames.Throughput, throughput, loss == 0 ? Certain(throughput) : null);
        metrics.Set(FieldNames.LossProbability, loss, loss == 0 ? Certain(loss) : null);
        metrics.SetMoments(time?.Moments);
        if (percentiles)
        {
            metrics.SetPercentiles(network.ResponsePercentiles, time?.Cdf, network.ResponseLimit);
        }

        if (time?.Margins is not { } margins)
        {
            return;
        }

        if (margins[0] > 0 && loss > 0)
        {
            var (low, high) = MultiscaleRange.AroundLoss(loss);
            metrics.Set(FieldNames.LossProbability, loss, new(low, high));
            metrics.Set(FieldNames.Throughput, throughput, new(rate * (1 - high), rate * (1 - low)));
        }

        var known = network.ResponsePercentiles.Select(each => (each.Field, Margin: time.MarginAt(each.Level)));
        foreach (var (field, own) in known.Prepend((FieldNames.MeanResponse, margins[0])))
        {
            if (own > 0 && metrics[field] is { } value)
            {
                metrics.Set(field, value, new(value * Math.Exp(-own), value * Math.Exp(own)));
            }
        }

        // The share on time is as unsure as the percentile nearest to it.
        if (
            metrics.OnTimeProbability is { } share
            && margins[
                share < 0.8 ? 1
                : share < 0.98 ? 2
                : 3
            ]
                is > 0
                    and var margin
        )
        {
            double Within(double factor) => Math.Clamp(time.Cdf!(network.ResponseLimit!.Value * factor), 0, 1);
            metrics.Set(FieldNames.OnTimeProbability, share, new(Within(Math.Exp(-margin)), Within(Math.Exp(margin))));
        }
    }

    private void SetNode(OpenNodeMetrics metrics, int i)
    {
        double rate = traffic.Rate(i);
        double arrivals = traffic.ArrivalRate(i);
        double wait = 0;
        double lost = 0;
        Moments visit = default;
        foreach (int k in network.Visitors[i])
        {
            wait += traffic.Share(k, i) * parts.Waits[k][i].Moments.First;
            visit += traffic.Share(k, i) * parts.Visit(k, i);
            lost += traffic.Tried[k][i] * traffic.Loss[k][i];
        }

        metrics.Set(FieldNames.ArrivalRate, arrivals);
        metrics.Set(OpenNodeMetrics.ArrivalScvField, rate > 0 ? Math.Max(0, parts.ArrivalScv[i]) : double.NaN);
        metrics.Set(OpenNodeMetrics.DepartureScvField, rate > 0 ? Math.Max(0, parts.DepartureScv[i]) : double.NaN);
        double utilization = network.Nodes[i].Servers is null ? 0 : traffic.Utilization(i);
        metrics.Set(FieldNames.Utilization, utilization, network.Shielded[i] ? null : Certain(utilization));
        Interval? AroundWait(double added, double factor) =>
            parts.WaitMargins[i] is { } margin && method != Methods.Exact
                ? new(factor * (added + Math.Max(0, wait - margin)), factor * (added + wait + margin))
                : null;
        metrics.Set(FieldNames.MeanWait, rate > 0 ? wait : double.NaN, AroundWait(0, 1));
        metrics.SetMoments(rate > 0 ? visit : null);
        metrics.Set(FieldNames.MeanResponse, metrics.MeanResponse ?? double.NaN, AroundWait(visit.First - wait, 1));
        metrics.Set(FieldNames.MeanInSystem, rate * visit.First, AroundWait(visit.First - wait, rate));
        metrics.Set(FieldNames.LossProbability, lost > 0 ? lost / arrivals : 0);
    }
}
