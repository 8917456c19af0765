namespace Surrogate.Cluster.Tests;

public sealed class DatabaseTests(Postgres postgres) : IClassFixture<Postgres>
{
    [ClusterFact]
    public void Many_that_start_together_make_the_schema_once()
    {
        string connection = postgres.NewDatabase();
        StoreTests.Together(6, _ => Database.Open(connection, 1).Dispose());

        Assert.Equal(Database.Version, Postgres.Ask<long>(connection, "SELECT sum(version) FROM surrogate.setup"));
    }

    [PgBouncerFact]
    public void Behind_PgBouncer_no_lock_outlives_a_start_and_a_job_runs()
    {
        string direct = postgres.NewDatabase();
        using var pooler = new PgBouncer(direct, sessions: 3);
        StoreTests.Together(6, _ => Database.Open(pooler.Url, 1).Dispose());
        Assert.Equal(0, Postgres.Ask<long>(direct, "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'"));

        var database = Database.Open(pooler.Url, 8);
        var users = new Users(database);
        var user = users.Find(users.Add("alice", admin: false))!;
        using var service = new JobService(new PostgresStore(database), null, null);
        using var worker = new Worker(service.Store, new() { Threads = 2 });
        string id = service.Submit(user, new("solve", [.. Enumerable.Repeat(Run.Small, 20)])).Id;
        Poll.Until("its job to end", () => !service.Status(user, id)!.IsOpen);

        Assert.Equal(
            Enumerable.Repeat(Run.Of(Run.Small, "solve", "-", "--json").Output.TrimEnd(), 20),
            service.Store.ReadResults(service.Find(user, id)!, 0, 100)
        );
    }

    [ClusterFact]
    public void A_start_gives_up_on_a_lock_that_stays()
    {
        string connection = postgres.NewDatabase();
        using var holder = new Npgsql.NpgsqlConnection($"{connection};Pooling=false");
        holder.Open();
        using var take = new Npgsql.NpgsqlCommand($"SELECT pg_advisory_lock({Database.SchemaLock})", holder);
        take.ExecuteNonQuery();
        var run = Run.Of("", "users", "list", "--database", $"{connection};Command Timeout=3");

        Assert.Equal(1, run.Status);
        Assert.Contains("has held the lock on the schema for 3 s", run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("postgresql://me@db/jobs")]
    [InlineData(" POSTGRESQL://me@db/jobs\n")]
    [InlineData("postgresql+psycopg2://me@db/jobs?application_name=x&connect_timeout=5")]
    [InlineData("jdbc:postgresql://db/jobs?user=me")]
    [InlineData("postgresql:///jobs?host=db&user=me")]
    public void A_URL_needs_no_password_or_port(string text)
    {
        var read = ConnectionText.Parse(text);
        Assert.Equal(("db", 5432, "jobs", "me"), (read.Host, read.Port, read.Database, read.Username));
    }

    [Fact]
    public void Damaged_connection_strings_give_settings_or_a_clear_error()
    {
        string[] seeds =
        [
            "postgres://me:a%20b@[::1]:5433/jobs?sslmode=require",
            "host=db port=1 user='a b'",
            "Host=db;Port=2",
        ];
        Mutations.AssertHandled<InputException>(seeds, 2000, text => ConnectionText.Parse(text));
    }

    [ClusterFact]
    public void A_newer_database_is_refused_and_left_alone()
    {
        string connection = postgres.NewDatabase();
        Postgres.Ask<object>(
            connection,
            "CREATE SCHEMA surrogate; CREATE TABLE surrogate.setup AS SELECT 99 AS version"
        );
        var run = Run.Of("", "worker", "--database", connection);

        Assert.Equal(2, run.Status);
        Assert.Contains("it has format 99", run.Errors, StringComparison.Ordinal);
        Assert.True(Postgres.Ask<bool>(connection, "SELECT to_regnamespace('hangfire') IS NULL"));
    }

    // The first release left it with a user, a finished job, and one whose first subtask Hangfire had been given.
    [ClusterFact]
    public void A_version_1_database_keeps_its_users_and_results_and_finishes_its_job()
    {
        string connection = postgres.NewDatabase();
        using (var open = new Npgsql.NpgsqlConnection($"{connection};Pooling=false"))
        {
            open.Open();
            Hangfire.PostgreSql.PostgreSqlObjectsInstaller.Install(open);
        }

        Postgres.Ask<object>(
            connection,
            File.ReadAllText(Repository.PathOf("tests/Cluster.Tests/Fixtures/jobs-1.sql"))
        );
        var database = Database.Open(connection, 8);
        var user = new Users(database).Find("sur_0000000000000000000000000000000000000001")!;
        using var service = new JobService(new PostgresStore(database), null, null);
        using var worker = new Worker(service.Store, new() { Threads = 1 });
        Poll.Until("its job to end", () => service.List(user, 10).All(job => !job.IsOpen));

        // M/M/1 with service 1 answers in 1/(1 - rate).
        double[] responses =
        [
            .. service
                .List(user, 10)
                .Reverse()
                .SelectMany(job => service.Store.ReadResults(service.Find(user, job.Id)!, 0, 10))
                .Select(line =>
                    Math.Round(
                        System
                            .Text.Json.JsonElement.Parse(line!)
                            .GetProperty("overall")
                            .GetProperty("meanResponse")
                            .GetDouble(),
                        9
                    )
                ),
        ];
        Assert.Equal([2, 4, 5], responses);
        Assert.Equal(0, Postgres.Ask<long>(connection, "SELECT count(*) FROM hangfire.state WHERE name = 'Failed'"));
    }

    [ClusterTheory]
    [InlineData(";Password=wrong", 2, "password authentication failed")]
    [InlineData(";Database=absent", 2, "make it with createdb")]
    [InlineData(";Host=/nowhere", 1, "there is no way in at /nowhere")]
    public void A_database_that_cannot_be_used_is_named_without_its_password(string change, int status, string message)
    {
        var run = Run.Of("", "users", "list", "--database", postgres.NewDatabase() + change);

        Assert.Equal(status, run.Status);
        Assert.Contains(message, run.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("Password=", run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Host=db;Port=5433;Database=jobs;Username=me;Password=a b@c;SSL Mode=VerifyFull")]
    [InlineData("postgres://me:a%20b%40c@db:5433/jobs?sslmode=verify-full")]
    [InlineData("host=db port=5433 dbname=jobs user=me password='a b@c' sslmode=verify-full")]
    public void Each_usual_form_of_a_connection_is_read(string text)
    {
        var read = ConnectionText.Parse(text);

        Assert.Equal(
            ("db", 5433, "jobs", "me", "a b@c", Npgsql.SslMode.VerifyFull),
            (read.Host, read.Port, read.Database, read.Username, read.Password, read.SslMode)
        );
    }
}
