using System.Diagnostics;
using System.Text;
using Surrogate.Formats;
using Surrogate.Inference;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Fits;

/// <summary>
/// Sets the predictions of a fitted file beside replays: of its own log, and of a stretch that it never saw.
/// </summary>
internal static class FitAccuracy
{
    public const string Header =
        "| log | requests | servers | arrivals | mean error | worst | held | by the model's part | other half held |\n"
        + "| --- | --- | --- | --- | --- | --- | --- | --- | --- |";

    private static readonly QueueField[] Fields = [MeanResponse, P50Response, P95Response, P99Response];

    public static string Row(string name, RequestLog log, int[]? servers, bool halves)
    {
        var before = Process.GetCurrentProcess().TotalProcessorTime;
        var fit = new LogFitter(new(0), new(), default).Fit(log);
        var spent = Process.GetCurrentProcess().TotalProcessorTime - before;
        Console.Error.WriteLine($"{name}: fitted in {spent.TotalSeconds:f1} s of CPU time");
        servers ??= Between(fit.Comparisons[0].Servers, fit.Comparisons[^1].Servers);
        var own = Compare(fit.System, log, servers);
        var other = halves
            ? Compare(
                new LogFitter(new(0), new(), default).Fit(log.Slice(..(log.Count / 2))).System,
                log.Slice((log.Count / 2)..),
                servers
            )
            : [];
        string arrivals =
            fit.System.Arrivals is PatternedArrivals pattern ? $"{pattern.Lengths.Length} steps"
            : fit.System.Arrivals.IsPoisson ? "Poisson"
            : "moments";
        return $"| {name} | {log.Count:n0} | {string.Join(", ", servers)} | {arrivals} "
            + $"| {100 * own.Average(each => each.Error):f1}% | {100 * own.Max(each => each.Error):f0}% "
            + $"| {own.Count(each => each.IsHeld)} of {own.Length} | {own.Count(each => each.IsHeldByModel)} "
            + $"| {(halves ? $"{other.Count(each => each.IsHeld)} of {other.Length}" : "-")} |";
    }

    // Three counts spread in ratio over those at which the queueing matters.
    private static int[] Between(int least, int most) =>
        [
            .. ((double[])[0.25, 0.5, 0.75])
                .Select(share => (int)Math.Round(least * Math.Pow((double)most / least, share)))
                .Distinct(),
        ];

    // The system goes through its file, as a user's does. A count at which it is unstable holds nothing.
    private static Outcome[] Compare(QueueSystem fitted, RequestLog log, int[] servers)
    {
        using var file = new MemoryStream(Encoding.UTF8.GetBytes(FittedFile.ToYaml(fitted)));
        var system = DocumentReader
            .Read(file, "the fitted file")
            .Single()
            .Read(root => QueueReader.Read(root, new(root)));
        return
        [
            .. servers.SelectMany(count =>
            {
                var replay = QueueReplay.Run(log, new(count), default).Result.Overall;
                var predicted = system.WithServers(count) is { IsStable: true } stable
                    ? Predictor.Default.Predict(stable).Overall
                    : null;
                return Fields.Select(field => new Outcome(
                    Math.Abs(predicted?[field] / replay[field] - 1 ?? double.PositiveInfinity),
                    predicted?.IntervalOf(field)?.Contains(replay[field]!.Value) == true,
                    predicted?.PartsOf(field)?.Model.Contains(replay[field]!.Value) == true
                ));
            }),
        ];
    }

    private sealed record Outcome(double Error, bool IsHeld, bool IsHeldByModel);
}
