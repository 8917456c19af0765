using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace Surrogate.Cluster.Tests;

/// <summary>
/// A throwaway PostgreSQL in a scratch folder, on a free port of loopback. It starts when a database is first asked
/// for.
/// </summary>
public sealed class Postgres : IDisposable
{
    private readonly ScratchFolder scratch = new();
    private readonly string password = $"{Guid.NewGuid():N}";
    private readonly int port = FreePort();
    private Child? server;
    private int databases;

    /// <summary>Where its programs are; null where it is not installed.</summary>
    public static string? Programs { get; } =
        ((string[])[.. Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql") : []])
            .OrderDescending(StringComparer.Ordinal)
            .Select(version => Path.Combine(version, "bin"))
            .Concat(Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator))
            .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));

    /// <summary>Tests only ever kill processes, and what those wrote is safe without it.</summary>
    public bool WaitsForDisk { get; init; }

    public int ProcessId => server!.Id;

    private string Data => scratch.PathOf("data");

    /// <summary>Below the ports that clients are given, so that it stays free while its server restarts.</summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var probe = new TcpListener(IPAddress.Loopback, Random.Shared.Next(10_000, 30_000));
                probe.Start();
                return ((IPEndPoint)probe.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // It is taken.
            }
        }
    }

    public static T Ask<T>(string connection, string sql)
    {
        using var open = new NpgsqlConnection($"{connection};Pooling=false;GSS Encryption Mode=Disable");
        open.Open();
        using var command = new NpgsqlCommand(sql, open);
        return (T)command.ExecuteScalar()!;
    }

    /// <summary>Gives the connection string of a new, empty database.</summary>
    public string NewDatabase()
    {
        if (server is null)
        {
            File.WriteAllText(scratch.PathOf("password"), password);
            if (Environment.IsPrivilegedProcess)
            {
                Child.RunToEnd(new("chown", ["-R", "nobody", scratch.Root]));
            }

            Child.RunToEnd(
                Command(
                    "initdb",
                    Data,
                    "-U",
                    "surrogate",
                    "-A",
                    "scram-sha-256",
                    "--pwfile=password",
                    "-E",
                    "UTF8",
                    "--no-locale",
                    "-N"
                )
            );
            Start();
        }

        string name = $"jobs{++databases}";
        Ask<object>(Connection("postgres"), $"CREATE DATABASE {name}");
        return Connection(name);
    }

    public void Start() =>
        Poll.Until(
            "PostgreSQL to answer",
            () =>
            {
                // After a kill it refuses to start until the last of its old processes is gone.
                if (server is null or { HasExited: true })
                {
                    server?.Dispose();
                    server = new(
                        Command(
                            "postgres",
                            "-D",
                            Data,
                            "-h",
                            "127.0.0.1",
                            "-p",
                            $"{port}",
                            "-k",
                            "",
                            "-c",
                            $"fsync={WaitsForDisk}"
                        )
                    );
                }

                try
                {
                    return Ask<bool>(Connection("postgres"), "SELECT true");
                }
                catch (NpgsqlException)
                {
                    return false;
                }
            }
        );

    /// <summary>As <c>kill -9</c> of all its processes.</summary>
    public void Kill() => server!.Kill(withChildren: true);

    public void Dispose()
    {
        if (server is { HasExited: false })
        {
            // Unlike a kill, this frees its shared memory.
            server.Signal("QUIT");
        }

        server?.Dispose();
        scratch.Dispose();
    }

    private string Connection(string name) =>
        $"Host=127.0.0.1;Port={port};Database={name};Username=surrogate;Password={password}";

    // It refuses to run as root.
    private ProcessStartInfo Command(string program, params string[] args)
    {
        string[] user = Environment.IsPrivilegedProcess
            ? ["setpriv", "--reuid=nobody", "--regid=65534", "--clear-groups"]
            : [];
        string[] words =
        [
            .. user,
            Path.Combine(Programs ?? throw new IOException("PostgreSQL is not installed."), program),
            .. args,
        ];
        return new(words[0], words[1..]) { WorkingDirectory = scratch.Root };
    }
}
