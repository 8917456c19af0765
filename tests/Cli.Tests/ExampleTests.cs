using System.Text.RegularExpressions;

namespace Surrogate.Cli.Tests;

/// <summary>Whatever the help, the docs and the examples tell a user to type must work.</summary>
public partial class ExampleTests
{
    public static TheoryData<string> ExampleFiles =>
        [.. Directory.GetFiles(Repository.PathOf("data/examples")).Select(path => Path.GetFileName(path))];

    public static TheoryData<string> CommandNames => [.. Tool.Commands().Select(command => command.Name)];

    public static TheoryData<string> DocumentedLines =>
    [
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Concat(Directory.GetFiles(Repository.PathOf("."), "README.md"))
            .SelectMany(page => ShellBlock().Matches(File.ReadAllText(page)))
            .SelectMany(block => block.Groups[1].Value.Replace("\\\n", " ", StringComparison.Ordinal).Split('\n'))
            .Where(line => Invocation().IsMatch(line))
            .Distinct(),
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
        Assert.All(examples, Try);
        Assert.Contains(examples[0], Run.Of("").Succeeded().Output, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(DocumentedLines))]
    public void A_command_in_the_docs_works(string line) => Try(line);

    // A command that takes minutes, or needs what such a command makes, is only parsed.
    private static void Try(string line)
    {
        var invocation = Invocation().Match(line);
        string[] args =
        [
            .. Word().Matches(invocation.Groups["args"].Value)
                .Select(word => word.Groups["text"].Value)
                .TakeWhile(word => word is not ("|" or ">" or "#"))
                .Select(word => word.StartsWith("data/", StringComparison.Ordinal) ? Repository.PathOf(word) : word),
        ];
        if (Tool.Parse(args).CommandResult.Command is AnswerCommand or not ToolCommand && !args.Contains("--model"))
        {
            Assert.NotEmpty(Run.Of(invocation.Groups["input"].Value, args).Succeeded().Output);
        }
    }

    [GeneratedRegex(@"^```(?:sh|bash|shell|console)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    [GeneratedRegex(@"^\s*(\$ )?(echo '(?<input>[^']*)' \|\s+)?(surrogate|dotnet run .*?src/Cli.*? --) (?<args>.*)")]
    private static partial Regex Invocation();

    [GeneratedRegex("""'(?<text>[^']*)'|"(?<text>[^"]*)"|(?<text>\S+)""")]
    private static partial Regex Word();
}
