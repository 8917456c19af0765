namespace Surrogate.Solvers.Tests;

/// <summary>
/// A slow, obvious simulator of a round-robin fleet with a constant patience, to check the quick one by.
/// </summary>
internal static class PlainFleet
{
    /// <summary>Each request's wait in seconds; NaN where it is lost.</summary>
    public static double[] Waits(RequestLog log, ReplayOptions options)
    {
        Visit[] all =
        [
            .. Enumerable
                .Range(0, log.Count)
                .Select(i => new Visit(log.Arrivals[i] / 1e9, log.ClassOf[i]) { Left = log.Services[i] / 1e9 }),
        ];
        foreach (var replica in all.Index().GroupBy(each => each.Index % options.Fleet.Replicas, each => each.Item))
        {
            Serve(new(replica), options);
        }

        return [.. all.Select(visit => visit.Left > 0 ? double.NaN : visit.Waited)];
    }

    private static void Serve(Queue<Visit> coming, ReplayOptions options)
    {
        double patience = options.Behaviours[0].Patience!.Mean;
        List<Visit> present = [];
        for (double now = 0; coming.Count + present.Count > 0; )
        {
            var inOrder = present
                .OrderBy(visit => options.Fleet.Preemptive || !visit.HasStarted)
                .ThenBy(visit => visit.Rank)
                .ToList();
            var running = inOrder.Take(options.Servers).ToList();
            var waiting = inOrder.Skip(options.Servers).ToList();
            running.ForEach(visit => visit.HasStarted = true);
            double speed = options.Fleet.Speed!.At(running.Count) / Math.Max(1, running.Count);
            var (next, who) = running
                .Select(visit => (Time: now + visit.Left / speed, Visit: visit))
                .Concat(
                    waiting
                        .Where(visit => !visit.HasStarted)
                        .Select(visit => (Time: visit.Arrived + patience, Visit: visit))
                )
                .Concat(coming.Take(1).Select(visit => (Time: visit.Arrived, Visit: visit)))
                .MinBy(each => each.Time);
            running.ForEach(visit => visit.Left = visit == who ? 0 : visit.Left - (next - now) * speed);
            waiting.ForEach(visit => visit.Waited += next - now);
            now = next;
            if (
                !present.Remove(who)
                && coming.Dequeue() is var arrival
                && present.Count < options.Servers + options.Buffer
            )
            {
                present.Add(arrival);
            }
        }
    }

    private sealed class Visit(double arrived, int rank)
    {
        public double Arrived => arrived;

        public int Rank => rank;

        public double Left { get; set; }

        public double Waited { get; set; }

        public bool HasStarted { get; set; }
    }
}
