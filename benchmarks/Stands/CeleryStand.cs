using System.Diagnostics;

namespace Surrogate.Stands;

/// <summary>
/// Redis, a Celery worker with so many processes, and a producer. <c>celery_stand.py</c> is the last two.
/// </summary>
/// <param name="workers">The worker's processes.</param>
/// <param name="buffer">The producer drops a task when so many wait in Redis.</param>
/// <param name="fetching">The worker's settings.</param>
internal sealed class CeleryStand(int workers, int? buffer, Fetching fetching) : Stand
{
    /// <summary>As a service time: the task lasts until <see cref="Release"/>.</summary>
    public const double Held = -1;

    private static readonly Lazy<string?> FoundPython = new(() =>
        Programs.FindAll("python3").FirstOrDefault(HasCelery)
    );

    private StreamWriter? producer;
    private int sent;

    /// <summary>The first Python on PATH that has Celery and its Redis client.</summary>
    public static string? Python => FoundPython.Value;

    public override void Start(CancellationToken token)
    {
        string python =
            Python
            ?? throw new StandException("No python3 has celery and redis; docs/validation.md lists the packages.");
        string script = Path.Combine(AppContext.BaseDirectory, "celery_stand.py");
        string port = $"{Programs.FreePort()}";
        string log = Programs.PathOf("redis.log");
        File.WriteAllText(Programs.PathOf("events"), "");
        Programs.Start("redis", "redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "", "--hz", "1");
        Programs.WaitUntil(
            "Redis",
            () => File.Exists(log) && File.ReadAllText(log).Contains("Ready to accept", StringComparison.Ordinal),
            token
        );
        Programs.Start("worker", python, script, "work", port, $"{workers}", $"{fetching}");
        producer = Programs.Start("producer", python, script, "produce", port, $"{buffer ?? 0}");
        Programs.WaitUntil("Celery to start", () => Count("ready") == 2, token);
    }

    public override void Send(Request request)
    {
        producer!.WriteLine($"{request.Id} {request.Class} {request.Service}");
        sent++;
    }

    /// <summary>How many events of a kind there have been: ready, sent, lost, start or end.</summary>
    public int Count(string kind) =>
        File.ReadLines(Programs.PathOf("events")).Count(line => line.StartsWith(kind, StringComparison.Ordinal));

    public void Release() => File.WriteAllText(Programs.PathOf("released"), "");

    public override Timing[] Finish(CancellationToken token)
    {
        Programs.WaitUntil(
            "the last task",
            () => Count("sent") + Count("lost") == sent && Count("end") >= Count("sent"),
            token
        );

        // A task that ran twice would repeat a key.
        var times = File.ReadLines(Programs.PathOf("events"))
            .Select(line => line.Split(' '))
            .Where(words => words[0] != "ready")
            .ToDictionary(
                words => (words[0], int.Parse(words[1], provider: null)),
                words => double.Parse(words[2], provider: null)
            );
        return
        [
            .. Enumerable
                .Range(0, sent)
                .Select(id =>
                    times.TryGetValue(("lost", id), out double lost)
                        ? new Timing(lost)
                        : new(times[("sent", id)], times[("start", id)], times[("end", id)], times[("end", id)])
                ),
        ];
    }

    private static bool HasCelery(string python)
    {
        using var process = Process.Start(
            python,
            ["-c", "import importlib.util as u; raise SystemExit(not (u.find_spec('celery') and u.find_spec('redis')))"]
        );
        process.WaitForExit();
        return process.ExitCode == 0;
    }
}
