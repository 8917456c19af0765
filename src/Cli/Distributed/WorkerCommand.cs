using Surrogate.Cluster;

namespace Surrogate.Cli;

internal sealed class WorkerCommand : ToolCommand
{
    private static readonly Setting Threads = Setting.Whole(
        "--threads",
        "T",
        "How many subtasks run at once. Default: all cores."
    );
    private static readonly Setting MemoryLimit = Setting.Whole(
        "--memory-limit",
        "MB",
        "The memory for one solver. Default: 4000."
    );

    public WorkerCommand()
        : base(
            "worker",
            "Run the subtasks of a server's jobs. Start one on each machine.",
            "surrogate worker --database postgres://me@db/surrogate",
            "surrogate worker --database postgres://me@db/surrogate --threads 4 --runners data/runners.yaml"
        )
    {
        Add([ClusterSettings.Database, Threads, ClusterSettings.Runners, MemoryLimit, ParsedSettings.Model]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        // The pool's threads only pass on a few replies a second. Spinning for the next would take the cores from the
        // subtasks.
        AppContext.SetData("System.Threading.ThreadPool.UnfairSemaphoreSpinLimit", 0);
        var given = new ParsedSettings(parsed);
        string connection = ClusterSettings.Connection(given);
        var options = new WorkerOptions
        {
            Threads = (int?)given.Whole(Threads, 1, 500) ?? Environment.ProcessorCount,
            Runners = given.Text(ClusterSettings.Runners) is { } path ? RunnersFile.Read(path, terminal.Warn) : [],
            MemoryLimit = given.Whole(MemoryLimit, 16, 4000) * 1_000_000,
            Predictor = given.Predictor,
            Report = terminal.Warn,
        };
        using var store = new PostgresStore(Database.Open(connection, options.Connections));
        store.Offer([.. options.Runners.Select(runner => runner.Name)]);
        using var worker = new Worker(store, options);
        string threads = options.Threads == 1 ? "1 thread" : $"{options.Threads} threads";
        terminal.Print(
            $"Worker {Worker.Name} runs {string.Join(", ", BuiltInRuns.Shown(options.Runs))} on "
                + $"{threads} (Ctrl-C stops it)"
        );
        token.WaitHandle.WaitOne();
        return ExitStatus.Done;
    }
}
