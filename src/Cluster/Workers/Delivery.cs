using System.Diagnostics;
using System.Text;
using Hangfire.Server;

namespace Surrogate.Cluster;

/// <summary>
/// Runs a chunk when Hangfire delivers it, which may be more than once, and then the chunks that take its place. The
/// names of this type and of <see cref="Run"/> are stored.
/// </summary>
internal sealed class Delivery(JobStore store, WorkerOptions options)
{
    private const int MostBytes = 4 << 20;

    private readonly Supervisor supervisor = new(store);

    // A chunk whose subtasks turn out slower than those before gives the rest back.
    private TimeSpan Overrun => TimeSpan.FromSeconds(3 * supervisor.ChunkSeconds);

    public static Hangfire.Common.Job Of(Guid chunk, string run) =>
        Hangfire.Common.Job.FromExpression<Delivery>(
            delivery => delivery.Run(chunk, null!, CancellationToken.None),
            run
        );

    /// <param name="chunk">Its id.</param>
    /// <param name="context">Hangfire supplies it.</param>
    /// <param name="token">
    /// Fires when the job is cancelled, the chunk goes to another worker, or this one stops.
    /// </param>
    public void Run(Guid chunk, PerformContext context, CancellationToken token)
    {
        for (bool goesOn = true; goesOn; )
        {
            var work = Insist(() => store.Begin(chunk, context.ServerId), token);
            if (work is not null)
            {
                RunAll(work, token);
            }

            // A delivery has only so many attempts, so one that has needed another takes on no more.
            goesOn = HandOut(work is { Chunk.Tries: 1 } && !token.IsCancellationRequested ? work : null);
        }
    }

    internal void RunAll(Work work, CancellationToken token)
    {
        // After a crash each result is stored at once, so that the next crash is laid to the right subtask.
        bool isCareful = work.Chunk.Tries > 1;
        var run = new Lazy<SubtaskRun>(() => Prepare(work.Run, work.Options));
        List<Outcome> outcomes = [];
        long start = Stopwatch.GetTimestamp();
        long bytes = 0;
        void Save(int keep)
        {
            // Whoever holds the chunk now also holds the delivery, whose state must be left to them.
            work = Insist(() => store.Record(work, outcomes, keep), token)
                ? work with
                {
                    Chunk = JobStore.Kept(work.Chunk, outcomes.Count, keep),
                }
                : throw new JobAbortedException();
            outcomes.Clear();
        }

        foreach (string input in work.Inputs)
        {
            var number = work.Chunk.First + outcomes.Count + 1;
            var tries = outcomes.Count == 0 ? work.Chunk.Tries : 1;
            try
            {
                outcomes.Add(Try(run, input, $"subtask {number}", tries, token));
            }
            catch (Exception) when (token.IsCancellationRequested)
            {
                Save(keep: 0);
                throw new OperationCanceledException(token);
            }
            catch (Exception error)
            {
                options.Report?.Invoke(
                    $"job {work.Chunk.Job}, subtask {number}, try {tries}: {Failure.From(error).Message}"
                );
                Save(keep: 1);

                // The dashboard shows this, so it holds nothing of the user's.
                throw new InvalidOperationException($"Try {tries} of a subtask failed; the worker's log says why.");
            }

            int left = work.Chunk.Count - outcomes.Count;
            if (
                left == 0
                || (bytes += outcomes[^1].Line.Length) > MostBytes
                || Stopwatch.GetElapsedTime(start) > Overrun
            )
            {
                break;
            }

            if (isCareful)
            {
                Save(keep: left);
            }
        }

        Save(keep: 0);
    }

    /// <summary>Throws where another try is due.</summary>
    private static Outcome Try(Lazy<SubtaskRun> run, string input, string place, int tries, CancellationToken token)
    {
        long start = Stopwatch.GetTimestamp();
        Outcome outcome;
        try
        {
            token.ThrowIfCancellationRequested();
            outcome =
                tries > JobLimits.Starts
                    ? Outcome.Error(
                        $"{place}: its worker died each of the {JobLimits.Starts} times that it was started"
                    )
                    : new(run.Value(Document.FromJson(Encoding.UTF8.GetBytes(input), place, 0, 1), token));
        }
        catch (Exception error)
            when (!token.IsCancellationRequested
                && Failure.From(error) is var failure
                && (failure.Cause is InputException or ConvergenceException || tries >= JobLimits.Tries)
            )
        {
            outcome = failure.IsBadInput
                ? Outcome.Error(failure.Message, isBadInput: true)
                : Outcome.Error($"{place}: {failure.Message}{(tries > 1 ? $" (tried {tries} times)" : "")}");
        }

        return outcome with
        {
            Seconds = Stopwatch.GetElapsedTime(start).TotalSeconds,
        };
    }

    private bool HandOut(Work? finished)
    {
        try
        {
            return supervisor.HandOut(finished);
        }
        catch (DatabaseException)
        {
            // A server's next tick does it, and takes back a chunk that this delivery may have been given after all.
            return false;
        }
    }

    private SubtaskRun Prepare(string name, RunOptions given) =>
        options.Runners.FirstOrDefault(runner => runner.Name == name) is { } runner
            ? (subtask, token) => RunnerProcess.Run(runner, subtask.Json, token)
            : BuiltInRuns.Prepare(name, given.With(options.Predictor), options.MemoryLimit);

    // Results outlast an outage here, where a retry by Hangfire would compute them again.
    private T Insist<T>(Func<T> call, CancellationToken token)
    {
        for (bool isFirst = true; ; isFirst = false)
        {
            try
            {
                return call();
            }
            catch (DatabaseException error) when (error.IsTransient)
            {
                if (isFirst)
                {
                    options.Report?.Invoke($"{error.Message}; waiting for it");
                }

                token.WaitHandle.WaitOne(TimeSpan.FromSeconds(0.5));
                token.ThrowIfCancellationRequested();
            }
        }
    }
}
