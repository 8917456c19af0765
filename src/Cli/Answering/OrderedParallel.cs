using System.Runtime.ExceptionServices;

namespace Surrogate.Cli;

/// <summary>
/// Works on a stream of items with several threads and hands on the results in order. Only a fixed number wait their
/// turn, so memory stays flat, and no result waits for an item that has not arrived.
/// </summary>
/// <param name="items">Read by one thread at a time. It may block.</param>
/// <param name="work">Given an item and its position.</param>
/// <param name="emit">Called by one thread at a time.</param>
/// <param name="flush">Called when all that has been read is emitted, and several times a second meanwhile.</param>
internal sealed class OrderedParallel<TItem, TResult>(
    IEnumerator<TItem> items,
    Func<TItem, long, TResult> work,
    Action<TResult> emit,
    Action flush
)
    where TItem : class
    where TResult : class
{
    private const int Window = 1024;
    private const int FlushMilliseconds = 100;

    private readonly Lock reading = new();
    private readonly object writing = new();
    private readonly TResult?[] waiting = new TResult?[Window];
    private long taken;
    private long emitted;
    private int spareThreads;
    private bool drained;
    private bool stopped;
    private ExceptionDispatchInfo? failure;

    /// <summary>
    /// Returns when all is emitted. A cancellation does not wait for threads that are blocked or busy.
    /// </summary>
    public void Run(int threads, CancellationToken token)
    {
        spareThreads = threads;
        using var wake = token.Register(() => Stop(new OperationCanceledException(token)));
        StartThread();
        lock (writing)
        {
            try
            {
                while (!stopped && !(drained && emitted == taken))
                {
                    Monitor.Wait(writing, FlushMilliseconds);
                    flush();
                }
            }
            finally
            {
                stopped = true;
                Monitor.PulseAll(writing);
            }
        }

        failure?.Throw();
    }

    private void StartThread()
    {
        spareThreads--;
        new Thread(Work) { IsBackground = true }.Start();
    }

    private void Work()
    {
        try
        {
            while (Take(out long position) is { } item)
            {
                Deliver(work(item, position), position);
            }
        }
        catch (Exception error)
        {
            Stop(error);
        }
    }

    private TItem? Take(out long position)
    {
        lock (reading)
        {
            bool more = !drained && items.MoveNext();
            lock (writing)
            {
                while (!stopped && taken - emitted == Window)
                {
                    Monitor.Wait(writing);
                }

                position = taken;
                if (!more || stopped)
                {
                    drained = true;
                    Monitor.PulseAll(writing);
                    return null;
                }

                taken++;
            }

            // Threads start as items come, so that one system costs no more than it must.
            if (spareThreads > 0)
            {
                StartThread();
            }

            return items.Current;
        }
    }

    private void Deliver(TResult result, long position)
    {
        lock (writing)
        {
            bool wasFull = taken - emitted == Window;
            waiting[position % Window] = result;
            while (!stopped && waiting[emitted % Window] is { } next)
            {
                waiting[emitted % Window] = null;
                emit(next);
                emitted++;
            }

            if (!stopped && emitted == taken)
            {
                flush();
            }

            if (wasFull || drained)
            {
                Monitor.PulseAll(writing);
            }
        }
    }

    private void Stop(Exception error)
    {
        lock (writing)
        {
            failure ??= stopped ? null : ExceptionDispatchInfo.Capture(error);
            stopped = true;
            Monitor.PulseAll(writing);
        }
    }
}
