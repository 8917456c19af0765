using Surrogate.DataGen;

namespace Surrogate.Cli;

/// <summary>A stage from ranges to a model. It prints a summary, and writes its real result to a folder.</summary>
internal abstract class PipelineCommand(string name, string description, params string[] examples)
    : ToolCommand(name, description, examples)
{
    protected NumberOption Seed { get; } = new("--seed", "S", "The same seed gives the same result. Default: 1.");

    protected NumberOption Threads { get; } = new("--threads", "T", "The most threads to use. Default: all cores.");

    protected Flag Json { get; } = new("--json", "Print the summary as one line of JSON.");

    protected static Option<string> OutOption(string description) =>
        new("--out") { HelpName = "DIR", Description = description };

    protected static Argument<string[]> DataArgument() =>
        new("DATA") { Description = "One or more folders that generate wrote.", Arity = ArgumentArity.OneOrMore };

    /// <summary>Refuses a place that cannot be written before any long work starts.</summary>
    protected static string PrepareFolder(string path)
    {
        try
        {
            string probe = Path.Combine(Directory.CreateDirectory(path).FullName, $".{Environment.ProcessId}.probe");
            File.Create(probe, 0, FileOptions.DeleteOnClose).Dispose();
            return path;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = File.Exists(path) ? "it is a file" : error.Message.TrimEnd('.');
            throw new InputException(
                "--out",
                $"{Wording.Quote(path)} cannot be written to ({cause}); give a folder",
                error
            );
        }
    }

    protected void AddOptions(params Option[] options) => Array.ForEach(options, Options.Add);

    protected ulong SeedOf(ParseResult parsed) => Seed.Seed(parsed) ?? 1;

    protected static int ThreadsOf(ParseResult parsed) => new ParsedSettings(parsed).ThreadCount;

    /// <summary>Datasets of queues, or else of a template; never some of each.</summary>
    protected static (Dataset[] Queues, TemplateDataset[] Templates) Read(
        IEnumerable<string> paths,
        CancellationToken token
    )
    {
        DatasetPart[] all = [.. paths.Select(path => Dataset.ReadWholeAsync(path, token).GetAwaiter().GetResult())];
        Dataset[] queues = [.. all.Select(Dataset.From).OfType<Dataset>()];
        return queues.Length == 0 || queues.Length == all.Length
            ? (queues, [.. all.Select(TemplateDataset.From).OfType<TemplateDataset>()])
            : throw new InputException("DATA", "some datasets are of queues and some of a template; give one sort");
    }
}
