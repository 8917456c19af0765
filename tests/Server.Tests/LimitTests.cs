namespace Surrogate.Server.Tests;

public class LimitTests
{
    private const string Endless = "/v1/simulate?customers=1e11";
    private const string Busy = "surrogate_solvers_busy";
    private const string Waiting = "surrogate_solvers_waiting";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Too_large_a_body_gets_413(bool inChunks)
    {
        await using var served = await Served.StartAsync();
        var request = new HttpRequestMessage(HttpMethod.Post, "/v1/predict")
        {
            Content = new StringContent(Run.Small + new string(' ', RequestBody.MostForSystems)),
            Headers = { TransferEncodingChunked = inChunks },
        };

        Assert.Contains("4 MiB", (await served.SendAsync(request)).Refused(413), StringComparison.Ordinal);
        (
            await served.PostAsync("/v1/predict", Run.Small + new string(' ', RequestBody.MostForSystems / 2))
        ).Succeeded();
    }

    [Fact]
    public async Task A_full_queue_refuses_solver_work_but_predicts_and_empties_when_its_clients_leave()
    {
        var ample = TimeSpan.FromHours(1);
        await using var served = await Served.StartAsync(
            new()
            {
                Solvers = 1,
                QueueLength = 1,
                TimeLimit = ample,
                ExpressLimit = ample,
            }
        );
        using var leave = new CancellationTokenSource();
        Task[] abandoned =
        [
            served.PostAsync(Endless, Run.Small, leave.Token),
            served.PostAsync(Endless, Run.Small, leave.Token),
        ];
        await served.UntilAsync(Waiting, 1);

        var refused = await served.PostAsync("/v1/solve", Run.Small);
        refused.Refused(429);
        Assert.NotNull(refused.Message.Headers.RetryAfter);
        var learned = await served.PostAsync("/v1/predict?no-fallback", Run.Small);
        var exact = await served.PostAsync("/v1/predict", Run.Small);
        Assert.Equal(
            ["surrogate", "exact"],
            new[] { learned, exact }.Select(each => $"{each.Succeeded().Json.GetProperty("method")}")
        );

        await leave.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(abandoned));
        await served.UntilAsync(Waiting, 0);
        await served.UntilAsync(Busy, 0);
    }

    [Fact]
    public async Task A_slow_prediction_leaves_the_express_lane_and_is_answered_when_a_solver_is_free()
    {
        await using var served = await Served.StartAsync(new() { Solvers = 1, ExpressLimit = TimeSpan.FromTicks(1) });
        using var leave = new CancellationTokenSource();
        var abandoned = served.PostAsync(Endless, Run.Small, leave.Token);
        await served.UntilAsync(Busy, 1);
        var slow = served.PostAsync("/v1/predict", CurveTests.Doubtful);
        await served.UntilAsync(Waiting, 1);
        await leave.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => abandoned);
        Assert.Contains(
            "tolerance",
            (await slow).Succeeded().Json.GetProperty("reason").GetString(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Work_beyond_the_time_limit_gets_503_and_frees_its_solver()
    {
        await using var served = await Served.StartAsync(new() { TimeLimit = TimeSpan.FromMilliseconds(100) });

        Assert.Contains("0.1 s", (await served.PostAsync(Endless, Run.Small)).Refused(503), StringComparison.Ordinal);
        await served.UntilAsync(Busy, 0);
    }

    [Fact]
    public async Task A_chain_beyond_the_memory_limit_is_refused_before_it_is_built()
    {
        await using var served = await Served.StartAsync(new() { MemoryLimit = 1_000_000 });
        const string System = """{"servers": 12, "buffer": 300, "rate": 11, "service": {"mean": 1, "scv": 0.4}}""";

        string refusal = (await served.PostAsync("/v1/solve?method=chain&means-only", System)).Refused(400);
        Assert.Contains("the limits are 0.001 GB", refusal, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("""{"service": {"mean": 1, "scv": 2}, "patience": 3}""", true)]
    [InlineData("""{"classes": [{"service": 1}, {"service": {"p50": 1, "p99": 9}}]}""", false)]
    [InlineData("""{"arrivals": {"d0": [[-1]], "d": [[[1]]]}}""", false)]
    [InlineData("""{"kind": "batch-queue"}""", false)]
    public void Only_what_is_read_at_once_may_take_a_thread_that_serves_HTTP(string system, bool expected)
    {
        var root = Formats.JsonParser.Parse(System.Text.Encoding.UTF8.GetBytes(system), "system", 1);
        Assert.Equal(expected, Application.SystemReader.Prepare(root, []).Reader.ReadsAtOnce(root));
    }

    [Fact]
    public async Task Stopping_the_server_tells_those_who_wait()
    {
        var server = await WebServer.StartAsync(new() { Port = 0 });
        var served = new Served(server);
        var waiting = served.PostAsync(Endless, Run.Small);
        await served.UntilAsync(Busy, 1);
        await server.DisposeAsync();

        Assert.Contains("stopping", (await waiting).Refused(503), StringComparison.Ordinal);
    }
}
