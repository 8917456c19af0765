using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// Finds the fewest servers in all. Each total is shared out by <see cref="ServerAllocator"/>, and judged as any count
/// is.
/// </summary>
internal static class OpenNetworkSizer
{
    private const long Glimpse = 1 << 18;

    public static Answer Size(LoadedOpenNetwork loaded, Node root, SizeRequest request, CancellationToken token)
    {
        var network = loaded.Network;
        if (network.Used.All(i => network.Nodes[i].Servers is null))
        {
            throw new InputException(
                "nodes",
                "every node that is visited has infinite servers, so there are none to find"
            );
        }

        PathTarget[] targets = [.. request.Targets.Select(text => text.ResolveByPath(loaded.Scale))];
        bool meansSuffice = !targets.Any(target =>
            target.Field == FieldNames.OnTimeProbability || MetricKey.Find(target.Field)?.Percent is not null
        );
        var allocator = new ServerAllocator(network, Shortfalls, meansSuffice, token);
        bool limitsLoss = targets.Any(target => target.Field is FieldNames.LossProbability or FieldNames.Throughput);
        Dictionary<int, LoadedSystem> candidates = [];
        var span = new CountSpan(allocator.Least, 0, Uneven: false)
        {
            Most = allocator.Most,
            Plateau = allocator.Plateau,
        };
        var goal = new CountGoal(CountGoal.ServersField, span)
        {
            Build = Build,
            ProvesFewest = total => allocator.ProvesFewest(total, targets),
        };
        return allocator.Least <= allocator.Most
            ? goal.Find(root, request, token)
            : throw new InputException(
                "",
                $"the nodes need more than {allocator.Most} servers in all to be stable, which is the limit"
            );

        double[] Shortfalls(OpenNetworkResult result) =>
            Array.ConvertAll(targets, target => target.ShortfallIn(result));

        LoadedSystem Build(int total) =>
            candidates.TryGetValue(total, out var known)
                ? known
                : candidates[total] = new Allocated(
                    network.WithServers(allocator.Allocate(total)),
                    loaded.Scale,
                    request.Options,
                    Warn,
                    token
                );

        void Warn(OpenNetworkResult result)
        {
            if (
                !limitsLoss
                && result.Overall.LossProbability is > 0 and double loss
                && loss >= request.Options.LossLimit
            )
            {
                result.Warn(
                    $"{Figures.Share(loss)} of requests are lost. If that matters, "
                        + $"add a target such as lossProbability<0.01."
                );
            }

            if (!allocator.CanSearch)
            {
                result.Warn(
                    "With this many nodes, servers go where they shorten the mean response most. "
                        + "Other targets may need fewer."
                );
            }
        }
    }

    // Most candidates lie far from the targets, so a first look is brief. A close call is then simulated for longer.
    private sealed class Allocated(
        OpenNetwork network,
        TimeScale scale,
        SizeOptions options,
        Action<OpenNetworkResult> warn,
        CancellationToken stop
    ) : LoadedOpenNetwork(network, scale)
    {
        private (ResultAnswer? Answer, InputException? Refusal)? look;

        public override bool IsStable => Look.Answer is not null;

        private (ResultAnswer? Answer, InputException? Refusal) Look => look ??= TakeLook();

        public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
            Look.Answer ?? throw Look.Refusal!;

        protected override ResultAnswer Wrap(OpenNetworkResult result)
        {
            warn(result);
            return base.Wrap(result);
        }

        private (ResultAnswer?, InputException?) TakeLook()
        {
            try
            {
                var quick = new PredictOptions
                {
                    Tolerance = 1000,
                    Seed = options.Seed,
                    Threads = options.Threads,
                };
                return (Wrap(OpenNetworkPredictor.Predict(Network, quick, Glimpse, stop)), null);
            }
            catch (InputException error) when (error.IsInstability)
            {
                return (null, error);
            }
        }
    }
}
