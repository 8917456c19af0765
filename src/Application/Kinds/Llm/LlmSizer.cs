using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>Answers <c>size</c> for a language model's service, from its file or from a log.</summary>
internal sealed class LlmSizer
{
    private readonly SizeRequest request;
    private readonly LoadedLlmTrace? trace;
    private readonly LlmSystem system;
    private readonly TimeScale scale;
    private readonly string? name;
    private readonly LlmPlanner planner;
    private readonly CancellationToken token;

    public LlmSizer(LoadedSystem loaded, SizeRequest request, CancellationToken token)
    {
        this.request = request;
        this.token = token;
        trace = loaded as LoadedLlmTrace;
        scale = loaded.Scale;
        system = trace?.System ?? ((LoadedLlm)loaded).System;
        name = system.Name;
        RefuseOtherOptions();
        int Left(int replicas) => request.FindsLoad ? request.Judged(new() { Replicas = replicas }).Replicas : replicas;
        system = system with
        {
            Name = null,
            Replicas = Left(system.Replicas),
            Periods =
            [
                .. system.Periods.Select(period =>
                    period with
                    {
                        Replicas = period.Replicas is { } own ? Left(own) : null,
                    }
                ),
            ],
        };
        PathTarget[] targets = [.. request.Targets.Select(text => text.ResolveByPath(scale))];
        planner = new(system, trace?.Log, targets, request.OptionsIn(scale.Unit), token);
        var sample = planner.At((int)Math.Min(Limits.Replicas, 2L * planner.Saturated()));
        LlmCapacity.Of(sample.System).RequireStable();
        var first = (LlmResult)sample.Estimate(token)!;
        Array.ForEach(targets, target => target.RequireIn(first.Periods is [var period, ..] ? period : first));
    }

    public Answer Answer() => request.FindsLoad ? MostLoad() : FewestReplicas();

    private void RefuseOtherOptions()
    {
        string? stray =
            request.Shrinkage is not null ? "--shrinkage"
            : request.Confidence is not null ? SizeRequest.ConfidenceOption
            : request.Options.LossLimit != MethodOptions.DefaultLossLimit ? "--loss-limit"
            : null;
        if (stray is not null)
        {
            throw new InputException(stray, "it is for a queue, and means nothing for kind llm; leave it out");
        }

        if (request.IsConstant && system.Periods.Count == 0)
        {
            throw new InputException("--constant", "the system has no periods; leave it out");
        }
    }

    private LlmLoadAnswer MostLoad()
    {
        var (factor, bounds, loaded, result) = planner.MostLoad();
        var shown = Wrap(loaded, result);
        if (system.Uncertainty is not null)
        {
            result.Warn(
                "The load factor takes the fitted engine as exact. The figures' intervals also hold the fit's "
                    + "uncertainty, so a target that lies within one may be missed at this load."
            );
        }

        return new(name, request, planner.Targets, (factor, bounds), loaded.System, shown, scale.Unit);
    }

    private LlmReplicasAnswer FewestReplicas()
    {
        var found = planner.FewestReplicas();
        var chosen = planner.At(found.Count);
        int[] counts = [.. system.Periods.Select(_ => found.Count)];
        var trial = found.Chosen;
        bool byPeriod = counts.Length > 0 && !request.IsConstant;
        if (byPeriod)
        {
            (counts, trial) = planner.FewestByPeriod(trial, found.Count);
            chosen = planner.At(counts, counts.Max());
        }

        var outage = request.Outage;
        var range = byPeriod ? null : planner.Range(found.Count);
        double Needed(double count) => double.IsFinite(count) ? outage.Needed((int)count) : count;
        var normal = planner.At(Array.ConvertAll(counts, outage.Needed), outage.Needed(chosen.System.Replicas));
        var judged = Wrap(chosen, trial.Result!);
        return new(name, request, planner.Targets, found, trial, scale.Unit)
        {
            System = normal.System,
            Sized = request.HasOutage ? Wrap(normal, normal.Estimate(token)!) : judged,
            Outage = request.HasOutage ? judged : null,
            Range = range is var (low, high) ? new(Needed(low), Needed(high)) : null,
            IsByPeriod = byPeriod,
            Cause = CauseOfMiss(found),
        };
    }

    // What keeps one replica fewer from doing.
    private string? CauseOfMiss(CountSizing found) =>
        found.OneFewer switch
        {
            null => null,
            { Result: LlmResult result } => result
                .Periods.Prepend(result)
                .Select(part => part.BindingLimit)
                .OfType<string>()
                .FirstOrDefault()
                ?? "engine",
            _ => LlmCapacity.Of(planner.At(found.Count - 1).System).Limit ?? "engine",
        };

    private LlmAnswer Wrap(LlmCandidate candidate, SystemResult plain)
    {
        var result = candidate.WithFitErrors(plain, token);
        scale.Warnings.ToList().ForEach(result.Warn);
        if (
            result.Overall.LossProbability is > 0.01 and var loss
            && planner.Targets.All(target => target.Field != FieldNames.LossProbability)
        )
        {
            result.Warn(
                $"{Figures.Share(loss)} of the requests are lost, and no target limits that; "
                    + "add one such as lossProbability<0.01."
            );
        }

        return trace?.Wrap(result) ?? new(candidate.System, result, scale.Unit);
    }
}
