using Surrogate.DataGen;

namespace Surrogate.Cli;

/// <summary>The arguments that make a dataset, for <c>generate</c> and <c>retrain</c>.</summary>
internal sealed class GenerateStage
{
    private const int DefaultSystems = 20_000;

    private readonly NumberOption systems = new("--systems", "N", "How many systems to label. Default: 20,000.");
    private readonly NumberOption customers = new(
        "--customers",
        "N",
        "The shortest simulation of a system. Default: 100,000."
    );

    public Argument<string> Ranges { get; } = new("RANGES") { Description = "A ranges file, in YAML or JSON." };

    public Option[] Options => [systems, customers, .. ClusterSettings.ForRemoteRuns.Select(ParsedSettings.OptionFor)];

    /// <summary>
    /// Checks the arguments, and gives the work: it fills a folder, and tells how many systems it holds and how many
    /// are new.
    /// </summary>
    public Func<string, (int Systems, int Labelled)> Prepare(
        ParseResult parsed,
        int fewestSystems,
        ulong seed,
        int threads,
        Terminal terminal,
        CancellationToken token
    )
    {
        int count = (int?)systems.Whole(parsed, fewestSystems, DatasetGenerator.MostSystems) ?? DefaultSystems;
        long shortest = customers.Whole(parsed, 1000, 100_000_000) ?? DatasetRecipe.DefaultCustomers;
        var recipe = new DatasetRecipe(RangesFile.Read(parsed.GetRequiredValue(Ranges), terminal.Warn), seed, shortest);
        var given = new ParsedSettings(parsed);
        var remote = ClusterSettings.IsRemote(given) ? RemoteRuns.Labels(given, recipe, terminal, token) : null;
        return folder =>
        {
            using var meter = new ProgressMeter(terminal, "Labelling", logWhenRedirected: true);
            var making = remote is null
                ? DatasetGenerator.GenerateAsync(recipe, count, folder, threads, meter, token)
                : DatasetGenerator.CollectAsync(recipe, count, folder, remote, meter, token);
            return (count, making.GetAwaiter().GetResult());
        };
    }
}
