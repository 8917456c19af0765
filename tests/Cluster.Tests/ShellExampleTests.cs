using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Surrogate.Cluster.Tests;

/// <summary>
/// The examples of the docs and the help that need a server, a database or minutes of training. Bash runs them as they
/// stand, but with this test's addresses and less work. The quick ones are run by the command's own tests.
/// </summary>
public sealed partial class ShellExampleTests(ShellExampleTests.Site site) : IClassFixture<ShellExampleTests.Site>
{
    private const string Prelude = """
        set -eux
        curl() { command curl --fail --silent --show-error --noproxy '*' "$@"; }
        tool() { exec "$HOST" "$ASSEMBLY" "$@"; }
        until_ready() { read -r < <(tool "$@"); kill $!; }
        surrogate() {
          case $1 in
            serve) until_ready "$@" --port 0 ;;
            worker) until_ready "$@" ;;
            generate) (tool "$@" --customers 1000) ;;
            train) (tool "$@" --epochs 1) ;;
            retrain) (tool "$@" --customers 1000 --epochs 1 $([[ $* == *--systems* ]] || echo --systems 100)) ;;
            *) (tool "$@") ;;
          esac
        }

        """;

    private static readonly string[] Commands =
    [
        "serve",
        "jobs",
        "worker",
        "users",
        "generate",
        "train",
        "evaluate",
        "retrain",
    ];

    public static TheoryData<string> Pages =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
                .Append(Repository.PathOf("README.md"))
                .Where(page => Script(page).Length > 0)
                .Select(page => Path.GetRelativePath(Repository.PathOf("."), page)),
        ];

    [ExampleTheory]
    [MemberData(nameof(Pages))]
    public void A_pages_commands_work_in_order(string page) => Try(Script(Repository.PathOf(page)));

    [ExampleFact]
    public void Help_shows_examples_that_work() =>
        Try(
            string.Concat(
                Commands.Select(name => Run.Of("", name, "--help").Succeeded().Output.Split("Examples:\n")[1])
            )
        );

    private static string Script(string page) =>
        string.Concat(
            Block()
                .Matches(File.ReadAllText(page))
                .Select(block => block.Groups["text"].Value)
                .Where(text =>
                    ((string[])["curl ", "--model ", .. Commands.Select(name => $"surrogate {name}")]).Any(
                        text.Contains
                    )
                )
        );

    private void Try(string script)
    {
        var cluster = site.ProcessCluster;
        (string Pattern, string With)[] changes =
        [
            (@"postgres://\S+", $"'{site.Postgres.NewDatabase()}'"),
            (@"(http://)?(planner|localhost):8080", cluster.Url),
            (@"0\.0\.0\.0", "127.0.0.1"),
            (@" --port \d+", ""),
            ("a-long-secret", cluster.Token),
            ("5f1c09ab73de", cluster.Submit([Run.Small], "solve").Id),
            (@"--systems \d+", "--systems 50"),
            (@"(?<=retrain .*) --customers \d+", ""),
            (@"--precision \S+", "--precision 0.05"),
        ];
        script = changes.Aggregate(script, (text, change) => Regex.Replace(text, change.Pattern, _ => change.With));

        using var folder = new ScratchFolder();
        Directory.CreateSymbolicLink(folder.PathOf("data"), Repository.PathOf("data"));
        Directory.CreateSymbolicLink(folder.PathOf("models"), Repository.PathOf("models"));
        using var shell = new Child(
            new ProcessStartInfo("bash", ["-c", Prelude + script])
            {
                WorkingDirectory = folder.Root,
                Environment =
                {
                    ["HOST"] = Run.Describe().FileName,
                    ["ASSEMBLY"] = Run.Describe().ArgumentList[0],
                    ["SURROGATE_SERVER"] = cluster.Url,
                    [JobsClient.TokenVariable] = cluster.Token,
                },
            }
        );
        Assert.True(shell.Finish() == 0, shell.Errors);
    }

    [GeneratedRegex(@"^```sh\n(?<text>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    /// <summary>The server that the examples talk to, with one worker.</summary>
    public sealed class Site : IDisposable
    {
        private ProcessCluster? cluster;

        internal Postgres Postgres { get; } = new();

        internal ProcessCluster ProcessCluster
        {
            get
            {
                if (cluster is null)
                {
                    cluster = new(Postgres.NewDatabase(), Run.Describe().FileName, Run.Describe().ArgumentList[0]);
                    cluster.Serve();
                    cluster.Work(threads: 2).Ready();
                }

                return cluster;
            }
        }

        public void Dispose()
        {
            using (Postgres)
            {
                cluster?.Dispose();
            }
        }
    }

    private sealed class ExampleFactAttribute : FactAttribute
    {
        public ExampleFactAttribute() => Skip = Missing.Database ?? Trainers.Missing;
    }

    private sealed class ExampleTheoryAttribute : TheoryAttribute
    {
        public ExampleTheoryAttribute() => Skip = Missing.Database ?? Trainers.Missing;
    }
}
