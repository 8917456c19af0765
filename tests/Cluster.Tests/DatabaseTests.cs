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
