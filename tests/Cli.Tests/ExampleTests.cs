using System.Text.RegularExpressions;

namespace Surrogate.Cli.Tests;

/// <summary>Whatever the help, the docs and the examples tell a user to type must work.</summary>
public partial class ExampleTests
{
    // A day's forecast has no servers, so only size takes it, as its tutorial does.
    public static TheoryData<string> ExampleFiles =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("data/examples"))
                .Select(path => Path.GetFileName(path))
                .Except(["call-centre-day.csv", "call-centre-forecast.csv"]),
        ];

    public static TheoryData<string> CommandNames => [.. Tool.Commands().Select(command => command.Name)];

    public static TheoryData<string> Pages =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
                .Concat(Directory.GetFiles(Repository.PathOf("."), "README.md"))
                .Where(page => Block().Matches(File.ReadAllText(page)).SelectMany(Lines).Any(Invocation().IsMatch))
                .Select(page => Path.GetRelativePath(Repository.PathOf("."), page)),
        ];

    [Theory]
    [MemberData(nameof(ExampleFiles))]
    public void An_example_file_gives_a_report_with_no_warning(string name)
    {
        var run = Run.Of("", "predict", Repository.PathOf($"data/examples/{name}")).Succeeded();

        Assert.Contains("Average response", run.Output, StringComparison.Ordinal);
        Assert.DoesNotContain("warning", run.Output + run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(CommandNames))]
    public void Help_shows_examples_that_work(string name)
    {
        string[] examples = Run.Of("", name, "--help").Succeeded().Output.Split("Examples:\n")[1].TrimEnd().Split('\n');

        Assert.All(examples, example => Assert.StartsWith($"  surrogate {name} ", example, StringComparison.Ordinal));
        using var folder = new ScratchFolder();
        Assert.All(examples, example => Try(example, folder));
        Assert.Contains(examples[0], Run.Of("").Succeeded().Output, StringComparison.Ordinal);
    }

    // A block fenced as "output" shows lines that the commands of the block before it print.
    [Theory]
    [MemberData(nameof(Pages))]
    public void A_pages_commands_work_in_order_and_print_what_it_shows(string page)
    {
        using var folder = new ScratchFolder();
        string printed = "";
        foreach (Match block in Block().Matches(File.ReadAllText(Repository.PathOf(page))))
        {
            if (block.Groups["kind"].Value == "output")
            {
                Assert.All(Lines(block), line => Assert.Contains(line, printed, StringComparison.Ordinal));
            }
            else
            {
                printed = string.Concat(
                    Lines(block).Where(line => Invocation().IsMatch(line)).Select(line => Try(line, folder))
                );
            }
        }
    }

    private static string[] Lines(Match block) =>
        block.Groups["text"].Value.Replace("\\\n", " ", StringComparison.Ordinal).Split('\n');

    // Files under data/ are the checkout's, and any other is in the folder. Gives what the command printed.
    private static string Try(string line, ScratchFolder folder)
    {
        string Placed(string word) =>
            word.StartsWith("data/", StringComparison.Ordinal) ? Repository.PathOf(word)
            : FileName().IsMatch(word) ? folder.PathOf(word)
            : word;

        var invocation = Invocation().Match(line);
        string[] words =
        [
            .. Word().Matches(invocation.Groups["args"].Value).Select(word => Placed(word.Groups["text"].Value)),
        ];
        string[] args = [.. words.TakeWhile(word => word is not ("|" or ">" or "#"))];

        // A command that takes minutes or needs a server is only parsed here. ShellExampleTests runs it.
        var command = Tool.Parse(args).CommandResult.Command;
        if (
            command is ToolCommand { Name: not ("fit" or "sweep") } and not AnswerCommand
            || args.Contains("--model")
            || args.Contains("--server")
        )
        {
            return "";
        }

        var run = Run.Of(invocation.Groups["input"].Value, args).Succeeded();
        Assert.NotEmpty(run.Output + run.Errors);
        Assert.All(
            args.Where(arg => arg.StartsWith(folder.Root, StringComparison.Ordinal)),
            path => Assert.True(File.Exists(path), path)
        );
        if (words[args.Length..] is [">", var file, ..])
        {
            File.WriteAllText(folder.PathOf(file), run.Output);
        }

        return (run.Errors + run.Output).Replace(Repository.PathOf("data"), "data", StringComparison.Ordinal);
    }

    [GeneratedRegex(
        @"^```(?<kind>sh|bash|shell|console|output)\n(?<text>.*?)^```",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Block();

    [GeneratedRegex(@"^[\w-]+\.(ya?ml|jsonl?|csv|tsv|xlsx|parquet|png)$")]
    private static partial Regex FileName();

    [GeneratedRegex(@"^\s*(\$ )?(echo '(?<input>[^']*)' \|\s+)?(surrogate|dotnet run .*?src/Cli.*? --) (?<args>.*)")]
    private static partial Regex Invocation();

    [GeneratedRegex("""'(?<text>[^']*)'|"(?<text>[^"]*)"|(?<text>\S+)""")]
    private static partial Regex Word();
}
