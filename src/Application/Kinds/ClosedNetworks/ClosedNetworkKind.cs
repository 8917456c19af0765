using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>The closed network, and what <c>size</c> and <c>sweep</c> do with its population.</summary>
internal sealed class ClosedNetworkKind() : SystemKind(new ClosedNetworkReader())
{
    private const string Population = ClosedChainMetrics.PopulationField;

    public override string[] Goals => [Population];

    public override string[] SweepColumns => [FieldNames.Throughput, FieldNames.MeanResponse, FieldNames.Utilization];

    public override string[] SweepPlots => [FieldNames.Throughput, FieldNames.MeanResponse];

    public override LoadedSystem Read(Node root, TimeScale scale) =>
        new LoadedClosedNetwork(ClosedNetworkReader.Read(root, scale), scale);

    /// <summary>The whole population, or one class's by its path.</summary>
    public override bool Finds(string goal) =>
        FieldPath.Parse(goal, out int end) is [.., { Text: Population }] && end == goal.Length;

    public override Answer Size(Node root, SizeRequest request, CancellationToken token)
    {
        const int Sample = 100_000;
        var goal = new CountGoal(
            request.Find ?? Population,
            new(1, 0, Uneven: false) { Noun = "customer", WantsMost = true }
        );
        bool isTotal = goal.Path == Population;
        if (!isTotal && root[Population] is { } total)
        {
            throw total.Error($"it fixes the sum of the classes' populations; leave it out to find {goal.Path}");
        }

        var model = ((LoadedClosedNetwork)goal.Read(root, Sample)).Network.Model;
        double knee = model
            .Chains.Select((_, r) => AsymptoticBounds.Knee(model, r) * (isTotal ? Sample / model.Population[r] : 1))
            .Max();
        int others = model.Customers - Sample;
        var span = goal.Span with
        {
            Least = isTotal ? model.Chains.Length : 1,
            Most = ClosedNetwork.MostCustomers - others,
            Plateau = 8 * knee + others + 64,
        };
        return (goal with { Span = span }).Find(root, request, token);
    }

    public override bool SweepsInOnePass(PathStep[] path) => path[^1].Text == Population;

    public override ResultAnswer[]? PredictTogether(
        LoadedSystem[] systems,
        PredictOptions options,
        CancellationToken token
    )
    {
        LoadedClosedNetwork[] loaded = [.. systems.Cast<LoadedClosedNetwork>()];
        var results = options.Fallback
            ? ClosedPredictor.PredictTogether(loaded.Select(each => each.Network), options, token)
            : null;
        return results?.Select((result, i) => loaded[i].Wrap(result)).ToArray();
    }
}
