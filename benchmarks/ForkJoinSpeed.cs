using System.Text.Json;
using System.Text.Json.Nodes;
using MathNet.Numerics.Integration;

namespace Surrogate.Benchmarks;

/// <summary>
/// Wide forks through the command: the time, the memory, and the digits that agree with a quadrature of the closed
/// form.
/// </summary>
internal static class ForkJoinSpeed
{
    private const double Again = 0.3;
    private const int Copies = 5;

    public static void Run(Bench bench)
    {
        (string Name, (double Mean, double Scv)[] Laws, int Fragments)[] forks =
        [
            ("1,000 exponential", [(1, 1)], 1000),
            ("1,000 of scv 500", [(1, 500)], 1000),
            ("1,000 Erlangs of order 10,000", [(1, 1e-4)], 1000),
            ("200 different exponentials", [.. Enumerable.Range(0, 200).Select(i => (1 + i / 100.0, 1.0))], 1),
            (
                "200 of means 0.01 to 100, scv 0 to 200",
                [
                    .. Enumerable
                        .Range(0, 200)
                        .Select(i => (Math.Pow(10, i / 50.0 - 2), new[] { 0, 0.01, 0.5, 3, 200 }[i % 5])),
                ],
                1
            ),
        ];
        foreach (var (name, distributions, fragments) in forks)
        {
            foreach (bool isNested in new[] { false, true })
            {
                var ran = Bench.Execute(
                    bench.Tool,
                    ["solve", "-", "--json"],
                    Network(distributions, fragments, isNested)
                );
                var result = JsonNode.Parse(ran.Output)!;
                double[] truth = isNested
                    ? Slowest(distributions, Copies * fragments)
                    : Repeated(Slowest(distributions, fragments));
                double error = TimeFigures.Distance(
                    result["overall"]!["responseMoments"].Deserialize<double[]>()!,
                    truth
                );
                Console.WriteLine(
                    $"{name}, in {(isNested ? "another fork" : "a loop")}: {ran.Seconds:f2} s, "
                        + $"{ran.PeakMegabytes:f0} MB, "
                        + $"{Math.Floor(-Math.Log10(error + 1e-16))} digits. "
                        + $"{string.Join(' ', result["warnings"]?.AsArray() ?? [])}"
                );
            }
        }
    }

    private static string Network((double Mean, double Scv)[] distributions, int fragments, bool isNested)
    {
        string nodes = string.Join(
            ", ",
            distributions.Select(
                (distribution, i) =>
                    $$"""{name: n{{i}}, service: {mean: {{distribution.Mean}}, scv: {{distribution.Scv}} } }"""
            )
        );
        string branches = string.Join(", ", distributions.Select((_, i) => $"n{i}: {fragments}"));
        return $$"""
            kind: fork-join
            rate: 0.1
            nodes: [{{nodes}}]
            routing: {{(isNested ? "{source: {outer: 1}}" : $"{{source: {{wide: 1}}, wide: {{wide: {Again}}}}}")}}
            forks:
              - {name: wide, branches: { {{branches}} } }
              {{(isNested ? $"- {{name: outer, branches: {{wide: {Copies}}}}}" : "")}}
            """;
    }

    // The three moments of the longest of so many copies of each distribution, over stretches that grow by 1%.
    private static double[] Slowest((double Mean, double Scv)[] parameters, int copies)
    {
        Distribution[] distributions =
        [
            .. parameters.Select(distribution => Distribution.FromMoments(distribution.Mean, distribution.Scv)),
        ];
        double Tail(double time) =>
            1 - distributions.Aggregate(1.0, (all, distribution) => all * Math.Pow(distribution.Cdf(time), copies));
        double from = distributions.Max(distribution =>
            distribution.IsConstant ? distribution.Mean : 1e-9 * distribution.Mean
        );
        double[] moments = [from, from * from, from * from * from];
        for (; Tail(from) > 1e-14; from *= 1.01)
        {
            var rule = new GaussLegendreRule(from, 1.01 * from, 12);
            foreach (var (time, weight) in rule.Abscissas.Zip(rule.Weights))
            {
                double part = weight * Tail(time);
                moments = [.. moments.Select((sum, k) => sum + (k + 1) * Math.Pow(time, k) * part)];
            }
        }

        return moments;
    }

    // Of a geometric number of rounds.
    private static double[] Repeated(double[] round)
    {
        double first = round[0] / (1 - Again);
        double second = (round[1] + 2 * Again * round[0] * first) / (1 - Again);
        return [first, second, (round[2] + 3 * Again * (round[1] * first + round[0] * second)) / (1 - Again)];
    }
}
