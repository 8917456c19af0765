using static Surrogate.Solvers.RequestLog;

namespace Surrogate.Solvers;

/// <summary>Learns what became of a log's requests, by their positions. Waits are in nanoseconds.</summary>
internal interface IReplayObserver
{
    void Start(int request, long wait);

    void Abandon(int request, long wait);
}

/// <summary>Feeds a log to the <see cref="EventLoop{TTime, TServers}"/>.</summary>
internal static class ReplayLoop
{
    private const int CheckEvery = 1 << 16;

    /// <returns>The nanoseconds from the first arrival until the queue is empty for good.</returns>
    public static long Run<T>(RequestLog log, ReplayOptions options, ref T observer, CancellationToken token)
        where T : struct, IReplayObserver
    {
        var arrivals = log.Arrivals;
        var services = log.Services;
        var classOf = log.ClassOf;
        var room = new WaitingRoom<long>([.. log.Classes.Select(each => each.Rank)]);
        var events = new EventLoop<long, ExactServers>([
            new(new(options.Servers), room, options.Buffer ?? int.MaxValue),
        ]);
        var clients = new Clients<T>(log, options, observer);
        double factor = options.LoadFactor;
        for (int i = 0; i < arrivals.Length; i++)
        {
            if (i % CheckEvery == 0)
            {
                token.ThrowIfCancellationRequested();
            }

            long since = arrivals[i] - arrivals[0];
            long now = factor == 1 ? since : (long)Math.Min(Longest, since / factor);
            clients.Draw(classOf[i]);
            events.Arrive(new(now, services[i], classOf[i], i), ref clients);
        }

        events.Drain(ref clients);
        observer = clients.Observer;
        return clients.LastEnd;
    }

    private struct Clients<T> : IClients<long>
        where T : struct, IReplayObserver
    {
        public T Observer;
        public long LastEnd;

        private readonly ScalarRandom? random;
        private readonly IReadOnlyList<double>[] joins;
        private readonly TimeStream?[] patience;
        private double joinDraw;
        private double patienceDraw = double.PositiveInfinity;

        public Clients(RequestLog log, ReplayOptions options, T observer)
        {
            Observer = observer;
            var behaviours = log.Classes.Select(options.BehaviourOf).ToArray();
            var draws = random = options.Behaviours.Count > 0 ? new(options.Seed) : null;
            joins = [.. behaviours.Select(own => own.Join)];
            patience = [.. behaviours.Select(own => own.Patience is { } time ? new TimeStream(time, draws!) : null)];
        }

        /// <summary>Draws for every arrival, so that a request behaves the same with any number of servers.</summary>
        public void Draw(int k)
        {
            if (random is not null)
            {
                joinDraw = random.Uniform();
                patienceDraw = Math.Round(patience[k]?.Next() * PerSecond ?? double.PositiveInfinity);
            }
        }

        public readonly bool Joins(in Request<long> request, int waiting) =>
            random is null
            || (
                joins[request.Class] is var join
                && join[Math.Min(waiting, join.Count - 1)] is > 0 and var chance
                && joinDraw <= chance
            );

        public readonly long Deadline(in Request<long> request) =>
            patienceDraw < Longest ? request.Arrived + (long)patienceDraw : long.MaxValue;

        public void Start(in Request<long> request, long wait, bool isDelayed)
        {
            LastEnd = Math.Max(LastEnd, request.Arrived + wait + request.Service);
            Observer.Start(request.Number, wait);
        }

        public void Abandon(in Request<long> request, long wait) => Observer.Abandon(request.Number, wait);

        public readonly void Refuse(in Request<long> request) { }
    }
}
