using System.Collections.Concurrent;

namespace Surrogate.Stands;

/// <summary>HAProxy before three servers, with the requests for /high ahead of those for /low.</summary>
/// <param name="maxconn">How many requests each server takes at once.</param>
/// <param name="serve">What a server does with a request. By default it sleeps for the service time.</param>
internal sealed class HaproxyStand(int maxconn, Action<Request>? serve = null) : Stand
{
    public const int ServerCount = 3;

    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };
    private readonly List<SleepingServer> servers = [];
    private readonly List<WorkerPool> pools = [];
    private readonly List<Task<Timing>> answers = [];
    private readonly ConcurrentDictionary<int, Request> requests = [];
    private readonly ConcurrentDictionary<int, (double Start, double End)> services = [];

    /// <summary>HAProxy's own log, with a line for each request.</summary>
    public string Log => Programs.PathOf("haproxy.log");

    /// <summary>
    /// Makes it a fleet with this <c>balance</c>: HAProxy passes each request on at once, and it waits at its server.
    /// </summary>
    public (int Replicas, string Balance)? Fleet { get; init; }

    public override void Start(CancellationToken token)
    {
        servers.AddRange(Enumerable.Range(0, Fleet?.Replicas ?? ServerCount).Select(_ => NewServer()));

        // Random draws fall on a ring, where a server of the usual weight has too few points to get an even share.
        string settings = Fleet is null ? $"maxconn {maxconn}" : "weight 256";
        client.BaseAddress = new($"http://127.0.0.1:{Programs.FreePort()}");
        File.WriteAllText(
            Programs.PathOf("haproxy.cfg"),
            $$"""
            global
              nbthread 1
              maxconn 4000
              log stdout format raw local0
            defaults
              mode http
              timeout connect 1m
              timeout client 1h
              timeout server 1h
              timeout queue 1h
            frontend stand
              bind {{client.BaseAddress.Authority}}
              log global
              option httplog
              option dontlognull
              http-request set-log-level silent if { path /queued }
              http-request return content-type text/plain lf-string %[queue(pool)] if { path /queued }
              http-request set-priority-class int(1) if { path /high }
              http-request set-priority-class int(2) if { path /low }
              default_backend pool
            backend pool
              balance {{Fleet?.Balance ?? "leastconn"}}
              http-reuse always
            {{string.Join('\n', servers.Select((server, i) => $"  server s{i} {server.Address} {settings}"))}}

            """
        );
        Programs.Start("haproxy", "haproxy", "-db", "-f", "haproxy.cfg");
        Programs.WaitUntil("HAProxy to listen", () => Queued() == 0, token);
    }

    /// <summary>How many requests wait in HAProxy; null while it does not listen.</summary>
    public int? Queued()
    {
        try
        {
            return int.Parse(client.GetStringAsync("queued").GetAwaiter().GetResult(), provider: null);
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    public override void Send(Request request)
    {
        requests[request.Id] = request;
        answers.Add(SendAsync(request));
    }

    public override Timing[] Finish(CancellationToken token)
    {
        var all = Task.WhenAll(answers);
        Programs.WaitUntil("the last answer", () => all.IsCompleted, token);
        var timings = all.GetAwaiter().GetResult();
        Programs.WaitUntil("HAProxy to log every request", () => File.ReadLines(Log).Count() >= timings.Length, token);
        return timings;
    }

    public override void Dispose()
    {
        client.Dispose();
        base.Dispose();
        servers.ForEach(server => server.Dispose());
        pools.ForEach(pool => pool.Dispose());
    }

    private SleepingServer NewServer()
    {
        if (Fleet is null)
        {
            return new(Serve);
        }

        var pool = new WorkerPool(maxconn);
        pools.Add(pool);
        return new(id => pool.Run(() => Serve(id)));
    }

    private async Task<Timing> SendAsync(Request request)
    {
        using var message = new HttpRequestMessage(HttpMethod.Get, Setup.Classes[request.Class]);
        message.Headers.Add(SleepingServer.IdHeader, $"{request.Id}");
        double sent = Now;
        using var response = await client.SendAsync(message).ConfigureAwait(false);
        response.EnsureSuccessStatusCode();
        return new(sent, services[request.Id].Start, services[request.Id].End, Now);
    }

    private void Serve(int id)
    {
        double start = Now;
        (serve ?? (request => Thread.Sleep((int)Math.Round(1000 * request.Service))))(requests[id]);
        services[id] = (start, Now);
    }
}
