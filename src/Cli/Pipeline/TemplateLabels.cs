using Surrogate.DataGen;
using Surrogate.Training;

namespace Surrogate.Cli;

/// <summary>
/// Labels a template's systems one part at a time, since each part's points follow from the parts before.
/// </summary>
internal static class TemplateLabels
{
    /// <summary>Gives the labels of some systems, in their order.</summary>
    public delegate IEnumerable<PointLabel> Source(IReadOnlyList<(int Number, double[] Point)> systems);

    /// <summary>Labels on this machine.</summary>
    public static Source Here(TemplateRecipe recipe, ParallelOptions parallel) =>
        systems =>
            System
                .Collections.Concurrent.Partitioner.Create([.. systems], loadBalance: true)
                .AsParallel()
                .AsOrdered()
                .WithDegreeOfParallelism(Math.Min(parallel.MaxDegreeOfParallelism, 512))
                .WithMergeOptions(ParallelMergeOptions.NotBuffered)
                .WithCancellation(parallel.CancellationToken)
                .Select(system =>
                    Cluster.LabelRun.Label(recipe, system.Number, system.Point, parallel.CancellationToken)
                );

    /// <summary>Does what <see cref="DatasetGenerator.CollectAsync"/> asks, for the dataset in a folder.</summary>
    public static IEnumerable<Labelled> Collect(
        TemplateRecipe recipe,
        IEnumerable<int> numbers,
        string folder,
        Source source,
        ParallelOptions parallel
    )
    {
        // Parts that see the same earlier ones share a sampler, and can be labelled all at once.
        int mostSeen = recipe.Template.IsAdaptive ? AdaptiveSampler.MostParts : 0;
        foreach (var round in numbers.GroupBy(number => Math.Min(number / DatasetPart.Size, mostSeen)))
        {
            var earlier = Enumerable
                .Range(0, round.Key)
                .Select(part => DatasetPart.ReadAsync(Dataset.PartPath(folder, part), parallel.CancellationToken))
                .SelectMany(reading => reading.GetAwaiter().GetResult().Systems.Cast<LabelledPoint>());
            var sampler = new AdaptiveSampler(recipe, earlier, parallel);
            (int Number, double[] Point)[] systems = [.. round.Select(number => (number, sampler.Choose(number)))];
            foreach (var (label, (number, point)) in source(systems).Zip(systems))
            {
                yield return new LabelledPoint(number, TemplateRecipe.SplitOf(number), point, label);
            }
        }
    }
}
