using System.Numerics;
using static Surrogate.Solvers.RequestLog;

namespace Surrogate.Solvers;

/// <summary>Learns what became of a log's requests, by their positions. Times are in nanoseconds.</summary>
internal interface IReplayObserver
{
    void Served(int request, double wait, double response);

    void Abandon(int request, double wait);
}

/// <summary>Feeds a log to the <see cref="EventLoop{TTime, TStation}"/>.</summary>
internal static class ReplayLoop
{
    private const int CheckEvery = 1 << 16;

    /// <returns>The nanoseconds from the first arrival until the queue is empty for good.</returns>
    public static double Run<T>(RequestLog log, ReplayOptions options, ref T observer, CancellationToken token)
        where T : struct, IReplayObserver
    {
        int[] ranks = [.. log.Classes.Select(each => each.Rank)];
        if (TraitCheck.Of(options.Fleet, options.Servers, ranks) != Traits.None)
        {
            var layout = new FleetLayout(options.Fleet, options.Servers, options.Buffer, ranks);
            var fleet = new BalancedFleet(layout, new(ScalarRandom.Substream(options.Seed, 1)));
            return Run(new EventLoop<double, BalancedFleet>(fleet), log, options, ref observer, token);
        }

        var station = new Station<long, ExactServers>(new(options.Servers), new(ranks), options.Buffer ?? int.MaxValue);
        return Run(new EventLoop<long, Station<long, ExactServers>>(station), log, options, ref observer, token);
    }

    private static double Run<TTime, TStation, T>(
        EventLoop<TTime, TStation> events,
        RequestLog log,
        ReplayOptions options,
        ref T observer,
        CancellationToken token
    )
        where TTime : struct, INumber<TTime>, IMinMaxValue<TTime>
        where TStation : struct, IStation<TTime>
        where T : struct, IReplayObserver
    {
        var arrivals = log.Arrivals;
        var services = log.Services;
        var classOf = log.ClassOf;
        var clients = new Clients<TTime, T>(log, options, observer);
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
            events.Arrive(
                new(TTime.CreateTruncating(now), TTime.CreateTruncating(services[i]), classOf[i], i),
                ref clients
            );
        }

        events.RunUntil(TTime.MaxValue, ref clients);
        observer = clients.Observer;
        return double.CreateTruncating(clients.LastEnd);
    }

    private struct Clients<TTime, T> : IClients<TTime>
        where TTime : struct, INumber<TTime>, IMinMaxValue<TTime>
        where T : struct, IReplayObserver
    {
        public T Observer;
        public TTime LastEnd;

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

        public readonly bool Joins(in Request<TTime> request, int waiting) =>
            random is null
            || (
                joins[request.Class] is var join
                && join[Math.Min(waiting, join.Count - 1)] is > 0 and var chance
                && joinDraw <= chance
            );

        public readonly TTime Deadline(in Request<TTime> request) =>
            patienceDraw < Longest ? request.Arrived + TTime.CreateTruncating(patienceDraw) : TTime.MaxValue;

        public void Served(in Request<TTime> request, TTime wait, TTime response)
        {
            LastEnd = TTime.Max(LastEnd, request.Arrived + response);
            Observer.Served(request.Number, double.CreateTruncating(wait), double.CreateTruncating(response));
        }

        public void Abandon(in Request<TTime> request, TTime wait) =>
            Observer.Abandon(request.Number, double.CreateTruncating(wait));

        public readonly void Refuse(in Request<TTime> request) { }
    }
}
