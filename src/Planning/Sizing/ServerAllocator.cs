namespace Surrogate.Planning;

/// <summary>
/// Shares a total of servers among an open network's nodes. Each node first gets what it would need even if the others
/// had plenty. The rest go one by one to where they save the most time, and are then moved between nodes while that
/// brings the targets nearer.
/// </summary>
internal sealed class ServerAllocator
{
    // The nodes times the solves that one search may take. Beyond about a hundred nodes it leaves only the sharing one
    // by one.
    private const int Effort = 20_000;
    private const int Shortlist = 3;

    // No moving of servers mends a miss by this factor.
    private const double Hopeless = 20;

    private readonly OpenNetwork network;
    private readonly SolveOptions options;
    private readonly Func<OpenNetworkResult, double[]> shortfalls;
    private readonly CancellationToken cancellation;
    private readonly int[] nodes;
    private readonly int[] fewest;
    private readonly int[] needed;
    private readonly int[] shared;
    private readonly bool[] helped;
    private readonly List<int> order = [];
    private readonly PriorityQueue<int, (bool IsSpare, double Cost, double Slack)> next = new();
    private readonly Traffic traffic;
    private readonly bool blocks;
    private readonly bool[] shares;

    /// <param name="network">
    /// Its own numbers of servers count only where they are infinite, or the node is never visited.
    /// </param>
    /// <param name="shortfalls">Each target's ratio of figure to limit, where above 1 is a miss.</param>
    /// <param name="meansSuffice">Whether no target is on a percentile.</param>
    /// <param name="cancellation">Stops the search.</param>
    public ServerAllocator(
        OpenNetwork network,
        Func<OpenNetworkResult, double[]> shortfalls,
        bool meansSuffice,
        CancellationToken cancellation
    )
    {
        // The approximation knows no blocking, and no limit at all is the nearest to it.
        // It knows processor sharing only by the exact means, and otherwise takes a queue in its place.
        bool keepsSharing = meansSuffice && ProductFormMeans.FindObstacle(network) is null;
        this.network = network.With(
            (node, _) =>
                node.Blocks ? new(node.Name, node.Servers)
                : node.Shares && !keepsSharing ? new(node.Name, node.Servers, node.Buffer)
                : node
        );
        shares = [.. network.Nodes.Select(node => node.Shares)];
        blocks = network.HasBlocking;
        this.shortfalls = shortfalls;
        this.cancellation = cancellation;
        traffic = new(this.network, cancellation);
        options = new()
        {
            Threads = 1,
            MeansOnly = meansSuffice,
            ExactSeconds = 0,
        };
        nodes = [.. network.Used.Where(i => network.Nodes[i].Servers is not null)];
        fewest = [.. network.Nodes.Select(node => node.Servers ?? 0)];
        int[] plenty = [.. fewest];
        foreach (int i in nodes)
        {
            double work = network.OfferedWork[i];
            fewest[i] = Capped(
                this.network.Nodes[i].Buffer is null ? work / OpenNetwork.FullLoad + 1 : work / Limits.Load + 1
            );
            plenty[i] = Capped(100 * work + 100);
        }

        Least = Total(fewest);
        Plateau = nodes.Sum(i => 2 * network.OfferedWork[i] + 10);
        var best = OpenNetworkSolver.Solve(this.network.WithServers(plenty), options, cancellation);
        helped = Array.ConvertAll(shortfalls(best), ratio => ratio <= 1);
        needed = [.. fewest];
        shared = [.. fewest];
        foreach (int i in CanSearch ? nodes : [])
        {
            needed[i] = CountSearch
                .First(fewest[i], plenty[i], count => Miss(Moved(plenty, i, count - plenty[i])) <= 0)
                .Count;
        }

        Array.ForEach(nodes, Offer);
    }

    /// <summary>The fewest servers in all with which every node is stable.</summary>
    public int Least { get; }

    /// <summary>The most that the nodes can take.</summary>
    public int Most => (int)Math.Min(10L * Limits.Servers, (long)nodes.Length * Limits.Servers);

    /// <summary>A total beyond which hardly anyone waits.</summary>
    public double Plateau { get; }

    /// <summary>False where the network is too large for anything but the sharing one by one.</summary>
    public bool CanSearch => StepCost <= Effort;

    private int StepCost => network.Nodes.Count * (2 * nodes.Length + Shortlist * Shortlist);

    /// <summary>Each node's servers, for a total from <see cref="Least"/> to <see cref="Most"/>.</summary>
    public int[] Allocate(int total)
    {
        while (order.Count < total - Least)
        {
            cancellation.ThrowIfCancellationRequested();
            order.Add(next.Dequeue());
            shared[order[^1]]++;
            Offer(order[^1]);
        }

        int[] servers = [.. fewest];
        foreach (int i in order.Take(total - Least))
        {
            servers[i]++;
        }

        return CanSearch && total >= Total(needed) ? Improve(servers) : servers;
    }

    /// <summary>
    /// Whether it is certain that no sharing of fewer servers meets the targets that this total meets.
    /// </summary>
    public bool ProvesFewest(int total, IReadOnlyList<ITarget> targets)
    {
        if (total == Least || nodes.Length == 1)
        {
            return true;
        }

        // Where nothing is lost, a node's work does not depend on any servers. In a Jackson network no mean at a node
        // depends on the other nodes' servers, and each further server saves less time than the one before.
        bool isLossless = !network.HasBuffers && !blocks;
        bool[] productForm = new Exactness(network).ProductForm;
        bool isJackson = isLossless && network.Used.All(i => productForm[i] && !shares[i]);
        bool IsExact(ITarget target) =>
            target.Field switch
            {
                FieldNames.Utilization => isLossless,
                FieldNames.MeanResponse or FieldNames.MeanWait or FieldNames.MeanInSystem => isJackson,
                _ => false,
            };

        bool eachNodeNeedsIts = CanSearch && total == Total(needed);
        bool onlyOverallMean = targets.All(target => target.Path is "meanResponse" or "overall.meanResponse");
        return targets.All(target => target.Threshold.IsCeiling && IsExact(target))
            && (eachNodeNeedsIts || onlyOverallMean);
    }

    private static int Capped(double servers) => (int)Math.Min(servers, Limits.Servers);

    private static int[] Moved(int[] servers, int node, int change) =>
        [.. servers.Select((count, i) => i == node ? count + change : count)];

    private int Total(int[] servers) => (int)Math.Min(int.MaxValue, nodes.Sum(i => (long)servers[i]));

    private void Offer(int i)
    {
        if (shared[i] < Limits.Servers)
        {
            next.Enqueue(
                i,
                (
                    shared[i] >= needed[i],
                    Delay(i, shared[i] + 1) - Delay(i, shared[i]),
                    shared[i] / network.OfferedWork[i]
                )
            );
        }
    }

    // The requests waiting at a node. A lost one counts as one that waits for ten services, so that losing is never the
    // better choice.
    private double Delay(int i, int servers)
    {
        var service = traffic.Service(i);
        var buffer = network.Nodes[i].Buffer;
        double scv = shares[i] ? 1 : service.Scv;
        var formula = new NodeFormula(new("", servers, buffer), traffic.Work(i), service.First, 1, scv);
        return traffic.Rate(i) * double.Lerp(formula.MeanWait, (10 + (buffer ?? 0)) * service.First, formula.Loss);
    }

    // At most 0 where the targets that servers can bring about are met. Otherwise it grows with every miss.
    private double Miss(int[] servers)
    {
        try
        {
            var result = OpenNetworkSolver.Solve(network.WithServers(servers), options, cancellation);
            double[] logs =
            [
                .. shortfalls(result).Where((_, target) => helped[target]).Select(ratio => Math.Log(ratio)),
                -Hopeless,
            ];
            return logs.Max() > 0 ? logs.Sum(log => Math.Max(0, log)) : logs.Max();
        }
        catch (Exception error) when (error is ConvergenceException or InputException { IsInstability: true })
        {
            return double.PositiveInfinity;
        }
    }

    // Tries the moves from the nodes that would miss servers least to those that would gain most, in ever smaller lots.
    private int[] Improve(int[] servers)
    {
        double miss = Miss(servers);
        int lot = (int)Math.Max(1, Math.Sqrt(nodes.Max(i => servers[i])) / 2);
        for (
            int spent = StepCost;
            spent <= Effort && lot > 0 && miss > -0.1 && miss < Math.Log(Hopeless);
            spent += StepCost
        )
        {
            int[] givers =
            [
                .. nodes
                    .Where(i => servers[i] - lot >= needed[i])
                    .OrderBy(i => Miss(Moved(servers, i, -lot)))
                    .Take(Shortlist),
            ];
            var takers = nodes
                .Where(i => givers.Length > 0 && servers[i] + lot <= Limits.Servers)
                .OrderBy(i => Miss(Moved(servers, i, lot)))
                .Take(Shortlist);
            var moves = takers.SelectMany(to =>
                givers.Where(from => from != to).Select(from => Moved(Moved(servers, from, -lot), to, lot))
            );
            var best = moves
                .Select(moved => (Servers: moved, Miss: Miss(moved)))
                .Prepend((Servers: servers, Miss: miss))
                .MinBy(one => one.Miss);
            (servers, miss, lot) = (best.Servers, best.Miss, best.Miss < miss ? lot : lot / 2);
        }

        return servers;
    }
}
