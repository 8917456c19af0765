namespace Surrogate.Stands.Tests;

public class CeleryTests
{
    // One task holds the only worker while the others queue. A worker that prefetched would start the first low ones
    // too early.
    [Needs("redis-server", NeedsAttribute.Celery)]
    public void High_tasks_overtake_low_ones_and_a_full_queue_drops_either()
    {
        int[] classes = [1, 1, 0, 1, 0, 0, 0, 1];
        using var stand = new CeleryStand(workers: 1, buffer: 6, Fetching.Prompt);
        stand.Start(default);
        stand.Send(new(0, 1, 0, CeleryStand.Held));
        stand.Programs.WaitUntil("the first task", () => stand.Count("start") == 1, default);
        foreach (var (i, rank) in classes.Index())
        {
            stand.Send(new(i + 1, rank, 0, 0));
            stand.Programs.WaitUntil(
                $"task {i + 1}",
                () => stand.Count("sent") + stand.Count("lost") == i + 2,
                default
            );
        }

        stand.Release();
        var timings = stand.Finish(default).Index().ToLookup(each => each.Item.IsLost);

        Assert.Equal([0, 3, 5, 6, 1, 2, 4], timings[false].OrderBy(each => each.Item.Start).Select(each => each.Index));
        Assert.Equal([7, 8], timings[true].Select(each => each.Index));
    }
}
