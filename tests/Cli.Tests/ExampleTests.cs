using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace Surrogate.Cli.Tests;

/// <summary>Whatever the help, the docs and the examples tell a user to type must work.</summary>
public partial class ExampleTests
{
    // The help and several pages show the same commands.
    private static readonly ConcurrentDictionary<string, Run> Runs = [];

    // A day's forecast has no servers, so only size takes it, as its tutorial does. What a page predicts is tried
    // there.
    public static TheoryData<string> ExampleFiles =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("data/examples"))
                .Select(path => Path.GetFileName(path))
                .Except(["call-centre-day.csv", "call-centre-forecast.csv"])
                .Except(
                    from page in AllPages
                    from block in Block().Matches(File.ReadAllText(page))
                    from line in Lines(block)
                    select PlainPrediction().Match(line).Groups["file"].Value
                ),
        ];

    public static TheoryData<string> CommandNames => [.. Tool.Commands().Select(command => command.Name)];

    public static TheoryData<string> Pages =>
        [
            .. AllPages
                .Where(page => Block().Matches(File.ReadAllText(page)).SelectMany(Lines).Any(Invocation().IsMatch))
                .Select(page => Path.GetRelativePath(Repository.PathOf("."), page)),
        ];

    private static string[] AllPages =>
        [
            .. Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories),
            Repository.PathOf("README.md"),
        ];

    [Theory]
    [MemberData(nameof(ExampleFiles))]
    public void An_example_file_gives_a_report_with_no_warning(string name)
    {
        using var folder = new ScratchFolder();
        Try($"surrogate predict data/examples/{name}", folder);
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
                Assert.All(Lines(block), line => Assert.True(Holds(printed, line), $"{line}\nis not in\n{printed}"));
            }
            else
            {
                printed = string.Concat(
                    Lines(block).Where(line => Invocation().IsMatch(line)).Select(line => Try(line, folder))
                );
            }
        }
    }

    // A learned model's figures move a little each time that it is trained. Counts and words must stay as they are.
    private static bool Holds(string printed, string line)
    {
        const double Drift = 0.05;
        if (printed.Contains(line, StringComparison.Ordinal))
        {
            return true;
        }

        double[] shown = [.. Estimate().Matches(line).Select(figure => double.Parse(figure.Value, null))];
        string pattern = string.Join(@"([\d.]+)", Estimate().Split(line).Select(Regex.Escape));
        return (
                printed.Contains("learned model", StringComparison.Ordinal)
                || printed.Contains(" surrogate", StringComparison.Ordinal)
            )
            && Regex
                .Matches(printed, pattern)
                .Any(match =>
                    shown
                        .Index()
                        .All(each =>
                            Math.Abs(double.Parse(match.Groups[each.Index + 1].Value, null) - each.Item)
                            <= Drift * each.Item
                        )
                );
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

        string input = invocation.Groups["input"].Value;
        var run = Runs.GetOrAdd($"{input}\n{string.Join('\n', args)}", _ => Run.Of(input, args)).Succeeded();
        Assert.NotEmpty(run.Output + run.Errors);
        if (PlainPrediction().IsMatch(line))
        {
            Assert.Matches("Average response|First token", run.Output);
            Assert.DoesNotContain("warning", run.Output + run.Errors, StringComparison.Ordinal);
        }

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

    [GeneratedRegex(@"^surrogate predict data/examples/(?<file>\S+)( --plot \S+)?$")]
    private static partial Regex PlainPrediction();

    [GeneratedRegex(@"\d[\d.]*(?=%| ms\b| s\b| min\b)")]
    private static partial Regex Estimate();

    [GeneratedRegex(@"^\s*(\$ )?(echo '(?<input>[^']*)' \|\s+)?(surrogate|dotnet run .*?src/Cli.*? --) (?<args>.*)")]
    private static partial Regex Invocation();

    [GeneratedRegex("""'(?<text>[^']*)'|"(?<text>[^"]*)"|(?<text>\S+)""")]
    private static partial Regex Word();
}
