namespace Surrogate.Solvers.Tests;

public class EventCoreTests
{
    [Fact]
    public void The_calendar_agrees_with_a_plain_list_under_moves_and_cancellations()
    {
        var calendar = new Calendar();
        var due = new Dictionary<int, double>();
        var random = new Random(1);
        for (int step = 0; step < 20_000; step++)
        {
            int id = random.Next(40);
            int action = random.Next(10);
            if (action < 5)
            {
                double delay = random.Next(4) == 0 ? 0 : random.Next(100);
                calendar.Schedule(id, delay);
                due[id] = calendar.Now + delay;
                Assert.Equal(delay, calendar.Until(id));
            }
            else if (action < 6)
            {
                calendar.Cancel(id);
                due.Remove(id);
            }
            else if (action < 7)
            {
                due = due.ToDictionary(entry => entry.Key, entry => entry.Value - calendar.Now);
                calendar.Rewind();
            }
            else if (due.Count > 0)
            {
                double earliest = due.Values.Min();
                Assert.True(due.Remove(calendar.Next(), out double time));
                Assert.Equal((earliest, earliest), (time, calendar.Now));
            }

            Assert.Equal(due.Count, calendar.Count);
        }
    }

    [Fact]
    public void A_choice_follows_its_probabilities_and_gives_the_rest_to_none()
    {
        var choice = new Choice([(7, 0.5), (3, 0.02), (4, 0), (9, 0.18)]);
        var random = new ScalarRandom(1);
        var shares = Enumerable
            .Range(0, 200_000)
            .CountBy(_ => choice.Draw(random))
            .ToDictionary(one => one.Key, one => one.Value / 2e5);
        Assert.Equal(4, shares.Count);
        foreach (var (outcome, probability) in new[] { (7, 0.5), (3, 0.02), (9, 0.18), (Choice.None, 0.3) })
        {
            Close.Absolute(probability, shares[outcome], 0.004);
        }
    }

    [Fact]
    public void The_parts_together_simulate_a_single_server()
    {
        var model = new SingleServer();
        var (estimator, _) = Experiment<EventTally>.Run(
            model,
            new() { Customers = 400_000, Threads = 1 },
            run => (new EventEstimator(model.Layout, run), 0),
            default
        );
        var times = estimator.Times(model.Responses)!;
        Close.Relative(2, times.Mean.Value, 0.02);
        Close.Relative(8, times.Moments[1].Value, 0.05);
        Close.Relative(2 * Math.Log(20), times.Percentiles[1].Value, 0.03);
        Close.Relative(1 - Math.Exp(-1), times.OnTime?.Value, 0.02);
        Close.Relative(1, estimator.PerTime(model.Present).Value, 0.02);
        Close.Relative(0.25, estimator.Share(model.Spent + 1, TallyLayout.Duration).Value, 0.02);
        Assert.InRange(times.Reach, 0.001, 0.02);
    }

    private sealed class SingleServer : ISimulationModel<EventTally>
    {
        public SingleServer()
        {
            Present = Layout.AddSums();
            Spent = Layout.AddSums(3);
            Surprise = Layout.AddControl();
            Responses = Layout.AddResponses(0, 1, 1, limit: 2);
        }

        public TallyLayout Layout { get; } = new();

        public int Present { get; }

        public int Spent { get; }

        public int Surprise { get; }

        public TimeSlot Responses { get; }

        public double Memory => KnownMemory.OfQueue(0.5, 2, 1, null);

        public double Cost => 1;

        public EventTally NewTally() => Layout.NewTally();

        public IReplication<EventTally> Start(ulong seed) => new Run(this, new(seed));
    }

    // Event 0 is an arrival, and event 1 + c ends the service of customer c.
    private sealed class Run : IReplication<EventTally>
    {
        private readonly SingleServer model;
        private readonly Calendar calendar = new();
        private readonly SlotPool<double> arrivalTimes = new();
        private readonly FirstComeStation station = new(1);
        private readonly TimeStream gaps;
        private readonly TimeStream services;
        private Gauge present;

        public Run(SingleServer model, ScalarRandom random)
        {
            this.model = model;
            present = new(model.Present, model.Spent, 3);
            gaps = new(Distribution.Exponential(2), random);
            services = new(Distribution.Exponential(1), random);
            calendar.Schedule(0, gaps.Residual());
        }

        public double Advance(int customers, EventTally tally)
        {
            double began = calendar.Now;
            double congestion = 0;
            while (customers > 0)
            {
                int customer = calendar.Next() - 1;
                present.Add(customer < 0 ? 1 : -1, calendar.Now, tally.Sums);
                bool starts;
                if (customer < 0)
                {
                    customers = customers - 1;
                    congestion = congestion + station.Present;
                    calendar.Schedule(0, gaps.Next());
                    starts = station.Enter(customer = arrivalTimes.Add(calendar.Now));
                }
                else
                {
                    tally.Record(model.Responses, calendar.Now - arrivalTimes[customer]);
                    arrivalTimes.Remove(customer);
                    starts = station.Leave(out customer);
                }

                if (starts)
                {
                    double service = services.Next();
                    tally.Sums[model.Surprise] += service - services.Mean;
                    calendar.Schedule(1 + customer, service);
                }
            }

            present.Flush(calendar.Now, tally.Sums);
            tally.Sums[TallyLayout.Duration] += calendar.Now - began;
            return congestion;
        }
    }
}
