namespace Surrogate.Solvers;

/// <summary>One independent run: it draws the requests, feeds them to a fleet, and counts them in a tally.</summary>
internal sealed class LlmRun : IReplication<EventTally>, IRequestObserver
{
    private readonly LlmTallies places;
    private readonly Stage[] stages;
    private readonly int[] ranks;
    private readonly VaryingArrivals arrivals;
    private readonly ReplicaFleet fleet;
    private readonly LengthDraws[] draws;
    private EventTally tally = null!;

    public LlmRun(LlmTallies places, ulong seed)
    {
        this.places = places;
        var random = new ScalarRandom(seed);
        var traffic = places.Capacity.Traffic;
        stages = traffic.Stages;
        ranks = [.. traffic.Queue.Ranks];
        arrivals = new(traffic.Queue, random);
        fleet = new(places.System, stages.Max(stage => stage.Replicas), random, this);
        var known = new Dictionary<IReadOnlyList<TokenLengths>, LengthDraws>();
        draws = new LengthDraws[stages.Length * ranks.Length];
        for (int cell = 0; cell < draws.Length; cell++)
        {
            var lengths = traffic.Lengths(cell / ranks.Length, cell % ranks.Length);
            draws[cell] = known[lengths] =
                known.GetValueOrDefault(lengths) ?? new([.. lengths.Select(part => (part.Share, part))], random);
        }

        arrivals.SetRates(0, stages[0].Rates);
    }

    public int Present => fleet.Present;

    /// <summary>Goes on in a steady state.</summary>
    public double Advance(int customers, EventTally tally)
    {
        this.tally = tally;
        double congestion = 0;
        double now = 0;
        for (int i = 0; i < customers; i++)
        {
            now = Arrive(0, now);
            congestion += fleet.Present;
        }

        arrivals.Rebase(now);
        places.RecordTime(tally, 0, now, customers);
        return congestion;
    }

    /// <summary>Goes once through all the periods.</summary>
    public void Pass(EventTally tally, CancellationToken cancellation)
    {
        this.tally = tally;
        for (int p = 0; p < stages.Length; p++)
        {
            double now = 0;
            arrivals.SetRates(0, stages[p].Rates);
            fleet.Use(stages[p].Replicas);
            while (arrivals.Next < stages[p].Length)
            {
                cancellation.ThrowIfCancellationRequested();
                now = Arrive(p, now);
            }

            fleet.Wait(stages[p].Length - now);
            arrivals.SetRates(stages[p].Length, null);
            places.RecordTime(tally, p, stages[p].Length, 0);
        }

        if (!places.System.Repeat)
        {
            fleet.Drain();
            arrivals.Skip();
        }
    }

    public void Finished(in LlmRequest request, double now) => places.RecordServed(tally, request, now);

    public void Lost(in LlmRequest request, bool isTooLarge) => places.RecordLost(tally, request, isTooLarge);

    // Gives the time of the arrival.
    private double Arrive(int stage, double now)
    {
        double next = arrivals.Next;
        fleet.Wait(next - now);
        int k = arrivals.Take();
        int cell = stage * ranks.Length + k;
        var (prompt, output) = draws[cell].Next();
        places.RecordSurprise(tally, draws[cell].Surprise);
        fleet.Arrive(
            new()
            {
                Prompt = prompt,
                Output = output,
                Rank = ranks[k],
                Cell = cell,
            }
        );
        return next;
    }
}

/// <summary>A service with no periods, for <see cref="Experiment{TTally}"/>.</summary>
internal sealed class SteadyModel(LlmTallies places) : ISimulationModel<EventTally>
{
    public double Cost => 4 * LlmSimulator.RequestCost;

    public string Precise => "every mean response and first token";

    public double Memory
    {
        get
        {
            var system = places.System;
            var traffic = places.Capacity.Traffic;
            var groups = traffic.Groups();
            double load = places.Capacity.Load;
            double work = Math.Min(LlmUncertainty.WorkOf(system.Engine, groups, system.Replicas), 0.99);
            double output = groups.Mean(each => each.Output.Mean);
            double squares = groups.Mean(each => each.Output.SecondMoment);

            // The batch turns over in about one long answer, and more slowly as its requests slow each other.
            double present = traffic.Rate * system.Engine.Step * squares / output / (1 - work) / (1 - work);
            double turnover = Math.Min(
                present,
                system.Replicas * squares / output / output * system.MaxBatch ?? present
            );
            double variance = traffic.Queue.Streams.Max(stream => stream.Arrivals.Dispersion);
            variance += squares / output / output - 1;
            double line = KnownMemory.OfQueue(load, variance, 1, system.Buffer + system.MaxBatch);
            double filling = load > 1 ? system.Buffer * Math.Min(load / (load - 1), system.Buffer ?? 0) ?? 0 : 0;
            return Math.Max(1, Math.Max(turnover, system.Replicas * Math.Max(line, filling / 4)));
        }
    }

    public EventTally NewTally() => places.Layout.NewTally();

    public IReplication<EventTally> Start(ulong seed) => new LlmRun(places, seed);
}
