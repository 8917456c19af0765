using System.Collections.Concurrent;

namespace Surrogate.Stands;

/// <summary>A replica's fixed threads, which take its requests in order of arrival.</summary>
internal sealed class WorkerPool : IDisposable
{
    private readonly BlockingCollection<Task> waiting = [];

    public WorkerPool(int threads)
    {
        for (int i = 0; i < threads; i++)
        {
            new Thread(Work) { IsBackground = true }.Start();
        }
    }

    /// <summary>Returns once one of the threads has done the work.</summary>
    public void Run(Action work)
    {
        var task = new Task(work);
        waiting.Add(task);
        task.Wait();
    }

    public void Dispose() => waiting.CompleteAdding();

    private void Work()
    {
        foreach (var task in waiting.GetConsumingEnumerable())
        {
            task.RunSynchronously();
        }
    }
}
