using Surrogate.DataGen;

namespace Surrogate.Cli;

/// <summary>The arguments that make a dataset, for <c>generate</c> and <c>retrain</c>.</summary>
internal sealed class GenerateStage
{
    private const int DefaultSystems = 20_000;

    private readonly NumberOption systems = new(
        "--systems",
        "N",
        "How many systems to label. Default: 20,000, or 2,000 for a file with a system."
    );
    private readonly NumberOption customers = new(
        "--customers",
        "N",
        "The shortest simulation of a system. Default: 100,000, or 20,000 for a file with a system."
    );

    private delegate Task<int> Filler(string folder, IProgress<double> progress);

    public Argument<string> Ranges { get; } = new("RANGES") { Description = "A ranges file, in YAML or JSON." };

    public Option[] Options => [systems, customers, .. ClusterSettings.ForRemoteRuns.Select(ParsedSettings.OptionFor)];

    /// <summary>
    /// Checks the arguments, and gives the recipe and the work: that fills a folder, and tells how many systems it
    /// holds and how many are new.
    /// </summary>
    public (Recipe Recipe, Func<string, (int Systems, int Labelled)> Generate) Prepare(
        ParseResult parsed,
        int fewestSystems,
        ulong seed,
        int threads,
        Terminal terminal,
        CancellationToken token
    )
    {
        int? asked = (int?)systems.Whole(parsed, fewestSystems, DatasetGenerator.MostSystems);
        long? shortest = customers.Whole(parsed, 1000, 100_000_000);
        var recipe = ReadRecipe(parsed.GetRequiredValue(Ranges), seed, shortest, terminal, token);
        int count = asked ?? (recipe is TemplateRecipe ? TemplateRecipe.DefaultSystems : DefaultSystems);
        var given = new ParsedSettings(parsed);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = token };
        var fill = recipe is TemplateRecipe own
            ? FillerOf(own, count, given, parallel, terminal)
            : FillerOf((DatasetRecipe)recipe, count, given, parallel, terminal);
        return (recipe, Generate);

        (int, int) Generate(string folder)
        {
            using var meter = new ProgressMeter(terminal, "Labelling", logWhenRedirected: true);
            return (count, fill(folder, meter).GetAwaiter().GetResult());
        }
    }

    private static Recipe ReadRecipe(
        string path,
        ulong seed,
        long? shortest,
        Terminal terminal,
        CancellationToken token
    )
    {
        // The file may be a pipe, which can be read only once.
        using var bytes = new MemoryStream();
        using (var file = InputFile.Open(path))
        {
            file.CopyTo(bytes);
        }

        MemoryStream Again() => new(bytes.ToArray());
        return TemplateFile.Read(Again(), path, terminal.Warn, token) is { } template
            ? new TemplateRecipe(template, seed, shortest ?? TemplateRecipe.DefaultCustomers)
            : new DatasetRecipe(
                RangesFile.Read(Again(), path, terminal.Warn),
                seed,
                shortest ?? DatasetRecipe.DefaultCustomers
            );
    }

    private static Filler FillerOf(
        DatasetRecipe recipe,
        int count,
        Settings given,
        ParallelOptions parallel,
        Terminal terminal
    )
    {
        var token = parallel.CancellationToken;
        var remote = ClusterSettings.IsRemote(given) ? RemoteRuns.Labels(given, recipe, terminal, token) : null;
        return (folder, meter) =>
            remote is null
                ? DatasetGenerator.GenerateAsync(recipe, count, folder, parallel.MaxDegreeOfParallelism, meter, token)
                : DatasetGenerator.CollectAsync(recipe, count, folder, remote, meter, token);
    }

    private static Filler FillerOf(
        TemplateRecipe recipe,
        int count,
        Settings given,
        ParallelOptions parallel,
        Terminal terminal
    )
    {
        var source = ClusterSettings.IsRemote(given)
            ? RemoteRuns.Labels(given, recipe, terminal, parallel.CancellationToken)
            : TemplateLabels.Here(recipe, parallel);
        return (folder, meter) =>
            DatasetGenerator.CollectAsync(
                recipe,
                count,
                folder,
                numbers => TemplateLabels.Collect(recipe, numbers, folder, source, parallel),
                meter,
                parallel.CancellationToken
            );
    }
}
