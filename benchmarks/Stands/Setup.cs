using System.Text.Json.Serialization;

namespace Surrogate.Stands;

/// <summary>How a Celery worker takes tasks from its broker.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Fetching>))]
internal enum Fetching
{
    /// <summary>One task for each idle process, at once: the queue that Surrogate models.</summary>
    Prompt,

    /// <summary>The same settings, with the pause that Kombu 5.2 makes after an acknowledgement.</summary>
    Pausing,

    /// <summary>Celery's defaults, which reserve four tasks for each process.</summary>
    Prefetch,
}

/// <summary>A request to send. Times are in seconds, and class 0 is served first.</summary>
internal readonly record struct Request(int Id, int Class, double Due, double Service);

/// <summary>
/// One configuration of a stand: two classes with equal rates and exponential service, or for a fleet one class with
/// lognormal service. Times are in seconds.
/// </summary>
internal sealed record Setup(
    string Name,
    int Servers,
    double Rate,
    double Service,
    bool Bursty,
    double Seconds,
    ulong Seed
)
{
    private const double FleetScv = 1.5;

    public static readonly string[] Classes = ["high", "low"];

    public int? Buffer { get; init; }

    public Fetching Fetching { get; init; }

    public int Replicas { get; init; } = 1;

    public Balancer Balancer { get; init; }

    public QueueSystem ToSystem() => Replicas > 1 ? ToFleet() : ToPriorityQueue();

    /// <summary>
    /// The requests, from the simulator's own samplers. Services are whole milliseconds, as a sleep is.
    /// </summary>
    public Request[] Draw()
    {
        var system = ToSystem();
        var random = new ScalarRandom(Seed);
        var stream = ArrivalSampler.For(system.Arrivals, system.Rates, random);
        var shaped = Replicas > 1 ? new TimeStream(system.Classes[0].Service, random) : null;
        double[] gaps = new double[TimeSampler.Block];
        int[] classes = new int[gaps.Length];
        List<Request> requests = [];
        for (double due = 0; due < Seconds; )
        {
            stream.Fill(gaps, classes, new float[gaps.Length]);
            for (int i = 0; i < gaps.Length && (due += gaps[i]) < Seconds; i++)
            {
                double service = shaped?.Next() ?? Service * random.Exponential();
                requests.Add(new(requests.Count, classes[i], due, Math.Round(service, 3)));
            }
        }

        return [.. requests];
    }

    private QueueSystem ToFleet() =>
        new(Servers, Buffer, [new(null, Rate, Distribution.Lognormal(Service, FleetScv))])
        {
            Fleet = new() { Replicas = Replicas, Balancer = Balancer },
        };

    private QueueSystem ToPriorityQueue() =>
        new(
            Servers,
            Buffer,
            [.. Classes.Select(name => new QueueClass(name, Rate / Classes.Length, Distribution.Exponential(Service)))],
            Bursty ? Arrivals.FromMoments(scv: 4, lag1: 0.1, decay: 0.5) : Arrivals.Poisson
        );
}
