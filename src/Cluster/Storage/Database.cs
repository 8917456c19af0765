using System.Transactions;
using Dapper;
using Hangfire.PostgreSql;
using Npgsql;

namespace Surrogate.Cluster;

/// <summary>The database did not do what was asked. It may or may not have committed.</summary>
internal sealed class DatabaseException(Exception cause)
    : IOException(
        $"the database cannot be used: {(cause as PostgresException)?.MessageText ?? cause.GetBaseException().Message}",
        cause
    )
{
    /// <summary>Whether asking again may help.</summary>
    public bool IsTransient => InnerException is not PostgresException { IsTransient: false };
}

/// <summary>A PostgreSQL database whose schema is this release's.</summary>
internal sealed class Database : IDisposable
{
    /// <summary>Each version has its script, which makes it from the one before.</summary>
    public const int Version = 1;

    internal const long SchemaLock = 0x5375_7272_0000;
    private const long SupervisorLock = SchemaLock + 1;

    private static readonly TimeSpan LockRetry = TimeSpan.FromMilliseconds(50);

    private Database(string connection) => Connection = connection;

    public string Connection { get; }

    /// <summary>Connects, and makes or migrates the schema.</summary>
    /// <param name="text">What <c>--database</c> gave.</param>
    /// <param name="connections">The most to keep open, unless the text says otherwise.</param>
    /// <exception cref="InputException">The text is wrong, or names a database that cannot be used.</exception>
    /// <exception cref="DatabaseException">It does not answer.</exception>
    public static Database Open(string text, int connections)
    {
        var settings = ConnectionText.Parse(text);
        void Default(string key, object value) => settings[key] = settings.ShouldSerialize(key) ? settings[key] : value;

        Default("Application Name", "surrogate");
        Default("Maximum Pool Size", connections);
        Default("Connection Idle Lifetime", 30);
        Default("GSS Encryption Mode", GssEncryptionMode.Disable);

        // Hangfire joins our transactions, and reconnects with the text that an open connection shows.
        settings.Enlist = true;
        settings.Pooling = true;
        settings.PersistSecurityInfo = true;
        var database = new Database(settings.ConnectionString);
        try
        {
            Migrate(new NpgsqlConnectionStringBuilder(settings.ConnectionString) { Pooling = false }.ConnectionString);
            return database;
        }
        catch (PostgresException error) when (!error.IsTransient)
        {
            string advice = error.SqlState == PostgresErrorCodes.InvalidCatalogName ? "; make it with createdb" : "";
            throw new InputException("--database", error.MessageText + advice, error);
        }
        catch (Exception error) when (error is NpgsqlException or System.Net.Sockets.SocketException)
        {
            throw new IOException(
                $"--database: there is no way in at {settings.Host}:{settings.Port}: "
                    + $"{error.GetBaseException().Message}",
                error
            );
        }
    }

    /// <summary>
    /// Runs <paramref name="use"/> on a connection, which within <see cref="Exclusively"/> is that transaction's.
    /// </summary>
    public T Use<T>(Func<NpgsqlConnection, T> use) =>
        Guarded(() =>
        {
            using var connection = new NpgsqlConnection(Connection);
            connection.Open();
            return use(connection);
        });

    public int Execute(string sql, object? values = null) => Use(connection => connection.Execute(sql, values));

    public List<T> Query<T>(string sql, object? values = null) =>
        Use(connection => connection.Query<T>(sql, values).AsList());

    /// <summary>
    /// One transaction under the supervisors' lock. Npgsql gives it one connection, so no two may be open at once.
    /// </summary>
    public int Exclusively(Func<int> turn) =>
        Guarded(() =>
        {
            using var scope = new TransactionScope(
                TransactionScopeOption.RequiresNew,
                new TransactionOptions { IsolationLevel = IsolationLevel.ReadCommitted, Timeout = TimeSpan.Zero }
            );

            // A machine that freezes in its turn must not hold up the others.
            Execute(
                $"SET LOCAL idle_in_transaction_session_timeout = '10s'; SELECT pg_advisory_xact_lock({SupervisorLock})"
            );
            int result = turn();
            scope.Complete();
            return result;
        });

    public void Dispose()
    {
        using var connection = new NpgsqlConnection(Connection);
        NpgsqlConnection.ClearPool(connection);
    }

    private static T Guarded<T>(Func<T> use)
    {
        try
        {
            return use();
        }
        catch (Exception error)
            when (error
                    is NpgsqlException
                        or TransactionException
                        or System.Net.Sockets.SocketException
                        or Hangfire.BackgroundJobClientException
            )
        {
            throw new DatabaseException(error);
        }
    }

    // The lock is a transaction's. A session's would outlive us behind a pooler such as PgBouncer, which keeps the
    // session for its next client.
    private static void Migrate(string unpooled)
    {
        using var connection = new NpgsqlConnection(unpooled);
        connection.Open();
        if (connection.PostgresParameters["server_encoding"] is not ("UTF8" or "SQL_ASCII") and var encoding)
        {
            throw new InputException(
                "--database",
                $"its encoding is {encoding}; make one with 'createdb -E UTF8 -T template0'"
            );
        }

        using var transaction = LockSchema(connection);
        int version = connection.ExecuteScalar<bool>("SELECT to_regclass('surrogate.setup') IS NULL")
            ? 0
            : connection.ExecuteScalar<int>("SELECT version FROM surrogate.setup");
        if (version > Version)
        {
            throw new InputException(
                "--database",
                $"it has format {version}, and this release reads up to {Version}; use a newer Surrogate"
            );
        }

        // Hangfire begins transactions of its own, so it needs another connection.
        using (var second = new NpgsqlConnection(unpooled))
        {
            second.Open();
            PostgreSqlObjectsInstaller.Install(second);
        }

        while (version++ < Version)
        {
            using var script = new StreamReader(
                typeof(Database).Assembly.GetManifestResourceStream($"schema-{version}.sql")!
            );
            connection.Execute(
                $"{script.ReadToEnd()} UPDATE surrogate.setup SET version = {version}",
                commandTimeout: 0
            );
        }

        transaction.Commit();
    }

    // Those who wait do so outside a transaction, or they would take all of a pooler's connections from the holder.
    private static NpgsqlTransaction LockSchema(NpgsqlConnection connection)
    {
        var waited = System.Diagnostics.Stopwatch.StartNew();
        while (true)
        {
            var transaction = connection.BeginTransaction(System.Data.IsolationLevel.ReadCommitted);
            if (connection.ExecuteScalar<bool>($"SELECT pg_try_advisory_xact_lock({SchemaLock})"))
            {
                return transaction;
            }

            transaction.Dispose();
            if (connection.CommandTimeout > 0 && waited.Elapsed.TotalSeconds > connection.CommandTimeout)
            {
                throw new IOException(
                    $"--database: another session has held the lock on the schema for {connection.CommandTimeout} s. "
                        + "If no other Surrogate is starting, find it in pg_locks among the advisory locks, and end it"
                );
            }

            Thread.Sleep(LockRetry);
        }
    }
}
