using CsCheck;

namespace Surrogate.Solvers.Tests;

public class EventLoopTests
{
    private static readonly Gen<Distribution> Services =
        from mean in Seeded.LogUniform(0.2, 5)
        from scv in Seeded.LogUniform(0.1, 8)
        from form in Gen.Int[0, 2]
        select form == 0 ? Distribution.FromMoments(mean, scv)
        : form == 1 ? Distribution.Lognormal(mean, scv)
        : Distribution.Constant(mean);

    private static readonly Gen<QueueSystem> Systems =
        from servers in Gen.Int[1, 12]
        from buffer in Gen.Int[0, 3].Select(i => new int?[] { null, 0, 3, 40 }[i])
        from services in Services.Array[1, 4]
        from load in Seeded.Uniform(0.4, buffer is null ? 0.85 : 1.4)
        from balks in Gen.Bool
        from scv in Seeded.LogUniform(0.3, 6)
        select new QueueSystem(
            servers,
            buffer,
            [
                .. services.Select(s => new QueueClass(null, load * servers / services.Length / s.Mean, s)
                {
                    Join = balks ? [1, 0.9, 0.7] : [1],
                }),
            ],
            Arrivals.FromMoments(scv)
        )
        {
            WaitLimit = 0.5,
            ResponseLimit = 3,
        };

    [Fact]
    public void The_two_loops_give_the_same_figures_from_the_same_draws()
    {
        foreach (var system in Systems.Draw(25))
        {
            var options = new SimulationOptions { Customers = 20_000, Threads = 1 };
            var fast = new QueueModel(system, options.Customers);
            Assert.True(fast.IsFast);
            var tuned = QueueSimulator.Run(fast, options, default);
            var general = QueueSimulator.Run(new(system, options.Customers) { IsFast = false }, options, default);
            foreach (var (one, other) in tuned.Classes.Zip(general.Classes))
            {
                Assert.All(
                    one.Keys,
                    key => Close.Absolute(one[key] ?? -1, other[key] ?? -1, 1e-7 * (1 + one[key] ?? 0), key.Name)
                );
            }
        }
    }

    [Fact]
    public void A_scheduled_change_sees_the_queue_as_it_is_then_and_comes_before_an_arrival_of_that_time()
    {
        var events = new EventLoop<long, Station<long, ExactServers>>(new(new(1), new([0]), int.MaxValue));
        var clients = new Starts([]);
        List<int> waiting = [];
        Array.ForEach([25, 5, 15], time => events.Schedule(time, () => waiting.Add(events.Held)));
        foreach (long time in (long[])[0, 1, 2, 15])
        {
            events.Arrive(new(time, 10, 0, 0), ref clients);
        }

        events.RunUntil(long.MaxValue, ref clients);
        Assert.Equal([2, 1, 1], waiting);
        Assert.Equal([0, 10, 20, 30], clients.Times);
    }

    private readonly record struct Starts(List<long> Times) : IClients<long>
    {
        public bool Joins(in Request<long> request, int waiting) => true;

        public long Deadline(in Request<long> request) => long.MaxValue;

        public void Served(in Request<long> request, long wait, long response) => Times.Add(request.Arrived + wait);

        public void Abandon(in Request<long> request, long wait) => Assert.Fail("Nobody leaves.");

        public void Refuse(in Request<long> request) => Assert.Fail("Nobody is refused.");
    }
}
