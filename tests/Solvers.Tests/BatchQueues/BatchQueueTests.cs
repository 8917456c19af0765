using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace Surrogate.Solvers.Tests;

public class BatchQueueTests
{
    private static readonly Distribution Unit = Distribution.Exponential(1);

    private static readonly Gen<BatchSize> Batches = Gen.Int[0, 3]
        .Array[1, 7]
        .Where(weights => weights.Sum() > 0)
        .Select(weights => BatchSize.FromProbabilities([.. weights.Select(weight => (double)weight / weights.Sum())]));

    [Fact]
    public void The_cuts_give_what_solving_every_balance_equation_gives()
    {
        foreach (
            var (servers, buffer, batch, load) in Gen.Select(
                    Gen.Int[1, 9],
                    Gen.Int[1, 5],
                    Batches,
                    Seeded.LogUniform(0.2, 5)
                )
                .Draw(60)
        )
        {
            var system = new BatchQueueSystem(servers, buffer, load * servers / batch.Mean, batch, Unit);
            var (empty, loss, waiting) = SolveDensely(system);
            var result = BatchQueueSolver.Solve(system).Overall;

            Close.Absolute(empty, result.EmptyProbability, 1e-11);
            Close.Absolute(loss, result.LossProbability, 1e-11);
            Close.Absolute(waiting, result.MeanSubtasksInQueue, 1e-9);
        }
    }

    [Fact]
    public void A_long_buffer_is_no_limit()
    {
        foreach (var (servers, batch, load) in Gen.Select(Gen.Int[1, 40], Batches, Seeded.Uniform(0.01, 0.9)).Draw(60))
        {
            var unlimited = BatchQueueSolver
                .Solve(new(servers, null, load * servers / batch.Mean, batch, Unit))
                .Overall;
            var limited = BatchQueueSolver.Solve(new(servers, 2000, load * servers / batch.Mean, batch, Unit)).Overall;

            foreach (var entry in unlimited.Entries.Where(entry => entry.Field != FieldNames.LossProbability))
            {
                Close.Relative(entry.Value, limited[entry.Field], 1e-9, entry.Field);
            }
        }
    }

    [Fact]
    public void The_simulator_covers_the_exact_figures()
    {
        var covered = new List<bool>();
        foreach (
            var (servers, buffer, batch, load) in Gen.Select(
                    Gen.Int[1, 6],
                    Gen.Int[0, 3],
                    Batches,
                    Seeded.Uniform(0.5, 0.85)
                )
                .Draw(30)
        )
        {
            var service = Distribution.FromMoments(0.02, scv: servers == 1 && buffer == 0 ? 3 : 1);
            double rate = load * (buffer == 0 ? 1 : 1.5) * servers / batch.Mean / service.Mean;
            var system = new BatchQueueSystem(servers, buffer == 0 ? null : buffer, rate, batch, service);
            var simulated = BatchQueueSimulator.Simulate(system, new() { Customers = 100_000, Threads = 1 }).Overall;

            foreach (var exact in BatchQueueSolver.Solve(system).Overall.Entries)
            {
                var (low, high) = simulated.IntervalOf(exact.Field)!.Value;
                Close.Absolute(exact.Value, simulated[exact.Field], 1.5 * (high - low) + 1e-12, exact.Field);
                covered.Add(exact.Value >= low - 1e-12 && exact.Value <= high + 1e-12);
            }
        }

        Assert.InRange(covered.Average(held => held ? 1.0 : 0), 0.88, 1);
    }

    [Fact]
    public void Constant_subtasks_of_a_lone_job_go_in_waves()
    {
        var system = new BatchQueueSystem(
            4,
            null,
            1e-9,
            BatchSize.Uniform(10, 10),
            Distribution.FromMoments(2, scv: 0)
        );

        Close.Relative(
            6,
            BatchQueueSimulator.Simulate(system, new() { Customers = 10_000 }).Overall.MeanJobResponse,
            1e-4
        );
    }

    [Fact]
    public void With_servers_to_spare_a_job_takes_its_longest_subtask()
    {
        var result = BatchQueueSolver.Solve(new(1_000_000, null, 1e4, BatchSize.Uniform(50, 50), Unit)).Overall;

        Close.Relative(Enumerable.Range(1, 50).Sum(k => 1.0 / k), result.MeanJobResponse, 1e-12);
        Assert.Equal(0, result.MeanSubtasksInQueue);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(1000, 3)]
    [InlineData(1000, 1e5)]
    public void Overload_keeps_every_server_busy_and_loses_the_rest(int smallest, double load)
    {
        var batch = BatchSize.Uniform(smallest, 1000);
        var result = BatchQueueSolver.Solve(new(1000, 1000, load * 1000 / batch.Mean, batch, Unit)).Overall;

        Close.Relative(1000, result.MeanBusy, 1e-9);
        Close.Relative(1 - 1 / load, result.LossProbability, 1e-9);
        Close.Relative(1000 * batch.Mean, result.MeanSubtasksInQueue, 2e-3);
    }

    [Fact]
    public void What_has_no_answer_is_refused_with_the_cause()
    {
        static string Refusal(Func<BatchQueueSystem> system) =>
            Assert.Throws<InputException>(() => BatchQueueSolver.Solve(system())).Message;

        Assert.Contains("sum to 0.9;", Refusal(() => new(1, null, 0.1, BatchSize.FromProbabilities([0.5, 0.4]), Unit)));
        Assert.Contains("at least 7 servers", Refusal(() => new(6, null, 2, BatchSize.Uniform(3, 3), Unit)));
        Assert.Contains(
            "Use simulate",
            Refusal(() => new(2, null, 0.1, BatchSize.Uniform(1, 3), Distribution.FromMoments(1, scv: 2)))
        );
        Assert.Contains(
            "steps, above the limit",
            Refusal(() => new(10, 1_000_000, 1e-6, BatchSize.Uniform(1, 100_000), Unit))
        );
    }

    // A state is the busy servers, the jobs with subtasks waiting, and what the first of those has left.
    private static (double Empty, double Loss, double Waiting) SolveDensely(BatchQueueSystem system)
    {
        var c = system.Servers;
        var top = system.Buffer!.Value;
        var batch = system.Batch;
        int[] sizes = [.. Enumerable.Range(1, batch.Largest)];
        List<(int Busy, int Jobs, int Left)> states =
        [
            .. Enumerable.Range(0, c + 1).Select(busy => (busy, 0, 0)),
            .. Enumerable.Range(1, top).SelectMany(jobs => sizes.Select(left => (c, jobs, left))),
        ];
        var flows = Matrix<double>.Build.Dense(states.Count, states.Count);
        foreach (var (from, (busy, jobs, left)) in states.Index())
        {
            foreach (int size in sizes)
            {
                var arrived =
                    jobs > 0 ? (c, Math.Min(top, jobs + 1), left)
                    : busy + size > c ? (c, 1, busy + size - c)
                    : (busy + size, 0, 0);
                var ended =
                    left > 1 ? (c, jobs, left - 1)
                    : jobs > 1 ? (c, jobs - 1, size)
                    : (Math.Max(0, busy + jobs - 1), 0, 0);
                foreach (var (to, rate) in new[] { (arrived, system.Rate), (ended, busy) })
                {
                    flows[states.IndexOf(to), from] += rate * batch.Chance(size);
                    flows[from, from] -= rate * batch.Chance(size);
                }
            }
        }

        flows.SetRow(0, [.. states.Select(_ => 1.0)]);
        var shares = states.Zip(flows.Solve(Vector<double>.Build.Dense(states.Count, i => i == 0 ? 1 : 0))).ToArray();
        return (
            shares[0].Second,
            shares.Where(share => share.First.Jobs == top).Sum(share => share.Second),
            shares.Sum(share => share.Second * (share.First.Left + Math.Max(0, share.First.Jobs - 1) * batch.Mean))
        );
    }
}
