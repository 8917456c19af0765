namespace Surrogate.Planning;

/// <summary>
/// The textbook's answer, for comparison: Poisson arrivals, exponential service, one unlimited queue in order of
/// arrival, and nobody leaves. Every class has the same wait, and its own mean service. It has no answer for replicas
/// or a shared speed.
/// </summary>
internal static class ErlangC
{
    /// <summary>Null where the formula meets the targets at no count.</summary>
    public static int? FewestServers(QueueSystem system, IReadOnlyList<Target> targets)
    {
        double offered = system.Offered();
        return offered >= Limits.Servers - 1 || system.Fleet.HasReplicasOrSpeed()
            ? null
            : new FewestSearch(
                new((int)offered + 1, offered, Uneven: false),
                TrialCache.Over(servers => Solve(system.WithServers(servers)), targets),
                targets
            ).Run();
    }

    /// <summary>Null where the formula meets the targets at no load, or at every load.</summary>
    public static double? MostLoad(QueueSystem system, IReadOnlyList<Target> targets)
    {
        double met = 0;
        double missed = 1 / system.Load;
        for (int step = 0; step < 30; step++)
        {
            double middle = (met + missed) / 2;
            var result = Solve(system.WithRatesTimes(middle));

            // A floor that a light load misses is no reason to go lighter still.
            bool holds = result is not null && targets.All(target => target.IsMetBy(result) || target.WantsLoad);
            (met, missed) = holds ? (middle, missed) : (met, middle);
        }

        return met > 0 && new Trial(Solve(system.WithRatesTimes(met)), targets).Meets ? met : null;
    }

    /// <summary>Null where the servers are too few for all the work.</summary>
    public static QueueResult? Solve(QueueSystem system)
    {
        if (system.Load >= 1 - 1e-12 || system.Fleet.HasReplicasOrSpeed())
        {
            return null;
        }

        double delayed = 1 / (1 + (1 - system.Load) * Math.Exp(BirthDeath.LogIdleWeight(system)));
        double delay = system.MeanService / (system.Servers * (1 - system.Load));
        var outcomes = new ClassOutcome[system.Classes.Count];
        Array.Fill(outcomes, new(0, delayed, delayed * delay));
        var result = ClassOutcomes.ToResult(system, Methods.Exact, outcomes, MethodOptions.DefaultLossLimit);
        for (int k = 0; k < outcomes.Length; k++)
        {
            Complete(result.Classes[k], time => Within(time, system.Classes[k].Service.Mean));
        }

        Complete(
            result.Overall,
            time =>
                system.Classes.Select((c, k) => system.Rates[k] * Within(time, c.Service.Mean)).Sum() / system.TotalRate
        );
        return result;

        double Within(double time, double service)
        {
            double own = Math.Exp(-time / service);
            double both =
                Math.Abs(service - delay) < 1e-7 * service
                    ? own * (1 + time / service)
                    : (service * own - delay * Math.Exp(-time / delay)) / (service - delay);
            return 1 - double.Lerp(own, both, delayed);
        }

        void Complete(QueueMetrics metrics, Func<double, double> cdf)
        {
            foreach (var (field, level) in QueueFields.Percentiles)
            {
                metrics.Set(field, Roots.Quantile(cdf, level, metrics.MeanResponse.GetValueOrDefault()));
            }

            foreach (var key in system.AskedKeys)
            {
                double level = key.Level.GetValueOrDefault();
                metrics.Set(
                    key,
                    key.IsWaitPercentile
                        ? delay * Math.Max(0, Math.Log(delayed / (1 - level)))
                        : Roots.Quantile(cdf, level, metrics.MeanResponse.GetValueOrDefault())
                );
            }

            metrics.Set(QueueField.AbandonProbability, 0);
            metrics.Set(QueueField.ServiceLevel, 1 - delayed * Math.Exp(-system.WaitLimit.GetValueOrDefault() / delay));
            metrics.Set(QueueField.OnTimeProbability, cdf(system.ResponseLimit.GetValueOrDefault()));
        }
    }
}
