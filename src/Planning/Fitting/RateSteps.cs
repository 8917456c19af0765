using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>
/// A log's rate over time as a few steps. It starts from many short ones, and keeps joining the two neighbours whose
/// difference matters least.
/// </summary>
internal sealed class RateSteps
{
    private const int FinestSteps = 16_384;

    // Down to so many, steps are joined by likelihood alone, which is quick.
    private const int FineSteps = 768;

    // The time of each boundary, and the requests before it.
    private readonly double[] times;
    private readonly double[] requests;
    private readonly double meanService;
    private readonly int[] counts;

    /// <param name="workload">With at least two different arrival times.</param>
    /// <param name="counts">The server counts at which the queueing matters.</param>
    /// <param name="longest">
    /// Where given, a request counts as its service over the mean, so that a run of slow requests is a burst too. No
    /// service counts as longer than this, since one request holds only one server.
    /// </param>
    public RateSteps(Workload workload, int[] counts, double? longest)
    {
        this.counts = counts;
        meanService = workload.MeanService;
        int total = workload.Arrivals.Length;
        int steps = Math.Min(FinestSteps, total - 1);
        double[] fineTimes = new double[steps + 1];
        double[] fineRequests = new double[steps + 1];
        double sum = 0;
        for (int step = 0, i = 0; step <= steps; step++)
        {
            for (; i < (long)step * (total - 1) / steps; i++)
            {
                sum += longest is { } most ? Math.Min(workload.Services[i + 1], most) + 1e-6 * meanService : 1;
            }

            fineTimes[step] = workload.Arrivals[i];
            fineRequests[step] = sum;
        }

        times = fineTimes;
        requests = Array.ConvertAll(fineRequests, before => before * total / sum);
        int[] kept = Join(LostLikelihood, [FineSteps])[0];
        times = Array.ConvertAll(kept, i => times[i]);
        requests = Array.ConvertAll(kept, i => requests[i]);
    }

    /// <summary>For each of the falling <paramref name="sizes"/>, the steps that best keep the rate itself.</summary>
    public IEnumerable<PatternedArrivals> ByRate(int[] sizes) => Join(LostLikelihood, sizes).Select(ToPattern);

    /// <summary>For each of the falling <paramref name="sizes"/>, the steps that best keep the backlogs.</summary>
    public IEnumerable<PatternedArrivals> ByBacklog(int[] sizes)
    {
        var queues = Array.ConvertAll(counts, count => new FluidBacklog(times, requests, count / meanService, count));
        double Error(int from, int to) => queues.Sum(queue => queue.ErrorOfOneStep(from, to));

        return Join((from, middle, to) => Error(from, to) - Error(from, middle) - Error(middle, to), sizes)
            .Select(ToPattern);
    }

    private PatternedArrivals ToPattern(int[] kept) =>
        new(
            [.. kept.Zip(kept.Skip(1), (from, to) => Round(times[to] - times[from], 3))],
            [.. kept.Zip(kept.Skip(1), (from, to) => Round(requests[to] - requests[from], 3))],
            (MomentArrivals)Arrivals.Poisson
        );

    private double LostLikelihood(int from, int middle, int to) =>
        Likelihood(from, middle) + Likelihood(middle, to) - Likelihood(from, to);

    // Of a Poisson stream. Rates far beyond what the servers can do all queue alike, so they are not told apart.
    private double Likelihood(int from, int to)
    {
        double count = requests[to] - requests[from];
        return -count * Math.Log((times[to] - times[from]) / count + meanService / (10 * counts[^1]));
    }

    // The boundaries that are left at each size.
    private List<int[]> Join(Func<int, int, int, double> cost, int[] sizes)
    {
        int last = times.Length - 1;
        int[] before = [.. Enumerable.Range(-1, last + 1)];
        int[] after = [.. Enumerable.Range(1, last + 1)];
        int[] version = new int[last + 1];
        var cheapest = new PriorityQueue<(int Boundary, int Version), double>();
        void Price(int boundary)
        {
            if (boundary > 0 && boundary < last)
            {
                cheapest.Enqueue((boundary, ++version[boundary]), cost(before[boundary], boundary, after[boundary]));
            }
        }

        for (int boundary = 1; boundary < last; boundary++)
        {
            Price(boundary);
        }

        List<int[]> found = [];
        int steps = last;
        foreach (int size in sizes)
        {
            while (steps > size && cheapest.Dequeue() is var (boundary, priced))
            {
                if (priced == version[boundary])
                {
                    version[boundary] = -1;
                    after[before[boundary]] = after[boundary];
                    before[after[boundary]] = before[boundary];
                    Price(before[boundary]);
                    Price(after[boundary]);
                    steps--;
                }
            }

            found.Add([.. Enumerable.Range(0, last + 1).Where(boundary => version[boundary] >= 0)]);
        }

        return found;
    }

    /// <summary>The requests that wait at each boundary, where they come and are served as a fluid.</summary>
    private sealed class FluidBacklog
    {
        private readonly double[] times;
        private readonly double[] requests;
        private readonly double capacity;
        private readonly double[] backlog;

        // The requests from each boundary until the backlog is next gone, which all feel an error there.
        private readonly double[] behind;
        private readonly double total;

        public FluidBacklog(double[] times, double[] requests, double capacity, int servers)
        {
            this.times = times;
            this.requests = requests;
            this.capacity = capacity;
            backlog = new double[times.Length];
            behind = new double[times.Length];
            total = servers * requests[^1];
            for (int i = 1; i < times.Length; i++)
            {
                double come = requests[i] - requests[i - 1];
                backlog[i] = Math.Max(0, backlog[i - 1] + come - capacity * (times[i] - times[i - 1]));
                total += come * (backlog[i - 1] + backlog[i]) / 2;
            }

            for (int i = times.Length - 2; i >= 0; i--)
            {
                behind[i] = backlog[i + 1] > 0 ? requests[i + 1] - requests[i] + behind[i + 1] : 0;
            }
        }

        /// <summary>The error of a steady rate between two boundaries, as a share of all responses.</summary>
        public double ErrorOfOneStep(int from, int to)
        {
            double growth = 1 - capacity * (times[to] - times[from]) / (requests[to] - requests[from]);
            double error = 0;
            double miss = 0;
            for (int i = from + 1; i <= to; i++)
            {
                double next = Math.Abs(
                    Math.Max(0, backlog[from] + growth * (requests[i] - requests[from])) - backlog[i]
                );
                error += (requests[i] - requests[i - 1]) * (miss + next) / 2;
                miss = next;
            }

            return (error + miss * behind[to]) / total;
        }
    }
}
