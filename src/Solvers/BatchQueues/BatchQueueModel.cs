namespace Surrogate.Solvers;

/// <summary>
/// A batch queue for the simulator, whose customers are jobs. The numbered properties are places in its tally.
/// </summary>
internal sealed class BatchQueueModel : ISimulationModel<EventTally>
{
    private readonly Choice sizes;
    private readonly int gapSurprise;
    private readonly int workSurprise;

    public BatchQueueModel(BatchQueueSystem system)
    {
        System = system;
        sizes = new(Enumerable.Range(1, system.Batch.Largest).Select(size => (size, system.Batch.Chance(size))));
        Admitted = Layout.AddSums();
        Lost = Layout.AddSums();
        Idle = Layout.AddSums();
        Served = Layout.AddSums();
        SubtaskWaits = Layout.AddSums();
        JobWaits = Layout.AddSums();
        JobResponses = Layout.AddSums();
        gapSurprise = Layout.AddControl();

        // Where every job brings the same work, its surprise is only rounding.
        workSurprise = WorkScv > 1e-6 ? Layout.AddControl() : Layout.AddSums();
    }

    public BatchQueueSystem System { get; }

    public TallyLayout Layout { get; } = new();

    public int Admitted { get; }

    public int Lost { get; }

    public int Idle { get; }

    public int Served { get; }

    public int SubtaskWaits { get; }

    public int JobWaits { get; }

    public int JobResponses { get; }

    public double Cost => 1 + System.Batch.Mean * Math.Max(1, Math.Log2(System.Servers) / 4);

    public double Memory
    {
        get
        {
            var batch = System.Batch;
            var load = System.Load;
            var (lasting, rarity) = KnownMemory.LongDraws(System.Service);
            double rareBatch =
                Math.Pow(batch.Expect(size => size * size * size), 2) / Math.Pow(batch.Expect(size => size * size), 3);
            double queue = KnownMemory.OfQueue(
                load,
                1 + WorkScv,
                (int)Math.Ceiling(System.Servers / batch.Mean),
                System.Buffer
            );
            double filling =
                load > 1
                    ? Math.Min(System.Buffer!.Value * load / (load - 1), System.Buffer.Value * (double)System.Buffer)
                    : 0;
            return new[]
            {
                System.Rate * lasting,
                Math.Max(1, load) * Math.Max(rarity / batch.Mean, rareBatch),
                queue,
                filling / 4,
            }.Max();
        }
    }

    private double WorkScv =>
        System.Batch.Expect(size => size * (size + System.Service.Scv)) / Math.Pow(System.Batch.Mean, 2) - 1;

    public EventTally NewTally() => Layout.NewTally();

    public IReplication<EventTally> Start(ulong seed) => new Run(this, new(seed));

    // Subtasks start in arrival order, so a job's whole fate is known as it arrives: each takes the server that falls
    // free first.
    private sealed class Run : IReplication<EventTally>
    {
        private readonly BatchQueueModel model;
        private readonly ScalarRandom random;
        private readonly TimeStream service;
        private readonly Calendar free = new();

        // When each job that has subtasks waiting starts its last; kept only where the buffer is limited.
        private readonly Queue<double> lastStarts = new();
        private double now;
        private double allDone;
        private long sinceRewind;

        public Run(BatchQueueModel model, ScalarRandom random)
        {
            this.model = model;
            this.random = random;
            service = new(model.System.Service, random);
            for (int server = 0; server < model.System.Servers; server++)
            {
                free.Schedule(server, 0);
            }
        }

        public double Advance(int customers, EventTally tally)
        {
            var system = model.System;
            var sums = tally.Sums;
            double congestion = 0;
            for (int job = 0; job < customers; job++)
            {
                double unitGap = random.Exponential();
                double gap = unitGap / system.Rate;
                sums[model.gapSurprise] += unitGap - 1;
                sums[TallyLayout.Duration] += gap;
                sums[model.Idle] += Math.Clamp(now + gap - allDone, 0, gap);
                now += gap;
                while (lastStarts.TryPeek(out double start) && start <= now)
                {
                    lastStarts.Dequeue();
                }

                if (lastStarts.Count == system.Buffer)
                {
                    sums[model.Lost]++;
                }
                else
                {
                    congestion += Admit(sums);
                }
            }

            if ((sinceRewind += customers) > system.Servers + lastStarts.Count)
            {
                Rewind();
            }

            return congestion / system.Service.Mean;
        }

        // Gives the job's response.
        private double Admit(double[] sums)
        {
            double wait = 0;
            double waits = 0;
            double work = 0;
            double response = 0;
            int size = model.sizes.Draw(random);
            for (int subtask = 0; subtask < size; subtask++)
            {
                int server = free.Next();
                double time = service.Next();
                wait = Math.Max(0, free.Now - now);
                free.Schedule(server, Math.Max(0, now - free.Now) + time);
                sums[model.JobWaits] += subtask == 0 ? wait : 0;
                waits = waits + wait;
                work = work + time;
                response = Math.Max(response, wait + time);
            }

            if (wait > 0 && model.System.Buffer is not null)
            {
                lastStarts.Enqueue(now + wait);
            }

            allDone = Math.Max(allDone, now + response);
            sums[model.Admitted]++;
            sums[model.Served] += work;
            sums[model.workSurprise] += work / service.Mean - model.System.Batch.Mean;
            sums[model.SubtaskWaits] += waits;
            sums[model.JobResponses] += response;
            return response;
        }

        private void Rewind()
        {
            double shift = free.Now;
            free.Rewind();
            now = now - shift;
            allDone = allDone - shift;
            sinceRewind = 0;
            for (int left = lastStarts.Count; left > 0; left--)
            {
                lastStarts.Enqueue(lastStarts.Dequeue() - shift);
            }
        }
    }
}
