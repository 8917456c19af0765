using static Surrogate.Stands.Markdown;

namespace Surrogate.Stands;

/// <summary>A stand's comparison as Markdown.</summary>
/// <param name="varied">The heading of what differs between the setups.</param>
/// <param name="valueOf">Its value in a setup.</param>
/// <param name="all">The setups.</param>
internal sealed class Report(string varied, Func<Setup, double> valueOf, Comparison[] all)
{
    private const double Goal = 0.05;

    private static readonly int[] Ranks = [0, 1];

    /// <summary>The setups that are meant to be the queue which Surrogate models.</summary>
    private readonly Comparison[] main = Array.FindAll(all, each => each.Setup.Fetching == Fetching.Prompt);

    public string Tables() =>
        string.Join(
            "\n\n",
            new[]
            {
                Summary(),
                Figure("Mean response, ms", QueueField.MeanResponse, 1000, "f0", main),
                Figure("Mean wait, ms", QueueField.MeanWait, 1000, "f1", main),
                Figure("Mean number in the system", QueueField.MeanInSystem, 1, "f2", main),
                Figure(
                    "Loss, %",
                    QueueField.LossProbability,
                    100,
                    "f1",
                    Array.FindAll(main, each => each.Setup.Buffer is not null)
                ),
                OtherFetching(),
                Punctuality(),
            }.OfType<string>()
        );

    private string Summary()
    {
        var cells = main.SelectMany(each => Ranks, (each, rank) => (Of: each, Rank: rank)).ToArray();
        string Row(string name, Func<Comparison, int, Estimate?> share)
        {
            Estimate[] shares = [.. cells.Select(cell => share(cell.Of, cell.Rank)).OfType<Estimate>()];
            double[] sizes = [.. shares.Select(each => Math.Abs(each.Value))];
            return $"{name} | {sizes.Average():0.0%} | {sizes.Max():0.0%} | {sizes.Count(size => size <= Goal)} "
                + $"of {sizes.Length} | "
                + $"{shares.Count(each => Math.Abs(each.Value) + Observed.Margin(each) <= Goal)} | "
                + $"{shares.Count(each => Math.Abs(each.Value) - Observed.Margin(each) > Goal)}";
        }

        static Estimate? Over(Comparison each, int rank, QueueResult? result) =>
            result?.Classes[rank].MeanResponse is { } mean
                ? each.Measured.Of(QueueField.MeanResponse, rank) / mean - 1
                : (Estimate?)null;

        return Table(
            $"measured mean response against | mean difference | largest | within {Goal:0%} | "
                + "whole interval within | whole interval beyond",
            [
                Row("the replay", (each, rank) => each.OverReplay(rank)),
                Row("the simulator", (each, rank) => each.OverSimulator(rank)),
                Row("the learned model", (each, rank) => Over(each, rank, each.Learned)),
                Row("Erlang C", (each, rank) => Over(each, rank, each.Textbook)),
            ]
        );
    }

    private string Label(Setup setup) => $"{Study.Traffic(setup.Bursty)} | {valueOf(setup):0.##}";

    private string? Figure(string title, QueueField field, double scale, string format, Comparison[] some)
    {
        bool judged = field == QueueField.MeanResponse;
        return some.Length == 0
            ? null
            : $"### {title}\n\n"
                + Table(
                    $"traffic | {varied} | class | measured | replay | simulator | model | Erlang C"
                        + (judged ? " | over replay | over simulator" : ""),
                    from each in some
                    from rank in Ranks
                    select $"{Label(each.Setup)} | {Setup.Classes[rank]} | "
                        + $"{Show(each.Measured.Of(field, rank) * scale, format)} | "
                        + $"{Show((double?)(each.Replayed.Of(field, rank).Value * scale), format)} | "
                        + $"{Show(each.Simulated.Classes[rank], field, scale, format)} | "
                        + $"{Show(each.Learned.Classes[rank], field, scale, format)} | "
                        + Show(scale * each.Textbook?.Classes[rank][field], format)
                        + (judged ? $" | {Percent(each.OverReplay(rank))} | {Percent(each.OverSimulator(rank))}" : "")
                );
    }

    private string? OtherFetching() =>
        all.Except(main).FirstOrDefault()?.Setup is not { } other
            ? null
            : $"### The worker's settings\n\nThe same Poisson requests, with {other.Servers} workers:\n\n"
                + Table(
                    "settings | class | mean wait, ms | mean response, ms | over replay",
                    from each in all
                    where each.Setup.Seed == other.Seed
                    from rank in Ranks
                    select $"{each.Setup.Fetching.ToString().ToLowerInvariant()} | {Setup.Classes[rank]} | "
                        + $"{Show(each.Measured.Of(QueueField.MeanWait, rank) * 1000, "f1")} | "
                        + $"{Show(each.Measured.Of(QueueField.MeanResponse, rank) * 1000, "f0")} | "
                        + $"{Percent(each.OverReplay(rank))}"
                );

    private string Punctuality() =>
        "### Lateness, ms\n\n"
        + Table(
            $"traffic | {varied} | requests | sent late, mean | 99th percentile | most | overslept, mean",
            from each in main
            let pairs = each.Recording.Requests.Zip(each.Recording.Timings, (request, at) => (request, at))
            let late = pairs.Select(pair => 1000 * (pair.at.Sent - pair.request.Due)).Order().ToArray()
            let overslept = pairs
                .Where(pair => !pair.at.IsLost)
                .Average(pair => 1000 * (pair.at.End - pair.at.Start - pair.request.Service))
            select $"{Label(each.Setup)} | {late.Length:n0} | {late.Average():f1} | "
                + $"{late[(int)(0.99 * late.Length)]:f1} | {late[^1]:f0} | "
                + $"{overslept:f1}"
        );
}
