using System.Diagnostics;
using System.Reflection;
using System.Text.Json.Nodes;

namespace Surrogate.Stands;

/// <summary>
/// From HAProxy's own log, through the commands <c>fit</c> and <c>size</c>, to a <c>maxconn</c> that is then measured.
/// </summary>
internal static class SizingLoop
{
    // The target: the low class's mean response in seconds.
    private const double Limit = 1.1;
    private const string Before = "loop-before";
    private const string Fitted = "fit";
    private const string Replayed = "replay";
    private const string Same = "same";
    private const string Fresh = "new";

    private static readonly string[] Ways = [Fitted, Replayed];
    private static readonly string[] Traffics = [Same, Fresh];
    private static readonly string[] Classes = ["--class", "path", "--priority", "/high,/low"];

    /// <summary>The command as it was built with this project.</summary>
    public static string BuiltTool =>
        Repository.PathOf(
            "src/Cli/bin/"
                + typeof(SizingLoop).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration
                + "/net10.0/surrogate"
        );

    /// <summary>Spends half of the time on the stand's hardest setup, and half on the answers.</summary>
    public static void Run(double seconds, string tool, string folder, CancellationToken token)
    {
        var study = Study.Haproxy(seconds / 2);
        var before = study.Setups[^1] with { Name = Before, Seed = ScalarRandom.Substream(2, 0) };
        study.Job(before, folder)(token);
        string log = Path.Combine(folder, $"{Before}.log");
        string system = Path.Combine(folder, "loop-system.json");
        File.WriteAllText(system, Fit(tool, log, before.Servers, token));
        List<Setup> checks = [];
        foreach (string way in Ways)
        {
            string[] subject = way == Fitted ? [system] : ["--trace", log, .. Classes];
            File.WriteAllText(
                AnswerPath(folder, way),
                Execute(tool, ["size", .. subject, "--target", $"/low.meanResponse<={Limit}s", "--json"], token)
            );
            int maxconn = (int)Math.Ceiling((double)Answer(folder, way)["servers"]! / HaproxyStand.ServerCount);
            checks.AddRange(
                Traffics.Select(traffic =>
                    before with
                    {
                        Name = $"loop-{way}-{traffic}",
                        Servers = maxconn * HaproxyStand.ServerCount,
                        Seed = traffic == Same ? before.Seed : ScalarRandom.Substream(2, 1),
                    }
                )
            );
        }

        Study.Together(checks.Select(setup => study.Job(setup, folder)), token);
    }

    public static string Table(string folder)
    {
        string Row(string chosen, string traffic, string name)
        {
            var recording = Recording.Load(folder, name);
            var response = Observed.Measured(recording).Of(QueueField.MeanResponse, 1);
            return $"{chosen} | {recording.Setup.Servers / HaproxyStand.ServerCount} | {traffic} | "
                + $"{Markdown.Show(response * 1000, "f0")} | {(response.Value <= Limit ? "met" : "missed")}"
                + (Math.Abs(response.Value - Limit) < Observed.Margin(response) ? ", but the interval holds it" : "");
        }

        var rows =
            from way in Ways
            from traffic in Traffics
            select Row($"by the {way} | {Answer(folder, way)["servers"]}", traffic, $"loop-{way}-{traffic}");
        return Markdown.Table(
                $"sized | connections asked for | `maxconn` | requests | low's mean response, "
                    + $"ms | target of {1000 * Limit:f0} ms",
                rows.Prepend(Row("not yet | –", "the log's", Before))
            ) + $"\n\nErlang C asks for {Answer(folder, Fitted)["erlangCServers"]} connections.";
    }

    public static string Fit(string tool, string log, int servers, CancellationToken token) =>
        Execute(tool, ["fit", log, .. Classes, "--set", $"servers={servers}", "--json"], token);

    private static string AnswerPath(string folder, string way) => Path.Combine(folder, $"loop-{way}-answer.json");

    private static JsonNode Answer(string folder, string way) =>
        JsonNode.Parse(File.ReadAllText(AnswerPath(folder, way)))!;

    private static string Execute(string tool, string[] args, CancellationToken token)
    {
        Console.Error.WriteLine($"surrogate {string.Join(' ', args)}");
        using var process = Process.Start(new ProcessStartInfo(tool, args) { RedirectStandardOutput = true })!;
        using var stop = token.Register(process.Kill);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        token.ThrowIfCancellationRequested();
        return process.ExitCode == 0
            ? output
            : throw new StandException($"surrogate {args[0]} ended with status {process.ExitCode}.");
    }
}
