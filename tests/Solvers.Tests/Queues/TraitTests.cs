namespace Surrogate.Solvers.Tests;

/// <summary>Every method meets every trait: it agrees with the simulator, or declines and names the field.</summary>
public class TraitTests
{
    private static readonly Distribution Unit = Distribution.Exponential(1);

    // Each has one trait, and is otherwise the kind of queue that a method is made for.
    private static readonly Dictionary<Traits, (string Field, Func<int, int?, QueueSystem> Make)> Samples = new()
    {
        [Traits.ArrivalMatrices] = (
            "arrivals",
            (servers, buffer) =>
                new(
                    servers,
                    buffer,
                    [new(null, null, Unit)],
                    Arrivals.FromMatrices(
                        [
                            [-1.6, 0.1],
                            [0.05, -0.15],
                        ],
                        [
                            [
                                [1.5, 0],
                                [0, 0.1],
                            ],
                        ]
                    )
                )
        ),
        [Traits.GapShape] = (
            "arrivals.shape",
            (servers, buffer) => new(servers, buffer, [Plain()], Arrivals.FromGaps(Distribution.Lognormal(1, 3)))
        ),
        [Traits.OwnArrivals] = (
            "classes.1.arrivals",
            (servers, buffer) =>
                new(servers, buffer, [Plain(0.3), new(null, 0.3, Unit) { Arrivals = Arrivals.FromMoments(5) }])
        ),
        [Traits.Patience] = (
            "classes.0.patience",
            (servers, buffer) => new(servers, buffer, [new(null, 0.6, Unit) { Patience = Unit }])
        ),
        [Traits.Priorities] = (
            "classes.0.priority",
            (servers, buffer) =>
                new(servers, buffer, [new(null, 0.3, Unit) { Priority = 2 }, new(null, 0.3, Unit) { Priority = 1 }])
        ),
        [Traits.WaitLimit] = ("waitLimit", (servers, buffer) => new(servers, buffer, [Plain()]) { WaitLimit = 1 }),
        [Traits.ResponseLimit] = (
            "responseLimit",
            (servers, buffer) => new(servers, buffer, [Plain()]) { ResponseLimit = 2 }
        ),
        [Traits.Percentiles] = (
            "percentiles",
            (servers, buffer) => new(servers, buffer, [Plain()]) { Percentiles = [20, 90] }
        ),
        [Traits.ServiceMatrices] = (
            "classes.0.service",
            (servers, buffer) =>
                new(
                    servers,
                    buffer,
                    [
                        new(
                            null,
                            0.6,
                            Distribution.FromPhaseType(
                                [1, 0],
                                [
                                    [-2, 1],
                                    [0, -1],
                                ]
                            )
                        ),
                    ]
                )
        ),
        [Traits.ServiceShape] = (
            "classes.0.service",
            (servers, buffer) => new(servers, buffer, [new(null, 0.6, Distribution.Uniform(0.5, 1.5))])
        ),
        [Traits.Replicas] = (
            "replicas",
            (servers, buffer) =>
                new(servers, buffer, [Plain(1.2)])
                {
                    Fleet = new() { Replicas = 2, Balancer = Balancer.LeastConnections },
                }
        ),
        [Traits.Speed] = (
            "cores",
            (servers, buffer) =>
                new(3 * servers, buffer, [Plain()]) { Fleet = new() { Speed = SharedSpeed.FromCores(servers) } }
        ),
        [Traits.Preemption] = (
            "preemptive",
            (servers, buffer) => new(servers, buffer, [Plain(0.3), Plain(0.3)]) { Fleet = new() { Preemptive = true } }
        ),
        [Traits.Periods] = (
            "periods",
            (servers, buffer) => new(servers, buffer, [Plain()]) { Periods = [new(20), new(5) { Load = 2 }] }
        ),
        [Traits.Backlog] = (
            "classes.0.backlog",
            (servers, buffer) => new(servers, buffer, [new(null, 0.6, Unit) { Backlog = 5 }])
        ),
        [Traits.Retries] = (
            "classes.0.timeout",
            (servers, buffer) => new(servers, buffer, [new(null, 0.6, Unit) { Timeout = 5 }])
        ),
        [Traits.ArrivalPattern] = (
            "arrivals.pattern",
            (servers, buffer) =>
                new(servers, buffer, [Plain()], new PatternedArrivals([1, 3], [4, 4], (MomentArrivals)Arrivals.Poisson))
        ),
        [Traits.JoinList] = (
            "classes.0.join",
            (servers, buffer) => new(servers, buffer, [new(null, 0.6, Unit) { Join = [1, 0.5] }])
        ),
    };

    public static TheoryData<string> Names =>
        [.. Enum.GetValues<Traits>().Where(trait => int.IsPow2((int)trait)).Select(trait => trait.ToString())];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_method_agrees_with_the_simulator_or_names_the_field(string name)
    {
        var trait = Enum.Parse<Traits>(name);
        var (field, make) = Samples[trait];
        foreach (var system in (QueueSystem[])[make(1, null), make(1, 4)])
        {
            Assert.Equal(trait, system.Traits);
            Assert.Equal(field, system.FindUnsupported(Traits.None)?.Field);
            var simulated = QueueSimulator.Simulate(system, new() { Customers = 600_000, Threads = 1 });
            var form = StandardForm.Of(system).System;
            if (TransientSolver.Obstacle(system) is null)
            {
                Agreement.WithSimulation(QueueSolver.Solve(system), simulated);
            }

            foreach (var method in SolvePlan.All)
            {
                QueueResult Solve() => QueueSolver.Solve(system, new() { Method = method.Name });
                if (method.TraitObstacle(form) is not null)
                {
                    Assert.Contains(field.Split('.')[^1], Assert.Throws<InputException>(Solve).Message);
                }
                else if (method.Obstacle(form) is null)
                {
                    Agreement.WithSimulation(Solve(), simulated);
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Ample_servers_agree_with_the_simulator_or_decline(string name)
    {
        var system = Samples[Enum.Parse<Traits>(name)].Make(40, null);
        QueueResult Solve() => QueueSolver.Solve(system, new() { Method = "ample-servers" });
        if (system.Streams.All(stream => stream.Arrivals.IsPoisson) && !system.Has(Traits.Fleet | Traits.Time))
        {
            Agreement.WithSimulation(Solve(), QueueSimulator.Simulate(system, new() { Customers = 200_000 }));
        }
        else
        {
            Assert.Contains("does not apply", Assert.Throws<InputException>(Solve).Message);
        }
    }

    private static QueueClass Plain(double rate = 0.6) => new(null, rate, Unit);
}
