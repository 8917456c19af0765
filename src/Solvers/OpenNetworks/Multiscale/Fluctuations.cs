using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// How much more the work that reaches a node varies, at one frequency, than it would if every distribution were
/// exponential. Each part is in units of the variance that Poisson arrivals give, so for a lone node they are its two
/// scvs less 1.
/// </summary>
/// <param name="Outside">From the gaps between arrivals to the network.</param>
/// <param name="Upstream">From the services and losses of other nodes.</param>
/// <param name="Bursts">The parts of those two that are above 0.</param>
/// <param name="Own">From the node's own services, less what comes back round to make up for it.</param>
/// <param name="Return">The share of the node's departures that come back in time to matter.</param>
internal readonly record struct Excess(double Outside, double Upstream, double Bursts, double Own, double Return)
{
    public double Arrival => Outside + Upstream;
}

/// <summary>
/// The network as a linear system of fluctuations. A node passes on the slow ones of its arrivals and the quick ones of
/// its service. Following a node's arrivals upstream through those filters, round every loop, weighs each source of
/// randomness by its effect there.
/// </summary>
internal sealed class Fluctuations
{
    private readonly Traffic traffic;
    private readonly OpenNetwork network;
    private readonly Filter[] filters;
    private readonly Transform?[][] gaps;
    private readonly Transform?[][] services;
    private readonly double tolerance;
    private readonly int mostSteps;

    // By node and class: the effect on the target of one more departure, and of one more arrival.
    private readonly Complex[][] leaving;
    private readonly Complex[][] arriving;
    private readonly double[] pending;
    private readonly bool[] queued;
    private readonly bool[] touched;
    private readonly Queue<int> changed = new();
    private readonly List<int> reached = [];

    public Fluctuations(Traffic traffic)
    {
        this.traffic = traffic;
        network = traffic.Network;
        int count = network.Nodes.Count;
        int classes = network.Routes.Length;
        filters = new Filter[count];
        pending = new double[count];
        queued = new bool[count];
        touched = new bool[count];
        leaving = [.. pending.Select(_ => new Complex[classes])];
        arriving = [.. pending.Select(_ => new Complex[classes])];
        gaps = Array.ConvertAll(network.Routes, route => Array.ConvertAll(route.Gaps, Complement));
        services = Array.ConvertAll(
            network.Routes,
            route => route.Visits.Select((visits, i) => visits ? Complement(route.Service(i)) : null).ToArray()
        );
        ClassExcess = new double[classes];
        ClassReturn = new double[classes];

        // In a large network very many far nodes each add almost nothing.
        (tolerance, mostSteps) = count <= 50 ? (1e-3, 20_000) : (5e-3, 2000);
    }

    /// <summary>
    /// After <see cref="Measure"/>: the part of <see cref="Excess.Arrival"/> that is due to each class.
    /// </summary>
    public double[] ClassExcess { get; }

    /// <summary>After <see cref="Measure"/>: each class's own <see cref="Excess.Return"/>.</summary>
    public double[] ClassReturn { get; }

    /// <summary>How long a node's queue takes to follow a change in its arrivals.</summary>
    public double Relaxation(int node) => filters[node].Relaxation;

    /// <summary>Takes the nodes' filters from the traffic as it now stands.</summary>
    public void Refresh() => Array.ForEach(traffic.Order, i => filters[i] = FilterOf(i));

    /// <summary>
    /// While requests wait at the <paramref name="target"/> its servers are all busy, so it passes nothing on.
    /// </summary>
    public Excess Measure(int target, double frequency)
    {
        foreach (int i in reached)
        {
            Array.Clear(leaving[i]);
            Array.Clear(arriving[i]);
            pending[i] = 0;
            queued[i] = false;
            touched[i] = false;
        }

        reached.Clear();
        changed.Clear();
        Touch(target, double.PositiveInfinity);
        double scale = 1 / Math.Sqrt(filters[target].Squares);
        for (int step = 0; step < mostSteps && changed.TryDequeue(out int i); step++)
        {
            pending[i] = 0;
            queued[i] = false;
            PassUpstream(i, i == target, frequency, scale);
        }

        return Weigh(target, frequency);
    }

    private static Transform? Complement(Distribution? distribution) =>
        distribution is null or { IsExponential: true } ? null : TimeTransform.Complement(distribution);

    // The index of dispersion, less 1, of a renewal stream's count over an exponential time of this rate.
    private static double Dispersion(Transform? complement, Distribution distribution, double rate) =>
        complement is null ? 0
        : rate * distribution.Mean < 1e-7 ? distribution.Scv - 1
        : 2 / complement(rate).Real - 2 / (rate * distribution.Mean) - 2;

    private static Complex LowPass(double frequency, double time) =>
        new Complex(1, -frequency * time) / (1 + frequency * time * frequency * time);

    private static double Power(Complex gain) => gain.Real * gain.Real + gain.Imaginary * gain.Imaginary;

    // Random delays blur a stream; a constant one only makes it late.
    private static double Blur(double mean, double scv) => mean * (1 + Math.Min(1, Math.Sqrt(scv))) / 2;

    private Filter FilterOf(int i)
    {
        var service = traffic.Service(i);
        double rate = Math.Max(traffic.Rate(i), 1e-200);
        double squares = 0;
        int[] classes = network.Visitors[i];
        double[] means = Array.ConvertAll(classes, k => network.Routes[k].Service(i).Mean);
        double[] rates = Array.ConvertAll(classes, k => rate * traffic.Share(k, i));
        for (int c = 0; c < classes.Length; c++)
        {
            squares += rates[c] * means[c] * means[c];
        }

        // How throughput and the number present respond to the arrival rate.
        double step = 1e-3 * Math.Clamp(Math.Abs(1 - traffic.Load(i)), 1e-3, 1);
        NodeFormula now = traffic.Formula(i);
        NodeFormula less = traffic.Formula(i, 1 - step);
        double passed = Math.Clamp((1 - now.Loss - (1 - step) * (1 - less.Loss)) / step, 0, 1);
        double queueing = Math.Max(
            0,
            ((1 - now.Loss) * now.MeanWait - (1 - step) * (1 - less.Loss) * less.MeanWait) / step
        );
        int? servers = network.Nodes[i].Servers;
        double pacing = servers switch
        {
            null => 0,
            1 => 1,
            _ => Math.Min(1, now.AllBusy / Math.Max(traffic.Utilization(i), 1e-200)),
        };
        double serving = double.Lerp(Blur(service.First, service.Scv), service.First, pacing);
        double relaxation = queueing + serving * Math.Max(passed, 0.5 / servers ?? 1);
        return new(
            rates,
            means,
            rate * service.First,
            squares,
            passed,
            1 - now.Loss,
            relaxation,
            now.MeanWait + serving,
            pacing
        );
    }

    private void Touch(int node, double change)
    {
        if (!touched[node])
        {
            touched[node] = true;
            reached.Add(node);
        }

        if ((pending[node] += change) > tolerance && !queued[node])
        {
            queued[node] = true;
            changed.Enqueue(node);
        }
    }

    // The effect of one more unit of work leaving the node, in its usual mix of classes.
    private Complex PerWork(int i)
    {
        Complex sum = 0;
        int[] classes = network.Visitors[i];
        for (int c = 0; c < classes.Length; c++)
        {
            sum += filters[i].Rates[c] * leaving[i][classes[c]];
        }

        return sum / filters[i].Busy;
    }

    // An arrival's work passes the queue's filter, while its class only comes out later.
    private Complex EffectOfArrival(int i, int c, bool isTarget, double frequency, Complex perWork)
    {
        var filter = filters[i];
        var k = network.Visitors[i][c];
        double mean = filter.Means[c];
        if (network.Nodes[i].Servers is null)
        {
            return leaving[i][k] * LowPass(frequency, Blur(mean, network.Routes[k].Service(i).Scv));
        }

        var work = isTarget ? mean : filter.Passed * mean * perWork * LowPass(frequency, filter.Relaxation);
        return filter.Means.Length == 1
            ? work
            : work + filter.Kept * (leaving[i][k] - mean * perWork) * LowPass(frequency, filter.Delay);
    }

    private void PassUpstream(int i, bool isTarget, double frequency, double scale)
    {
        var perWork = PerWork(i);
        int[] classes = network.Visitors[i];
        for (int c = 0; c < classes.Length; c++)
        {
            int k = classes[c];
            var change = EffectOfArrival(i, c, isTarget, frequency, perWork) - arriving[i][k];
            arriving[i][k] += change;
            double size = ComplexMath.Size(change) * scale;
            foreach (var (from, probability) in network.Routes[k].Routing.Reversed[i])
            {
                if (traffic.Served[k][from] is > 0 and var rate)
                {
                    leaving[from][k] += probability * change;
                    Touch(from, probability * size * Math.Sqrt(rate));
                }
            }
        }
    }

    private Excess Weigh(int target, double frequency)
    {
        Array.Clear(ClassExcess);
        double outside = 0;
        double upstream = 0;
        double bursts = 0;
        double own = 0;
        var unreturned = 1 - PerWork(target);
        foreach (int i in reached)
        {
            var filter = filters[i];
            var classes = network.Visitors[i];
            var perWork = PerWork(i);
            double noise = 0;
            double balance = 0;
            double spread = 0;
            double total = 0;
            for (int c = 0; c < classes.Length; c++)
            {
                var k = classes[c];
                var route = network.Routes[classes[c]];
                double power = Power(EffectOfArrival(i, c, i == target, frequency, perWork));
                double work = filter.Rates[c] * filter.Means[c];
                double entering = route.Gaps[i] is { } distribution
                    ? power * route.Entering[i] * Dispersion(gaps[k][i], distribution, frequency)
                    : 0;
                outside = outside + entering;
                bursts = bursts + Math.Max(0, entering);
                ClassExcess[k] = ClassExcess[k] + entering;
                var service = route.Service(i);
                noise +=
                    work
                    * service.Mean
                    * (i == target ? service.Scv - 1 : Dispersion(services[k][i], service, frequency));
                balance += filter.Rates[c] * (power - Power(leaving[i][k]));
                spread += filter.Rates[c] * Power(leaving[i][k]);
                total += filter.Rates[c];
            }

            if (i == target)
            {
                own = Power(unreturned) * noise;
            }
            else if (filter.Pacing > 0 && Power(perWork) > 0)
            {
                // Losses, and classes with different means, make even exponential services depart unlike a Poisson
                // stream.
                double gain = Power(perWork * (filter.Passed * LowPass(frequency, filter.Relaxation) - 1));
                double reordered = 1 - Power(filter.Kept * LowPass(frequency, filter.Delay));
                double shuffling = reordered * (spread - Power(perWork * filter.Busy) / total);
                double added = filter.Pacing * (gain * (noise + filter.Squares) + balance + shuffling);
                upstream = upstream + added;
                bursts = bursts + Math.Max(0, added);
                for (int c = 0; c < classes.Length; c++)
                {
                    ClassExcess[classes[c]] +=
                        added * filter.Rates[c] / filter.Busy * (leaving[i][classes[c]] / perWork).Real;
                }
            }
        }

        double kept = Math.Max(unreturned.Real, 1e-6);
        double unit = filters[target].Squares * kept;
        Kernels.Scale(ClassExcess, 1 / unit);
        Array.ForEach(
            network.Visitors[target],
            k => ClassReturn[k] = leaving[target][k].Real / network.Routes[k].Service(target).Mean
        );
        return new(outside / unit, upstream / unit, bursts / unit, own / unit, 1 - kept);
    }

    /// <param name="Rates">Of each class that visits.</param>
    /// <param name="Means">Their mean services.</param>
    /// <param name="Busy">The sum of the rates times the means.</param>
    /// <param name="Squares">The sum of the rates times the squared means.</param>
    /// <param name="Passed">
    /// The share of a slow change in arrivals that shows in the departures; the rest is lost.
    /// </param>
    /// <param name="Kept">The share of arrivals that is served.</param>
    /// <param name="Relaxation">The time that the queue takes to follow.</param>
    /// <param name="Delay">The time that one request takes.</param>
    /// <param name="Pacing">
    /// How far the services set the pace of departures: 1 for one server, 0 for infinitely many.
    /// </param>
    private sealed record Filter(
        double[] Rates,
        double[] Means,
        double Busy,
        double Squares,
        double Passed,
        double Kept,
        double Relaxation,
        double Delay,
        double Pacing
    );
}
