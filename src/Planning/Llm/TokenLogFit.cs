using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>A replay beside the fitted system at one count of replicas. The second is null if it is unstable.</summary>
internal sealed record ReplayComparison(int Replicas, LlmResult Replay, LlmResult? Fitted)
{
    /// <summary>The logarithm of the factor between the two; null where either lacks the figure.</summary>
    public double? Error(string field) =>
        Fitted?.Overall[field] / Replay.Overall[field] is { } ratio ? Math.Abs(Math.Log(ratio)) : null;
}

/// <summary>Fits the traffic of a service to a log with token counts.</summary>
internal sealed class TokenLogFit(TokenLog log, SimulationOptions simulation, CancellationToken token)
{
    /// <summary>The figures in which a fit is compared with its replay.</summary>
    public static readonly string[] Compared =
    [
        .. LlmMetrics.Times.SelectMany(time => new[] { "mean" + time, "p95" + time }),
    ];

    private const int FewestInBand = 50;

    // The share of the variance of the answers' logarithms that bands of prompts must explain.
    private const double LeastLink = 0.01;

    // The prompts are cut into bands at these shares. The longest bring the most work, so their bands are narrower.
    private static readonly double[] Cuts = [0.2, 0.4, 0.6, 0.8, 0.95];

    // A fit is compared with its replay where the replicas are this far from saturation.
    private static readonly double[] Loads = [0.6, 0.35, 0.15];

    /// <summary>A part for each band of prompts, or one for all where the answers do not depend on them.</summary>
    public static TokenLengths[] Lengths((int Prompt, int Output)[] requests)
    {
        int[] prompts = [.. requests.Select(request => request.Prompt).Order()];
        List<int> edges = [];
        foreach (int edge in Cuts.Select(share => prompts[(int)(share * prompts.Length)]))
        {
            int below = prompts.Count(prompt => prompt <= edge && prompt > edges.LastOrDefault());
            if (below >= FewestInBand && prompts.Count(prompt => prompt > edge) >= FewestInBand)
            {
                edges.Add(edge);
            }
        }

        var bands = requests
            .GroupBy(request => edges.Count(edge => request.Prompt > edge))
            .OrderBy(band => band.Key)
            .ToArray();
        double mean = requests.Average(request => Math.Log(request.Output));
        double variance = requests.Sum(request => Math.Pow(Math.Log(request.Output) - mean, 2));
        double explained = bands.Sum(band =>
            band.Count() * Math.Pow(band.Average(request => Math.Log(request.Output)) - mean, 2)
        );
        bool isLinked =
            variance > 1e-9 && explained > variance * Math.Max(LeastLink, 3.0 * bands.Length / requests.Length);
        TokenLengths Part(IEnumerable<(int Prompt, int Output)> own) =>
            new(
                MeasuredShape.Of([.. own.Select(request => (double)request.Prompt)]),
                MeasuredShape.Of([.. own.Select(request => (double)request.Output)]),
                (double)own.Count() / requests.Length
            );
        return isLinked ? [.. bands.Select(Part)] : [Part(requests)];
    }

    /// <summary>The fleet with the log's traffic, and how that compares with a replay.</summary>
    /// <exception cref="InputException">The log has no rate.</exception>
    public (LlmSystem System, ReplayComparison[] Comparisons) Fit(LlmSystem fleet)
    {
        var system = log.Describe(fleet, Lengths);
        system = system with
        {
            Classes =
            [
                .. system.Classes.Select(own => new LlmClass(own.Name, Round(own.Rate!.Value), own.Lengths)
                {
                    Priority = own.Priority,
                }),
            ],
        };
        double needed = LlmCapacity.Of(system).Load * system.Replicas;
        int[] counts = [.. Loads.Select(load => (int)Math.Clamp(Math.Ceiling(needed / load), 1, Limits.Replicas))];
        counts = [.. counts.Select((count, i) => Math.Min(Limits.Replicas, Math.Max(count, counts[0] + i))).Distinct()];
        var replays = Array.ConvertAll(
            counts,
            count => LlmReplay.Run(log, system with { Replicas = count }, 1, simulation.Seed, token)
        );

        // A burst hurts by the work that it brings at once, and by the requests that it keeps in the batch together.
        var engine = fleet.Engine;
        double Work(int prompt, int output) =>
            engine.PromptWork(prompt) + (output - 1) * engine.TokenWork(prompt, output);
        return new[] { ArrivalsFor(Work), ArrivalsFor((prompt, output) => Work(prompt, output) + output * engine.Step) }
            .Select(arrivals => system with { Arrivals = arrivals })
            .Select(fitted =>
                (System: fitted, Rows: counts.Zip(replays, (count, replay) => Compare(fitted, count, replay)).ToArray())
            )
            .MinBy(fit => fit.Rows.Sum(row => Compared.Sum(field => row.Error(field) ?? 1)));
    }

    private ReplayComparison Compare(LlmSystem fitted, int count, LlmResult replay)
    {
        var system = fitted with { Replicas = count };
        var run = simulation with
        {
            Customers = Math.Clamp(10L * log.Complete.Length, 1 << 17, 1 << 20),
            Progress = null,
        };
        return new(count, replay, LlmCapacity.Of(system).IsStable ? LlmSimulator.Simulate(system, run, token) : null);
    }

    // The arrivals that make a queue with these services behave as the log's do.
    private Arrivals ArrivalsFor(Func<int, int, double> service)
    {
        long[] arrivals = Array.ConvertAll(log.Complete, i => log.Requests.Arrivals[i]);
        long[] services = Array.ConvertAll(
            log.Complete,
            i => 1 + (long)(service(log[i].Prompt, log[i].Output) * RequestLog.PerSecond)
        );
        var requests = new RequestLog(arrivals, services, new byte[arrivals.Length], [new(null, 0)]);
        return new LogFitter(new(0), simulation, token).FitArrivals(requests);
    }
}
