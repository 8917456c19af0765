using CsCheck;

namespace Surrogate.Solvers.Tests;

public class MethodAgreementTests
{
    private static readonly Gen<Distribution> Laws = Gen.Select(Seeded.LogUniform(0.5, 2), Any(1, 0.5, 0.7, 3))
        .Select((mean, scv) => Distribution.FromMoments(mean, scv));

    private static readonly Gen<Arrivals> Streams = Any(
        Arrivals.Poisson,
        Arrivals.FromMoments(0.5),
        Arrivals.FromMoments(3),
        Arrivals.FromMoments(2, lag1: 0.1, decay: 0.6)
    );

    private static readonly Gen<double[]> Numbers = Any<double[]>([1], [1], [0.7], [0]);
    private static readonly Gen<double[]> Lists = Any<double[]>([1], [1], [0.7], [0], [1, 0.3, 0.8], [0, 1], [1, 1, 0]);

    [Fact]
    public void The_chain_and_the_simulator_agree_and_obey_Littles_law()
    {
        foreach (
            var system in Systems(Gen.Int[1, 3], Gen.Int[1, 3], Gen.Int[1, 5].Select(b => (int?)b), 1.3, Lists).Draw(20)
        )
        {
            var exact = QueueSolver.Solve(system, new() { Method = "chain", Distribution = true });
            var simulated = QueueSimulator.Simulate(system, new() { Customers = 1_000_000, Seed = 1 });
            Agree(exact, simulated, 0.05, floor: 0.004);
            Close.Relative(exact.Overall.Distribution!.Select((p, n) => p * n).Sum(), exact.Overall.MeanInSystem, 1e-6);
            Close.Relative(
                exact.Overall.MeanInSystem!.Value,
                simulated.Overall.Throughput * simulated.Overall.MeanResponse,
                0.02
            );
        }
    }

    [Fact]
    public void Iteration_matches_elimination_even_for_tiny_losses()
    {
        foreach (
            var system in Systems(Gen.Int[1, 2], Gen.Int[1, 2], Gen.Int[5, 16].Select(b => (int?)b), 1.5, Lists, 0.02)
                .Draw(20)
        )
        {
            AgreeBothWays(system);
        }
    }

    [Theory]
    [InlineData(2.5, 1e-9)]
    [InlineData(1e-9, 1)]
    public void Iteration_resolves_a_class_that_is_a_billion_times_rarer(double high, double low) =>
        AgreeBothWays(
            new(
                2,
                10,
                [new(null, high, Distribution.FromMoments(1, 2)), new(null, low, Distribution.FromMoments(1.5, 3))],
                Arrivals.FromMoments(4)
            )
        );

    [Fact]
    public void The_geometric_tail_gives_the_percentiles_in_heavy_traffic()
    {
        QueueSystem system = new(1, null, [new(null, 0.995, Distribution.FromMoments(1, 4))], Arrivals.FromMoments(3));
        Agree(
            QueueSolver.Solve(system, new() { Method = "fluid" }),
            QueueSolver.Solve(system, new() { Method = "qbd" }),
            2e-5
        );
    }

    [Theory]
    [InlineData("fluid", "truncated-chain", 3, 1, 0.5)]
    [InlineData("fluid", "qbd", 1, 1, 0.97)]
    [InlineData("qbd", "truncated-chain", 1, 4, 0.8)]
    [InlineData("closed-form", "fluid", 4, 1, 0.9)]
    public void Methods_for_an_unlimited_buffer_agree(string one, string other, int classes, int servers, double load)
    {
        var joins = servers > 1 ? Lists : Numbers;
        var systems = Systems(Gen.Int[1, classes], Gen.Int[1, servers], Gen.Const((int?)null), load, joins, load / 2)
            .Where(system => system.Capacity is null && (one != "closed-form" || system.Arrivals.IsPoisson));
        foreach (var system in systems.Draw(8))
        {
            Agree(
                QueueSolver.Solve(system, new() { Method = one }),
                QueueSolver.Solve(system, new() { Method = other }),
                5e-5
            );
        }
    }

    [Fact]
    public void Formulas_match_the_chain_with_joining()
    {
        var unit = Distribution.Exponential(1);
        QueueSystem lone = new(3, 30, [new(null, 3.3, unit) { Join = [1, 0.4, 0.95] }]);
        QueueSystem ranked = new(3, null, [new(null, 1, unit) { Join = [0.6] }, new(null, 1.2, unit) { Join = [0.9] }]);
        Agree(QueueSolver.Solve(lone), QueueSolver.Solve(lone, new() { Method = "chain" }), 1e-6);
        Agree(QueueSolver.Solve(ranked), QueueSolver.Solve(ranked, new() { Method = "truncated-chain" }), 2e-5);
    }

    [Fact]
    public void Constant_and_explicit_service_under_bursts_match_the_simulator()
    {
        var looping = Distribution.FromPhaseType(
            [0.4, 0.6, 0],
            [
                [-3, 2, 0],
                [0, -2, 2],
                [1, 0, -4],
            ]
        );
        QueueSystem system = new(
            1,
            null,
            [new(null, 0.3, Distribution.FromMoments(1, 0)), new(null, 0.2, looping)],
            Arrivals.FromMoments(3)
        );
        Agree(
            QueueSolver.Solve(system),
            QueueSimulator.Simulate(system, new() { Customers = 4_000_000, Seed = 1 }),
            0.03
        );
    }

    private static Gen<T> Any<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(i => choices[i]);

    private static Gen<QueueSystem> Systems(
        Gen<int> classes,
        Gen<int> servers,
        Gen<int?> buffers,
        double most,
        Gen<double[]> joins,
        double least = 0.4
    ) =>
        from count in classes
        from parts in Gen.Select(Laws, Seeded.Uniform(1, 3), joins).Array[count]
        from shape in Gen.Select(servers, buffers, Seeded.LogUniform(least, most), Streams)
        let scale = shape.Item3 * shape.Item1 / parts.Sum(part => part.Item1.Mean * part.Item2)
        select new QueueSystem(
            shape.Item1,
            shape.Item2,
            [.. parts.Select(p => new QueueClass(null, p.Item2 * scale, p.Item1) { Join = p.Item3 })],
            shape.Item4
        );

    private static void AgreeBothWays(QueueSystem system)
    {
        ClassOutcome[] Solve(bool direct) =>
            SteadyQueue
                .Solve(system, system.Capacity!.Value, new(1, 60, new SolveOptions(), default), direct)
                .Outcomes();

        foreach (var (direct, iterated) in Solve(true).Zip(Solve(false)))
        {
            Close.Relative(direct.Loss, iterated.Loss, 1e-6);
            Close.Relative(direct.MeanWait, iterated.MeanWait, 1e-6);
        }
    }

    private static void Agree(QueueResult expected, QueueResult actual, double tolerance, double floor = 1e-9)
    {
        foreach (
            var (one, other) in expected.Classes.Append(expected.Overall).Zip(actual.Classes.Append(actual.Overall))
        )
        {
            Assert.All(
                QueueFields.All.Where(one.Has),
                field =>
                    Close.Absolute(one[field]!.Value, other[field], tolerance * one[field]!.Value + floor, field.Name())
            );
        }
    }
}
