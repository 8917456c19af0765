using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>How much of what the replicas can sustain a system's traffic takes, and which limit sets that.</summary>
internal sealed class LlmCapacity
{
    private const int SaturatedRequests = 1 << 14;

    // Below this, the bound's own error cannot make a system unstable, and a run would cost more than the answer.
    private const double LightLoad = 0.25;

    private readonly LlmSystem system;

    public LlmCapacity(LlmSystem system, LlmTraffic traffic)
    {
        this.system = system;
        Traffic = traffic;
        var stages = traffic.Stages;
        var costs = stages.Select((stage, p) => Cost(traffic.Groups(p), stage.Rate / stage.Replicas)).ToArray();
        Loads = [.. stages.Select((stage, p) => stage.Rate * costs[p].Time / stage.Replicas)];
        Load =
            stages.Select((stage, p) => Loads[p] * stage.Replicas * stage.Length).Sum()
            / stages.Sum(stage => stage.Replicas * stage.Length);
        Limit = costs[Array.IndexOf(Loads, Loads.Max())].Limit;
    }

    public LlmTraffic Traffic { get; }

    /// <summary>Each stage's rate over the highest that its replicas can sustain.</summary>
    public double[] Loads { get; }

    /// <summary>The same over all stages.</summary>
    public double Load { get; }

    /// <summary>The field that caps the rate; null where only the engine's speed does.</summary>
    public string? Limit { get; }

    /// <summary>The highest rate of a steady traffic; null with periods, or where nothing caps it.</summary>
    public double? MaxRate => system.Periods.Count == 0 && Load > 0 ? Traffic.Rate / Load : null;

    public bool IsStable =>
        Load < 1
        || (system.Periods.Count > 0 && !system.Repeat)
        || (system.Buffer is not null && (system.MaxBatch ?? system.MaxCachedTokens) is not null);

    /// <exception cref="InputException">The parts of the system do not fit together.</exception>
    public static LlmCapacity Of(LlmSystem system) => new(system, new(system));

    /// <exception cref="InputException">The requests pile up for ever.</exception>
    public LlmCapacity RequireStable()
    {
        if (IsStable)
        {
            return this;
        }

        string cause = Limit is null ? "the engine's speed allows" : $"{Limit} allows";
        string remedy =
            system.Periods.Count > 0
                ? "Use more replicas"
                : $"Use at least {Show(Math.Floor(Load * system.Replicas) + 1)} replicas";
        throw new InputException(
            "",
            $"the service is unstable: its rate is {Show(Math.Round(Load, 3))} times the most that {cause}. "
                + $"{remedy}, or lower the rate"
        )
        {
            IsInstability = true,
        };
    }

    // The time that a saturated replica spends on a request: its own work, and its share of the steps.
    private (double Time, string? Limit) Cost(RequestGroup[] groups, double rate)
    {
        if (groups.Length == 0)
        {
            return (0, null);
        }

        if (groups.Mean(each => each.Prompt.Mean + each.Output.Mean) is var size && size > system.MaxCachedTokens)
        {
            throw new InputException(
                LlmSystem.MaxCachedTokensField,
                $"{system.MaxCachedTokens} does not hold a request of the mean size, {Show(size)} tokens; raise it"
            );
        }

        var engine = system.Engine;
        (double Steps, string? Limit)[] bounds =
        [
            (0, null),
            (groups.Mean(each => each.Output.Mean) / system.MaxBatch ?? 0, LlmSystem.MaxBatchField),
            (
                groups.Mean(each => each.Prompt.Mean * each.Output.Mean + each.Output.SecondMoment)
                    / system.MaxCachedTokens
                    ?? 0,
                LlmSystem.MaxCachedTokensField
            ),
            ((size - 1) / system.MaxStepTokens ?? 0, LlmSystem.MaxStepTokensField),
        ];
        var (steps, limit) = bounds.MaxBy(bound => bound.Steps);
        double time = groups.Mean(each => engine.PromptWork(each) + engine.DecodingWork(each)) + engine.Step * steps;
        bool isExact = system.MaxCachedTokens is null && system.MaxStepTokens is null;
        return (isExact || rate * time < LightLoad ? time : time * Waste(groups, limit), limit);
    }

    // Requests do not fill a cache or a step exactly. This is a saturated run's time over the bound on the same draws.
    private double Waste(RequestGroup[] groups, string? limit)
    {
        var engine = system.Engine;
        var clock = new SaturatedRun();
        var fleet = new ReplicaFleet(system with { Buffer = null, Balancer = default }, 1, new(1), clock);
        var draws = new LengthDraws([.. groups.Select(group => (group.Rate, group.Lengths))], new(1));
        double[] bounds = new double[SaturatedRequests];
        for (int i = 0; i < bounds.Length; i++)
        {
            var (prompt, output) = draws.Next();
            double steps = limit switch
            {
                LlmSystem.MaxBatchField => (double)output / system.MaxBatch!.Value,
                LlmSystem.MaxCachedTokensField => output * ((double)prompt + output) / system.MaxCachedTokens!.Value,
                _ => (prompt + output - 1.0) / system.MaxStepTokens!.Value,
            };
            bounds[i] = engine.PromptWork(prompt) + (output - 1) * engine.TokenWork(prompt, output);
            bounds[i] += engine.Step * steps;
            fleet.Arrive(
                new()
                {
                    Prompt = prompt,
                    Output = output,
                    Cell = i,
                }
            );
        }

        fleet.Drain();

        // The run is saturated between two prompts that had to wait, well after it has filled.
        var (first, last) = (clock.Starts.Count / 4, clock.Starts.Count - 1);
        double bound = bounds[clock.Starts[first].Index..clock.Starts[last].Index].Sum();
        double time = clock.Starts[last].Time - clock.Starts[first].Time;
        bool isSaturated = clock.MostInBatch < SaturatedRequests / 8 && bound > 0;
        return isSaturated && time > 0 ? time / bound : 1;
    }

    private sealed class SaturatedRun : IRequestObserver
    {
        private int finished;

        public List<(int Index, double Time)> Starts { get; } = [];

        public int MostInBatch { get; private set; }

        public void Started(in LlmRequest request, double now)
        {
            Starts.Add((request.Cell, now));
            MostInBatch = Math.Max(MostInBatch, Starts.Count - finished);
        }

        public void Finished(in LlmRequest request, double now) => finished++;

        public void Lost(in LlmRequest request, bool isTooLarge) { }
    }
}
