namespace Surrogate.Cli;

/// <summary>The flags that the commands of distributed runs share. Naming one loads none of what they need.</summary>
internal static class ClusterSettings
{
    public static readonly Setting Database = Setting.Text(
        "--database",
        "CONNECTION",
        "The jobs' PostgreSQL database: 'Host=db;Database=surrogate;Username=me' or postgres://me@db/surrogate."
    );

    public static readonly Setting Runners = Setting.Text(
        "--runners",
        "FILE",
        "The programs and images that jobs may name in --run."
    );

    public static readonly Setting Server = Setting.Text(
        "--server",
        "URL",
        "The server, which gets the token in SURROGATE_TOKEN. Default: SURROGATE_SERVER, or http://localhost:8080."
    );

    public static readonly Setting Json = Setting.Flag("--json", "Print each as one line of JSON.");

    private static readonly Setting Remote = Setting.Text(
        "--server",
        "URL",
        "Let this server's workers do it. The token is in SURROGATE_TOKEN."
    );
    private static readonly Setting Priority = Setting.Whole(
        "--priority",
        "P",
        "With --server: from 1 (highest) to 5. Default: 3."
    );

    /// <summary>For a command that works here, unless it is told otherwise.</summary>
    public static Setting[] ForRemoteRuns => [Remote, Priority];

    public static bool IsRemote(Settings given) =>
        given.Has(Remote)
        || (
            given.Has(Priority)
                ? throw new InputException(Priority.Name, "it ranks a job on a server; add --server")
                : false
        );

    public static string Connection(Settings given) =>
        given.Text(Database)
        ?? throw new InputException(Database.Name, "it is missing; give the connection string that the server has");
}
