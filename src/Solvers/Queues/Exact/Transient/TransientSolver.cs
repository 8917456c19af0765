using MathNet.Numerics.Integration;

namespace Surrogate.Solvers;

/// <summary>Solves a queue's periods exactly: the means, and the service level. It gives no percentiles.</summary>
internal sealed class TransientSolver
{
    public const string Name = "forward-equations";
    public const Traits Supported = Traits.Periods | Traits.Patience | Traits.JoinList | Traits.Questions;

    private const int NodesPerPanel = 8;

    private readonly QueueSystem system;
    private readonly Stage[] stages;
    private readonly ForwardEquations equations;
    private readonly double meanService;
    private StateGrid queue = new();
    private int servers;

    private TransientSolver(QueueSystem system, Work work)
    {
        this.system = system;
        stages = system.Timeline.Stages;
        meanService = stages[0].Services[0].Mean;
        equations = new(system, meanService, work);
        servers = stages[0].Servers;
        queue.Add(0, 0, 1);
    }

    /// <summary>Why it does not apply, as a clause; null if it does.</summary>
    public static string? Obstacle(QueueSystem system) =>
        system.FindUnsupported(Supported) is var (field, problem) ? $"{field} {problem}, which it does not model"
        : system
            is {
                Periods.Count: > 0,
                Arrivals.IsPoisson: true,
                Classes: [{ Patience: null or { IsExponential: true } }]
            }
        && system.Timeline.Stages.All(stage =>
            stage is { Replicas: 1, Services: [{ IsExponential: true } service] }
            && service.Mean == system.Timeline.Stages[0].Services[0].Mean
        )
            ? null
        : "it needs periods, and one Poisson class whose patience is exponential and whose service is "
            + "one exponential throughout";

    /// <summary>About how long one pass takes, by the same count as <see cref="Work"/> keeps.</summary>
    public static double Seconds(QueueSystem system) =>
        system.Timeline.Stages.Sum(stage =>
        {
            double service = stage.Services[0].Mean;
            double jumps =
                stage.Length
                * (stage.Rate + stage.Servers / service + 400 / (system.Classes[0].Patience?.Mean ?? double.MaxValue));
            return 3e-9 * jumps * (400 + 20 * Math.Sqrt(stage.Rate * service));
        }) * (system.Repeat ? 4 : 1);

    public static QueueResult Solve(QueueSystem system, SolveOptions options, CancellationToken cancellation)
    {
        string? obstacle = Obstacle(system);
        double seconds = obstacle is null ? Seconds(system) : 0;
        obstacle ??=
            seconds > SolveCost.MostSeconds ? $"it would take about {Require.Show(Math.Round(seconds))} s" : null;
        if (obstacle is not null)
        {
            throw new InputException("", $"no exact method applies. For {Name}, {obstacle}. Use simulate");
        }

        var work = new Work(seconds, 2 * SolveCost.MostSeconds, options, cancellation);
        var result = new TimelineFigures(
            system,
            [new TransientSolver(system, work).Run()],
            null,
            options.LossLimit
        ).ToResult();
        if (!options.MeansOnly || options.Distribution)
        {
            result.Warn($"The {Name} method gives only the means and the service level. Use simulate for percentiles.");
        }

        work.Finish();
        return result;
    }

    private TimelineTally Run()
    {
        for (double change = 1; system.Repeat && change > 1e-9; )
        {
            var before = new StateGrid();
            Enter(stages[0]);
            before.Add(queue, 1);
            foreach (var stage in stages)
            {
                Enter(stage);
                equations.Advance(stage, stage.Length, queue, null, null);
            }

            Enter(stages[0]);
            change = queue.Entries().Sum(entry => Math.Max(0, entry.Weight - before[entry.Row, entry.Column]));
        }

        var tally = new TimelineTally(stages.Length, 1);
        for (int p = 0; p < stages.Length; p++)
        {
            tally.Times[p] = stages[p].Length;
            Solve(p, tally.Sums[p][0]);
        }

        return tally;
    }

    private void Enter(Stage stage)
    {
        queue = ForwardEquations.ChangeServers(queue, servers, stage.Servers);
        servers = stage.Servers;
    }

    private void Solve(int p, PeriodSums sums)
    {
        var stage = stages[p];
        Enter(stage);
        var occupancy = new StateGrid();
        var cohort = new Cohort();
        double prompt = 0;
        if (system.WaitLimit is > 0 and var limit && stage.Rate > 0)
        {
            prompt = AdvanceCountingPrompt(p, limit, occupancy, cohort);
        }
        else
        {
            equations.Advance(stage, stage.Length, queue, occupancy, cohort);
        }

        Follow(cohort, p, stage.Length, double.PositiveInfinity);
        double immediate = stage.Rate * occupancy.Sum((_, column) => column < servers ? 1 : 0);
        double joined =
            stage.Rate * occupancy.Sum((_, column) => column < servers ? 0 : equations.Joins(column - servers));
        sums.Delayed = cohort.Started;
        sums.Served = immediate + cohort.Started;
        sums.Left = system.HasPatience ? Math.Max(0, joined - cohort.Started) : 0;
        sums.Refused =
            stage.Rate * occupancy.Sum((_, column) => column < servers ? 0 : 1 - equations.Joins(column - servers));
        sums.Wait = cohort.Wait * meanService;
        sums.Response = sums.Wait + sums.Served * meanService;
        sums.StartedLate = Math.Max(0, cohort.Started - prompt);
        sums.Waiting = occupancy.Sum((_, column) => Math.Max(0, column - servers));
        sums.Busy = sums.Work = occupancy.Sum((row, column) => row + Math.Min(column, servers));
    }

    // Gives the number that wait and yet start within the limit. Arrivals far from a change of servers fare alike, so
    // they are followed together. The others are summed by Gauss's rule, between the times at which a change comes in
    // sight.
    private double AdvanceCountingPrompt(int p, double limit, StateGrid occupancy, Cohort cohort)
    {
        var stage = stages[p];
        double[] sights =
        [
            .. Ahead(p, 0)
                .TakeWhile(next => next.From < stage.Length + limit)
                .Select(next => (next.Stage.Servers, next.From))
                .Skip(1)
                .SkipWhile(next => next.Servers == servers)
                .Select(next => Math.Max(0, next.From - limit))
                .Append(stage.Length)
                .Distinct(),
        ];
        equations.Advance(stage, sights[0], queue, occupancy, cohort);
        double prompt = Prompt(occupancy, 0);
        double now = sights[0];
        foreach (var (from, to) in sights.Zip(sights.Skip(1)))
        {
            int panels = 1 + (int)(Math.Sqrt((to - from) * (stage.Rate + servers / meanService)) / 8);
            var rule = new GaussLegendreRule(0, (to - from) / panels, NodesPerPanel);
            foreach (
                var (time, weight) in Enumerable
                    .Range(0, panels)
                    .SelectMany(i =>
                        rule.Abscissas.Zip(rule.Weights, (x, w) => (Time: from + i * (to - from) / panels + x, w))
                    )
                    .OrderBy(node => node.Time)
            )
            {
                equations.Advance(stage, time - now, queue, occupancy, cohort);
                prompt += weight * Prompt(queue, now = time);
            }
        }

        equations.Advance(stage, stage.Length - now, queue, occupancy, cohort);
        return prompt;

        double Prompt(StateGrid found, double time)
        {
            var joiners = new Cohort();
            foreach (var (row, column, weight) in found.Entries().Where(entry => entry.Column >= servers))
            {
                joiners.Waiting.Add(row, column, weight * stage.Rate * equations.Joins(column - servers));
            }

            Follow(joiners, p, time, limit);
            return joiners.Started;
        }
    }

    // Follows a cohort from a time within stage p, for so long or until none of it waits.
    private void Follow(Cohort cohort, int p, double time, double duration)
    {
        int before = servers;
        foreach (
            var (stage, from, to) in Ahead(p, time).TakeWhile(next => next.From < duration && !cohort.Waiting.IsEmpty)
        )
        {
            cohort.Waiting = ForwardEquations.ChangeServers(
                cohort.Waiting,
                before,
                stage.Servers,
                weight => cohort.Started += weight
            );
            cohort.Waited = ForwardEquations.ChangeServers(
                cohort.Waited,
                before,
                stage.Servers,
                weight => cohort.Wait += weight
            );
            before = stage.Servers;
            equations.Advance(stage, Math.Min(to, duration) - from, null, null, cohort);
        }
    }

    // The stages from a time within stage p on, and how long after that time each starts and ends.
    private IEnumerable<(Stage Stage, double From, double To)> Ahead(int p, double time)
    {
        for (double from = 0, to = -time; !double.IsInfinity(to); p = (p + 1) % stages.Length, from = to)
        {
            to += p == stages.Length - 1 && !system.Repeat ? double.PositiveInfinity : stages[p].Length;
            yield return (stages[p], from, to);
        }
    }
}
