using MathNet.Numerics.Statistics;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Fits;

/// <summary>
/// Cuts logs in three, and counts how often one third's range of servers holds another third's count.
/// </summary>
internal static class RangeCoverage
{
    public const string Header =
        "| log | counts held | enough at `--confidence 0.95` | median width | over threefold | called too short |\n"
        + "| --- | --- | --- | --- | --- | --- |";

    public static string Row(string name, IEnumerable<RequestLog> logs, bool verbose)
    {
        List<(bool IsHeld, bool IsEnough)> pairs = [];
        List<(double Width, bool IsDoubted)> ranges = [];
        foreach (var log in logs)
        {
            foreach (var target in Targets(log))
            {
                var thirds = Enumerable.Range(0, 3).Select(i => Size(Third(log, i), target)).ToArray();
                ranges.AddRange(
                    thirds.Select(own => ((double)own.Range.High / own.Range.Low, own.Range.Doubt is not null))
                );
                pairs.AddRange(
                    from own in thirds
                    from other in thirds
                    where own.Range != other.Range
                    select (
                        other.Count >= own.Range.Low && other.Count <= own.Range.High,
                        other.Count <= own.Range.Covering(0.95)
                    )
                );
                if (verbose)
                {
                    var shown = thirds.Select(own => $"{own.Count} ({own.Range.Low} to {own.Range.High})");
                    Console.Error.WriteLine($"{name}, {target}: {string.Join(", ", shown)}");
                }
            }
        }

        string Share(IEnumerable<bool> all) => $"{100 * all.Average(holds => holds ? 1.0 : 0):f0}%";

        return $"| {name} | {Share(pairs.Select(each => each.IsHeld))} of {pairs.Count} "
            + $"| {Share(pairs.Select(each => each.IsEnough))} | {ranges.Select(each => each.Width).Median():f2} "
            + $"| {Share(ranges.Select(each => each.Width > 3))} | {Share(ranges.Select(each => each.IsDoubted))} |";
    }

    private static RequestLog Third(RequestLog log, int which)
    {
        int Edge(int i) =>
            i == 3 ? log.Count : log.CountBefore(log.Arrivals[0] + (log.Arrivals[^1] - log.Arrivals[0]) / 3 * i);

        return log.Slice(Edge(which)..Edge(which + 1));
    }

    private static Target[] Targets(RequestLog log)
    {
        var alone = QueueReplay.Run(log, new(Limits.Servers), default).Result.Overall;
        return
        [
            Target.AtMost(MeanWait, log.MeanService / 4),
            Target.AtMost(P95Response, 1.5 * alone.P95Response!.Value),
            Target.AtMost(P99Response, 2 * alone.P99Response!.Value),
        ];
    }

    private static (int Count, ServersRange Range) Size(RequestLog log, Target target)
    {
        int count = CountSearch
            .First(1, log.Count, servers => target.IsMetBy(QueueReplay.Run(log, new(servers), default).Result))
            .Count;
        return (count, new(log, new(count), [(target, null)], default));
    }
}
