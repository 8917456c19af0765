using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace Surrogate.Stands.Tests;

public class HaproxyTests
{
    // Six requests hold every connection while the others queue. Then one connection is freed, and serves them all in
    // turn.
    [Needs("haproxy")]
    public void High_requests_overtake_low_ones_and_each_class_keeps_its_order()
    {
        const int Slots = 2 * HaproxyStand.ServerCount;
        int[] classes = [1, 1, 0, 1, 0, 0, 1, 0];
        var started = new ConcurrentQueue<int>();
        TaskCompletionSource first = new();
        TaskCompletionSource others = new();
        using var stand = new HaproxyStand(
            2,
            request =>
            {
                started.Enqueue(request.Id);
                (
                    request.Id == 0 ? first.Task
                    : request.Id < Slots ? others.Task
                    : Task.CompletedTask
                ).Wait();
            }
        );
        stand.Start(default);
        foreach (var (id, rank) in Enumerable.Repeat(1, Slots).Concat(classes).Index())
        {
            stand.Send(new(id, rank, 0, 0));
            stand.Programs.WaitUntil($"request {id}", () => started.Count + stand.Queued() == id + 1, default);
        }

        Assert.Equal((Slots, classes.Length), (started.Count, stand.Queued()));
        first.SetResult();
        stand.Programs.WaitUntil("the queue to empty", () => started.Count == Slots + classes.Length, default);
        others.SetResult();

        Assert.Equal(Slots + classes.Length, stand.Finish(default).Length);
        Assert.Equal([2, 4, 5, 7, 0, 1, 3, 6], started.Skip(Slots).Select(id => id - Slots));
    }

    [Needs("haproxy")]
    public void Every_request_is_served_within_the_connections_and_fit_reads_them_all_from_the_log()
    {
        var setup = new Setup("short", Servers: 6, Rate: 200, Service: 0.025, Bursty: true, Seconds: 1, Seed: 1);
        using var folder = new ScratchFolder();
        Study.Haproxy(1).Job(setup, folder.Root)(default);
        var (_, requests, timings) = Recording.Load(folder.Root, setup.Name);

        Assert.Equal(setup.Draw().Select(request => request.Class), requests.Select(request => request.Class));
        Assert.DoesNotContain(timings, timing => timing.IsLost);
        Assert.InRange(
            timings.Max(one => timings.Count(other => other.Start <= one.Start && one.Start < other.End)),
            1,
            setup.Servers
        );
        Assert.Equal(requests.Length, File.ReadLines(folder.PathOf("short.log")).Count());

        string fitted = SizingLoop.Fit(SizingLoop.BuiltTool, folder.PathOf("short.log"), setup.Servers, default);
        var classes = JsonNode.Parse(fitted)!["classes"]!.AsArray();
        Assert.Equal(["/high", "/low"], classes.Select(each => (string?)each!["name"]));
        Close.Relative(
            (double)requests.Count(request => request.Class == 0) / requests.Count(request => request.Class == 1),
            (double)classes[0]!["rate"]! / (double)classes[1]!["rate"]!,
            2e-3
        );
    }

    // In turn, the first and the third request reach one replica, whose one thread takes them one after the other.
    [Needs("haproxy")]
    public void A_fleets_request_waits_at_its_own_replica_while_another_is_free()
    {
        var started = new ConcurrentQueue<int>();
        TaskCompletionSource release = new();
        using var stand = new HaproxyStand(
            1,
            request =>
            {
                started.Enqueue(request.Id);
                (request.Id == 0 ? release.Task : Task.CompletedTask).Wait();
            }
        )
        {
            Fleet = (2, "roundrobin"),
        };
        stand.Start(default);
        for (int id = 0; id < 2; id++)
        {
            stand.Send(new(id, 0, 0, 0));
            stand.Programs.WaitUntil($"request {id}", () => started.Count == id + 1, default);
        }

        stand.Send(new(2, 0, 0, 0));
        stand.Send(new(3, 0, 0, 0));
        stand.Programs.WaitUntil("one of the last two", () => started.Count == 3, default);
        release.SetResult();

        var timings = stand.Finish(default);
        Assert.Single(timings[2..], timing => timing.Start >= timings[0].End);
    }

    [Needs("haproxy")]
    public void A_failure_of_one_setup_stops_the_others_and_leaves_nothing_behind()
    {
        var study = Study.Haproxy(3600);
        var stand = new HaproxyStand(30);
        using var folder = new ScratchFolder();
        void Fail(CancellationToken token)
        {
            SpinWait.SpinUntil(() => File.Exists(stand.Log), TimeSpan.FromMinutes(2));
            throw new StandException("broken");
        }

        var job = (study with { Build = _ => stand }).Job(study.Setups[0], folder.Root);

        Assert.Equal("broken", Assert.Throws<StandException>(() => Study.Together([job, Fail], default)).Message);
        Assert.False(Directory.Exists(Path.GetDirectoryName(stand.Log)));
        Assert.Empty(Directory.GetFiles(folder.Root));
    }
}
