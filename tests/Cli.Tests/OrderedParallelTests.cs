namespace Surrogate.Cli.Tests;

public class OrderedParallelTests
{
    [Fact]
    public void Results_keep_their_order_and_reading_never_runs_far_ahead()
    {
        const int Count = 20_000;
        int read = 0;
        int readMeanwhile = 0;
        var emitted = new List<string>();
        using var items = Enumerable
            .Range(0, Count)
            .Select(i => $"{Interlocked.Increment(ref read) - 1}")
            .GetEnumerator();

        string Work(string item, long position)
        {
            if (position == 0)
            {
                Assert.True(SpinWait.SpinUntil(() => Volatile.Read(ref read) > 1000, Run.Patience));
                Thread.Sleep(100);
                readMeanwhile = Volatile.Read(ref read);
            }

            return item;
        }

        new OrderedParallel<string, string>(items, Work, emitted.Add, () => { }).Run(threads: 4, default);

        Assert.Equal(Enumerable.Range(0, Count).Select(i => $"{i}"), emitted);
        Assert.InRange(readMeanwhile, 1000, 1100);
    }

    [Fact]
    public void A_failure_on_any_thread_ends_an_endless_run()
    {
        using var items = Enumerable.InfiniteSequence(0, 1).Select(i => $"{i}").GetEnumerator();
        var run = new OrderedParallel<string, string>(
            items,
            (item, at) => at == 5000 ? throw new IOException(item) : item,
            _ => { },
            () => { }
        );

        Assert.Equal("5000", Assert.Throws<IOException>(() => run.Run(threads: 3, default)).Message);
    }
}
