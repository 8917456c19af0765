using Surrogate.Server;

namespace Surrogate.Cli;

internal sealed class ServeCommand : ToolCommand
{
    private static readonly Setting Port = Setting.Whole(
        "--port",
        "N",
        "The port to listen on; 0 takes any free one. Default: 8080."
    );

    private static readonly Setting Host = Setting.Text(
        "--host",
        "ADDRESS",
        "Listen here, such as 0.0.0.0, for callers who send SURROGATE_TOKEN. Default: loopback."
    );

    private static readonly Setting TimeLimit = Setting.Text(
        "--time-limit",
        "TIME",
        "The longest that a request may work. Default: 60s."
    );
    private static readonly Setting MemoryLimit = Setting.Whole(
        "--memory-limit",
        "MB",
        "The memory for one request. Default: 512."
    );
    private static readonly Setting Threads = Setting.Whole(
        "--threads",
        "T",
        "How many requests are solved at once. Default: all cores."
    );

    private static readonly Setting Strategy = Setting.Text(
        "--strategy",
        "NAME",
        "Which job goes first: fifo, uniform, priority-fifo (the default) or priority-uniform."
    );

    public ServeCommand()
        : base(
            "serve",
            "Start the web page and the HTTP API.",
            "surrogate serve --port 8080",
            "surrogate serve --time-limit 5min"
        )
    {
        Add([Port, Host, TimeLimit, MemoryLimit, Threads, ParsedSettings.Model]);
        Add([ClusterSettings.Database, Strategy, ClusterSettings.Runners]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var given = new ParsedSettings(parsed);
        var usual = new ServerOptions();
        var options = usual with
        {
            Port = (int?)given.Whole(Port, 0, ushort.MaxValue) ?? usual.Port,
            Host = given.Text(Host),
            Token = Environment.GetEnvironmentVariable(ServerOptions.TokenVariable),
            TimeLimit = given.Seconds(TimeLimit) is { } seconds
                ? TimeSpan.FromSeconds(Require.Between(TimeLimit.Name, seconds, 0.001, 86400))
                : usual.TimeLimit,
            MemoryLimit = given.Whole(MemoryLimit, 16, 4000) * 1_000_000 ?? usual.MemoryLimit,
            Solvers = given.ThreadCount,
            Predictor = given.Predictor,
            Jobs = JobOptions.From(
                given.Text(ClusterSettings.Database),
                given.Text(Strategy),
                given.Text(ClusterSettings.Runners),
                terminal.Warn
            ),
            ReportFault = terminal.Error,
        };
        options.LimitProcessMemory();
        ServeAsync(options, terminal, token).GetAwaiter().GetResult();
        return ExitStatus.Done;
    }

    private static async Task ServeAsync(ServerOptions options, Terminal terminal, CancellationToken token)
    {
        await using var server = await WebServer.StartAsync(options);
        terminal.Print($"Surrogate is at {server.Address} (Ctrl-C stops it)");
        if (options.Jobs.Database is null)
        {
            terminal.Note("Jobs run in this process, and will not outlive it; --database keeps them.");
        }

        await Task.Delay(Timeout.Infinite, token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
