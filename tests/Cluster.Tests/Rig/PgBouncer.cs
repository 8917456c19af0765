using Npgsql;

namespace Surrogate.Cluster.Tests;

/// <summary>A PgBouncer in transaction mode before one database, on a free port of loopback.</summary>
internal sealed class PgBouncer : IDisposable
{
    public static readonly string? Program =
        $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "pgbouncer"))
            .FirstOrDefault(File.Exists);

    private readonly ScratchFolder scratch = new();
    private readonly Child process;

    /// <param name="database">Its connection string.</param>
    /// <param name="sessions">How many connections to the database all clients share.</param>
    public PgBouncer(string database, int sessions)
    {
        var behind = new NpgsqlConnectionStringBuilder(database);
        int port = Postgres.FreePort();
        File.WriteAllText(scratch.PathOf("users"), $"\"{behind.Username}\" \"{behind.Password}\"\n");
        File.WriteAllText(
            scratch.PathOf("pgbouncer.ini"),
            $"""
            [databases]
            {behind.Database} = host={behind.Host} port={behind.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = users
            pool_mode = transaction
            default_pool_size = {sessions}
            server_round_robin = 1
            """
        );

        // It refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["-u", "nobody"] : [];
        if (Environment.IsPrivilegedProcess)
        {
            Child.RunToEnd(new("chown", ["-R", "nobody", scratch.Root]));
        }

        process = new(new(Program!, [.. user, "pgbouncer.ini"]) { WorkingDirectory = scratch.Root });
        Url = $"postgresql://{behind.Username}:{behind.Password}@127.0.0.1:{port}/{behind.Database}";
        Poll.Until(
            "PgBouncer to listen",
            () =>
                process.Errors.Contains("process up", StringComparison.Ordinal)
                || (process.HasExited ? throw new InvalidOperationException(process.Errors) : false)
        );
    }

    public string Url { get; }

    public void Dispose()
    {
        process.Dispose();
        scratch.Dispose();
    }
}
