using Surrogate.Cluster;
using Surrogate.DataGen;

namespace Surrogate.Cli;

/// <summary>What <c>--server</c> puts in place of this machine's own work.</summary>
internal static class RemoteRuns
{
    public static JobsClient Connect(Settings given, Terminal terminal) =>
        new(
            given.Text(ClusterSettings.Server)
                ?? (
                    Environment.GetEnvironmentVariable("SURROGATE_SERVER") is { Length: > 0 } usual
                        ? usual
                        : "http://localhost:8080"
                ),
            Environment.GetEnvironmentVariable(JobsClient.TokenVariable),
            terminal.Warn
        );

    public static RemotePoints Points(Settings given, Terminal terminal)
    {
        if (given.Has(ParsedSettings.Model))
        {
            throw new InputException(
                ParsedSettings.Model.Name,
                "with --server the workers' model answers; give it to 'surrogate worker'"
            );
        }

        var job = Job(SweepRun.Name, given) with { Options = RunOptions.From(given) };
        return (system, points, progress, token) =>
        {
            using var client = Connect(given, terminal);
            return SweepRun.Collect(client, system, points, job, progress, token);
        };
    }

    public static Func<IEnumerable<int>, IEnumerable<LabelledSystem>> Labels(
        Settings given,
        DatasetRecipe recipe,
        Terminal terminal,
        CancellationToken token
    )
    {
        var job = Job(LabelRun.Name, given);
        return numbers => Connected(given, terminal, client => LabelRun.Collect(client, recipe, numbers, job, token));
    }

    public static TemplateLabels.Source Labels(
        Settings given,
        TemplateRecipe recipe,
        Terminal terminal,
        CancellationToken token
    )
    {
        var job = Job(LabelRun.Name, given);
        return systems => Connected(given, terminal, client => LabelRun.Collect(client, recipe, systems, job, token));
    }

    private static IEnumerable<T> Connected<T>(
        Settings given,
        Terminal terminal,
        Func<JobsClient, IEnumerable<T>> collect
    )
    {
        using var client = Connect(given, terminal);
        foreach (var result in collect(client))
        {
            yield return result;
        }
    }

    private static JobRequest Job(string run, Settings given) =>
        new(run, []) { Priority = JobRequest.ReadPriority(given) };
}
