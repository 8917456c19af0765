using System.Diagnostics;
using System.Net;

namespace Surrogate.Benchmarks;

/// <summary>The page in Chromium, and the HTTP API under <c>wrk</c>, which shares the machine with it.</summary>
internal static class ServerLoad
{
    private const int Seconds = 5;
    private const int Connections = 32;
    private const int Simulations = 48;
    private const int ManySystems = 20_000;

    private const string TwoClasses = """
        {"servers":8,"buffer":50,"arrivals":{"scv":2},"classes":[{"name":"checkout","rate":30,"service":{"mean":0.05,"scv":2}},
        {"name":"browse","rate":RATE,"service":{"mean":0.06}}]}
        """;

    public static void Run(Bench bench)
    {
        using var server = Process.Start(
            new ProcessStartInfo(bench.Tool, ["serve", "--port", "0"]) { RedirectStandardOutput = true }
        )!;
        try
        {
            var address = new Uri(server.StandardOutput.ReadLine()!.Split(' ')[3]);
            PageSpeed.RunAsync(address).GetAwaiter().GetResult();
            Measure(bench, server, address);
        }
        finally
        {
            server.Kill();
        }
    }

    private static void Measure(Bench bench, Process server, Uri address)
    {
        Load Predict(int systems) => Wrk(bench, new(address, "v1/predict"), systems);

        // Until the JIT has settled.
        Predict(ManySystems);
        Wrk(bench, new(address, "healthz"), 0);

        var health = Wrk(bench, new(address, "healthz"), 0);
        Console.WriteLine($"/healthz: {health}");
        foreach (
            var (name, systems) in new[]
            {
                ("one system, repeated from memory", 1),
                ("a new system each time", ManySystems),
            }
        )
        {
            var load = Predict(systems);
            Console.WriteLine($"/v1/predict, {name}: {load}, ratio {load.PerSecond / health.PerSecond:f2}");
        }

        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        using var stop = new CancellationTokenSource();
        double before = Megabytes(server);
        var simulations = Enumerable.Range(0, Simulations).Select(_ => SimulateAsync(client, stop.Token)).ToArray();
        Thread.Sleep(1000);
        for (int round = 0; round < 2; round++)
        {
            Console.WriteLine(
                $"a new system each time, with the solver queue full: {Predict(ManySystems)}, {Megabytes(server):f0} MB"
            );
        }

        stop.Cancel();
        int refused = Task.WhenAll(simulations).GetAwaiter().GetResult().Sum();
        Console.WriteLine($"{refused} simulations were refused with 429; the server had {before:f0} MB before them");
    }

    private static double Megabytes(Process server)
    {
        server.Refresh();
        return server.WorkingSet64 / 1e6;
    }

    /// <summary>Keeps a simulation running or waiting until it is stopped, and counts the refusals.</summary>
    private static async Task<int> SimulateAsync(HttpClient client, CancellationToken token)
    {
        int refused = 0;
        try
        {
            while (true)
            {
                using var body = new StringContent(TwoClasses.Replace("RATE", "60", StringComparison.Ordinal));
                using var response = await client.PostAsync("v1/simulate?customers=1e8", body, token);
                refused += response.StatusCode == HttpStatusCode.TooManyRequests ? 1 : 0;
                await Task.Delay(100, token);
            }
        }
        catch (OperationCanceledException)
        {
            return refused;
        }
    }

    /// <summary>Posts so many different systems in turn, or with none sends GET.</summary>
    private static Load Wrk(Bench bench, Uri address, int systems)
    {
        string script = bench.Scratch.PathOf("load.lua");
        File.WriteAllText(
            script,
            $$"""
            local requests, turn = {}, 0
            function init()
              requests[1] = wrk.format("GET")
              for i = 1, {{systems}} do
                requests[i] = wrk.format("POST", nil, nil, (string.gsub([==[{{TwoClasses}}]==], "RATE", 60 + i / 10000)))
              end
            end
            function request()
              turn = turn % #requests + 1
              return requests[turn]
            end
            function done(all, latency)
              local failed = all.errors.status + all.errors.timeout + all.errors.read + all.errors.connect
              print(string.format("%f %f %d", 1e6 * all.requests / all.duration, latency:percentile(99) / 1e3, failed))
            end
            """
        );
        string output = Bench
            .Execute("wrk", ["-t1", $"-c{Connections}", $"-d{Seconds}s", "-s", script, address.AbsoluteUri])
            .Output;
        double[] figures = Array.ConvertAll(output.TrimEnd().Split('\n')[^1].Split(' '), double.Parse);
        return figures[2] == 0
            ? new(figures[0], figures[1])
            : throw new InvalidOperationException($"Requests failed: {output}");
    }

    private sealed record Load(double PerSecond, double SlowMilliseconds)
    {
        public override string ToString() => $"{PerSecond:f0} a second, 99% within {SlowMilliseconds:f1} ms";
    }
}
