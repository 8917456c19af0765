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
/// One configuration of a stand: two classes with equal rates and exponential service. Times are in seconds.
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
    public static readonly string[] Classes = ["high", "low"];

    public int? Buffer { get; init; }

    public Fetching Fetching { get; init; }

    public QueueSystem ToSystem() =>
        new(
            Servers,
            Buffer,
            [.. Classes.Select(name => new QueueClass(name, Rate / Classes.Length, Distribution.Exponential(Service)))],
            Bursty ? Arrivals.FromMoments(scv: 4, lag1: 0.1, decay: 0.5) : Arrivals.Poisson
        );

    /// <summary>
    /// The requests, from the simulator's own samplers. Services are whole milliseconds, as a sleep is.
    /// </summary>
    public Request[] Draw()
    {
        var system = ToSystem();
        var random = new ScalarRandom(Seed);
        var stream = ArrivalSampler.For(system.Arrivals, system.Rates, random);
        double[] gaps = new double[TimeSampler.Block];
        int[] classes = new int[gaps.Length];
        List<Request> requests = [];
        for (double due = 0; due < Seconds; )
        {
            stream.Fill(gaps, classes, new float[gaps.Length]);
            for (int i = 0; i < gaps.Length && (due += gaps[i]) < Seconds; i++)
            {
                requests.Add(new(requests.Count, classes[i], due, Math.Round(Service * random.Exponential(), 3)));
            }
        }

        return [.. requests];
    }
}
