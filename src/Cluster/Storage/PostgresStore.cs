using Dapper;
using Hangfire;
using Hangfire.PostgreSql;
using Hangfire.PostgreSql.Factories;
using Npgsql;
using NpgsqlTypes;

namespace Surrogate.Cluster;

/// <summary>
/// Jobs in PostgreSQL. Whatever locks several rows takes a chunk first, then its job, then tallies in order.
/// </summary>
internal sealed class PostgresStore : JobStore
{
    private const int LongSeconds = 600;

    private const string Jobs =
        "SELECT id, owner, name, run, priority, total, done, failed, invalid, seconds, pace AS SecondsPerSubtask, "
        + "submitted, started, ended FROM surrogate.job";

    private readonly Database database;

    /// <param name="database">Disposed with this.</param>
    public PostgresStore(Database database)
    {
        this.database = database;
        var options = new PostgreSqlStorageOptions
        {
            PrepareSchemaIfNecessary = false,
            EnableLongPolling = true,
            QueuePollInterval = TimeSpan.FromSeconds(1),
            UseSlidingInvisibilityTimeout = true,
            InvisibilityTimeout = HangfireSetup.Redelivery,

            // A worker that dies while it changes a delivery's state leaves a lock on it, by default for ten minutes.
            DistributedLockTimeout = HangfireSetup.Silence,
            JobExpirationCheckInterval = TimeSpan.FromMinutes(10),
        };
        HangfireStorage = HangfireSetup.Prepare(
            new PostgreSqlStorage(new NpgsqlConnectionFactory(database.Connection, options), options)
        );
    }

    public override JobStorage HangfireStorage { get; }

    /// <summary>Holds for all servers and workers.</summary>
    public void Follow(Strategy strategy) =>
        database.Execute("UPDATE surrogate.setup SET strategy = @Name", new { strategy.Name });

    public void Offer(string[] runners) =>
        database.Execute(
            "INSERT INTO surrogate.runner SELECT unnest(@runners) ORDER BY 1 ON CONFLICT DO NOTHING",
            new { runners }
        );

    public override IReadOnlyList<string> Runners() =>
        database.Query<string>("SELECT name FROM surrogate.runner ORDER BY name");

    public override string Add(string id, long owner, JobRequest request) =>
        database.Use(connection =>
        {
            var values = new
            {
                id,
                owner,
                request.Key,
                request.Name,
                request.Run,
                request.Priority,
                options = request.Options.ToJson(),
                total = request.Subtasks.Count,
            };
            using var transaction = connection.BeginTransaction();

            // One of a user's jobs at a time, so that neither the key nor the limit can be passed by two at once.
            connection.Execute(
                "SELECT FROM surrogate.account WHERE id = @owner FOR NO KEY UPDATE",
                values,
                commandTimeout: LongSeconds
            );
            if (
                connection.ExecuteScalar<string>(
                    "SELECT id FROM surrogate.job WHERE owner = @owner AND request_key = @Key",
                    values
                ) is
                { } same
            )
            {
                return same;
            }

            if (
                connection.ExecuteScalar<int>(
                    "SELECT count(*) FROM surrogate.job WHERE owner = @owner AND ended IS NULL",
                    values
                ) >= JobLimits.OpenJobs
            )
            {
                throw JobLimits.TooManyOpen();
            }

            CopySubtasks(connection, id, request.Subtasks);
            connection.Execute(
                """
                INSERT INTO surrogate.job (id, owner, request_key, name, run, options, priority, total)
                VALUES (@id, @owner, @Key, @Name, @Run, @options, @Priority, @total);
                INSERT INTO surrogate.chunk (id, job, first, count) VALUES (gen_random_uuid(), @id, 0, @total)
                """,
                values
            );
            transaction.Commit();
            return id;
        });

    public override JobRecord? Find(long owner, string id) =>
        database.Query<JobRecord>($"{Jobs} WHERE id = @id AND owner = @owner", new { owner, id }).SingleOrDefault();

    public override IReadOnlyList<JobRecord> List(long owner, int most) =>
        database.Query<JobRecord>(
            $"{Jobs} WHERE owner = @owner ORDER BY ended IS NOT NULL, arrival DESC LIMIT @most",
            new { owner, most }
        );

    public override IReadOnlyList<string?> ReadResults(JobRecord job, int first, int most) =>
        database.Query<string?>(
            $"""
            SELECT result FROM (
                SELECT number, result, sum(octet_length(result)) OVER (ORDER BY number ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW) AS before
                FROM surrogate.subtask WHERE job = @Id AND number >= @first AND number < @first + @most) page
            WHERE coalesce(before, 0) < {PageBytes} ORDER BY number
            """,
            new
            {
                job.Id,
                first,
                most,
            }
        );

    public override void Cancel(string id) =>
        database.Execute(
            "UPDATE surrogate.job SET ended = clock_timestamp() WHERE id = @id AND ended IS NULL",
            new { id }
        );

    public override void Delete(string id) =>
        database.Use(connection =>
            connection.Execute(
                """
                DELETE FROM surrogate.subtask WHERE job = @id;
                DELETE FROM surrogate.chunk WHERE job = @id;
                DELETE FROM surrogate.job WHERE id = @id
                """,
                new { id },
                commandTimeout: LongSeconds
            )
        );

    // Heartbeats are judged by the database's clock, which made them.
    public override ClusterSnapshot ReadSnapshot() =>
        database.Use(connection =>
        {
            using var tables = connection.QueryMultiple(
                $"""
                SELECT strategy FROM surrogate.setup;
                {Jobs} WHERE ended IS NULL ORDER BY arrival;
                SELECT * FROM surrogate.chunk;
                SELECT id, (data->>'WorkerCount')::integer AS threads, ARRAY(SELECT jsonb_array_elements_text(data->'Queues')) AS runs
                FROM hangfire.server WHERE lastheartbeat > clock_timestamp() - @Silence
                """,
                new { HangfireSetup.Silence }
            );
            var strategy = Strategy.Parse(tables.ReadSingle<string>());
            return new ClusterSnapshot(
                strategy,
                [.. tables.Read<JobRecord>()],
                [.. tables.Read<Chunk>()],
                [.. tables.Read<LiveWorker>()]
            );
        });

    public override IReadOnlyList<Tally> ReadTallies() =>
        database.Query<Tally>("SELECT measure, run, bucket, count, seconds FROM surrogate.tally");

    public override int Exclusively(Func<int> turn) => database.Exclusively(turn);

    public override void Split(Chunk whole, Chunk head) =>
        database.Execute(
            """
            DELETE FROM surrogate.chunk WHERE id = @origin AND count = @Count;
            UPDATE surrogate.chunk SET first = first + @Count, count = count - @Count, tries = 0 WHERE id = @origin;
            INSERT INTO surrogate.chunk (id, job, first, count, tries, turn, delivery)
            VALUES (@Id, @Job, @First, @Count, @Tries, @Turn, @Delivery)
            """,
            new
            {
                origin = whole.Id,
                head.Id,
                head.Job,
                head.First,
                head.Count,
                head.Tries,
                head.Turn,
                head.Delivery,
            }
        );

    public override IReadOnlyList<Chunk> ChunksOfEndedJobs() =>
        database.Query<Chunk>(
            "SELECT c.* FROM surrogate.chunk c JOIN surrogate.job j ON j.id = c.job WHERE j.ended IS NOT NULL"
        );

    public override void Drop(Chunk chunk) =>
        database.Execute("DELETE FROM surrogate.chunk WHERE id = @Id", new { chunk.Id });

    // Hangfire keeps a delivery in its queue until it is over. It gives one up when a long outage uses all its
    // attempts.
    public override int TakeBackUndelivered() =>
        database.Execute(
            """
            UPDATE surrogate.chunk SET delivery = NULL, worker = NULL, turn = turn + 1
            WHERE delivery IS NOT NULL AND NOT EXISTS (SELECT FROM hangfire.jobqueue WHERE jobid = delivery::bigint)
            """
        );

    public override Work? Begin(Guid chunk, string worker) =>
        database.Use(connection =>
        {
            using var tables = connection.QueryMultiple(
                """
                UPDATE surrogate.chunk c SET tries = tries + 1, turn = turn + 1, worker = @worker FROM surrogate.job j
                WHERE c.id = @chunk AND delivery IS NOT NULL AND j.id = c.job AND j.ended IS NULL RETURNING c.*;
                UPDATE surrogate.job SET started = clock_timestamp()
                WHERE id = (SELECT job FROM surrogate.chunk WHERE id = @chunk) AND started IS NULL AND ended IS NULL;
                SELECT run, options FROM surrogate.job WHERE id = (SELECT job FROM surrogate.chunk WHERE id = @chunk);
                SELECT input FROM surrogate.chunk c, LATERAL (
                    SELECT number, input FROM surrogate.subtask
                    WHERE job = c.job COLLATE "C" AND number >= c.first AND number < c.first + c.count OFFSET 0) s
                WHERE c.id = @chunk AND delivery IS NOT NULL ORDER BY number
                """,
                new { chunk, worker }
            );
            var begun = tables.ReadSingleOrDefault<Chunk>();
            var (run, options) = tables.ReadSingleOrDefault<(string, string)>();
            string[] inputs = [.. tables.Read<string>()];
            return begun is null ? null : new Work(begun, run, RunOptions.FromJson(options), inputs);
        });

    public override bool Record(Work work, IReadOnlyList<Outcome> outcomes, int keep)
    {
        var chunk = work.Chunk;
        var kept = Kept(work.Chunk, outcomes.Count, keep);
        var rest = Rest(work.Chunk, outcomes.Count + keep);
        var tallies = Tally.Of(work.Run, outcomes).ToArray();
        return database
                .Query<bool>(
                    $"""
                    WITH mine AS (
                        SELECT FROM surrogate.chunk WHERE id = @Id AND turn = @Turn AND first = @First AND count = @Count FOR UPDATE),
                    counted AS (
                        UPDATE surrogate.job SET done = done + @stored, failed = failed + @failed, invalid = invalid + @invalid,
                            seconds = seconds + @seconds, pace = coalesce(@seconds / nullif(@stored, 0), pace),
                            ended = CASE WHEN done + @stored = total THEN clock_timestamp() END
                        WHERE id = @Job AND ended IS NULL AND EXISTS (SELECT FROM mine)
                        RETURNING extract(epoch FROM ended - submitted)::double precision AS response),
                    stored AS (
                        UPDATE surrogate.subtask SET result = (@lines)[number - @First + 1] FROM counted
                        WHERE job = @Job AND number >= @First AND number < @First + @stored),
                    kept AS (
                        UPDATE surrogate.chunk SET first = @keptFirst, count = @keep, tries = @Tries FROM counted WHERE id = @Id AND @keep > 0),
                    closed AS (DELETE FROM surrogate.chunk USING counted WHERE id = @Id AND @keep = 0),
                    returned AS (
                        INSERT INTO surrogate.chunk (id, job, first, count)
                        SELECT @restId, @Job, @restFirst, @restCount FROM counted WHERE @restCount > 0),
                    tallied AS (
                        INSERT INTO surrogate.tally AS t
                        SELECT measure, @Run, bucket, count, sum
                        FROM counted, unnest(@measures, @buckets, @counts, @sums) u(measure, bucket, count, sum)
                        UNION ALL SELECT '{Tally.Job}', @Run, width_bucket(response, @Bounds), 1, response FROM counted WHERE response IS NOT NULL
                        ORDER BY 1, 3
                        ON CONFLICT (measure, run, bucket) DO UPDATE SET count = t.count + excluded.count, seconds = t.seconds + excluded.seconds)
                    SELECT true FROM counted
                    """,
                    new
                    {
                        chunk.Id,
                        chunk.Job,
                        chunk.Turn,
                        chunk.First,
                        chunk.Count,
                        work.Run,
                        stored = outcomes.Count,
                        failed = outcomes.Count(outcome => outcome.IsError),
                        invalid = outcomes.Count(outcome => outcome.IsBadInput),
                        seconds = outcomes.Sum(outcome => outcome.Seconds),
                        lines = outcomes.Select(outcome => outcome.Line).ToArray(),
                        keep,
                        keptFirst = kept.First,
                        kept.Tries,
                        restId = rest.Id,
                        restFirst = rest.First,
                        restCount = rest.Count,
                        measures = Array.ConvertAll(tallies, tally => tally.Measure),
                        buckets = Array.ConvertAll(tallies, tally => tally.Bucket),
                        counts = Array.ConvertAll(tallies, tally => tally.Count),
                        sums = Array.ConvertAll(tallies, tally => tally.Seconds),
                        Tally.Bounds,
                    }
                )
                .Count > 0;
    }

    public override void Dispose() => database.Dispose();

    private static void CopySubtasks(NpgsqlConnection connection, string id, IReadOnlyList<string> subtasks)
    {
        using var rows = connection.BeginBinaryImport(
            "COPY surrogate.subtask (job, number, input) FROM STDIN (FORMAT BINARY)"
        );
        rows.Timeout = TimeSpan.FromSeconds(LongSeconds);
        for (int number = 0; number < subtasks.Count; number++)
        {
            rows.StartRow();
            rows.Write(id, NpgsqlDbType.Text);
            rows.Write(number, NpgsqlDbType.Integer);
            rows.Write(subtasks[number], NpgsqlDbType.Text);
        }

        rows.Complete();
    }
}
