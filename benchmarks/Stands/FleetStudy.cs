using Surrogate.Inference;

namespace Surrogate.Stands;

/// <summary>Replicas with queues of their own behind each of HAProxy's balancers, beside what is predicted.</summary>
internal static class FleetStudy
{
    private const int Replicas = 20;
    private const int Threads = 4;
    private const double Load = 0.8;

    /// <summary>HAProxy's plain <c>random</c> makes two draws, and takes the less loaded server.</summary>
    public static IReadOnlyList<(string Balance, string Name, Balancer Balancer)> Balancers { get; } =
    [
        ("roundrobin", "round-robin", Balancer.RoundRobin),
        ("random(1)", "random", Balancer.Random),
        ("random", "two-choices", Balancer.TwoChoices),
        ("leastconn", "least-connections", Balancer.LeastConnections),
    ];

    public static Study Of(double seconds) =>
        new(
            "balancer",
            setup => (int)setup.Balancer,
            [
                .. Balancers.Select(
                    (each, i) =>
                        new Setup(
                            $"fleet-{each.Name}",
                            Threads,
                            Load * Threads * Replicas,
                            Service: 1,
                            Bursty: false,
                            seconds,
                            ScalarRandom.Substream(2, i)
                        )
                        {
                            Replicas = Replicas,
                            Balancer = each.Balancer,
                        }
                ),
            ],
            Build
        );

    public static HaproxyStand Build(Setup setup) =>
        new(setup.Servers) { Fleet = (setup.Replicas, Balance(setup.Balancer)) };

    public static string Tables(Study study, string folder)
    {
        Recording[] recordings = [.. study.Setups.Select(setup => Recording.Load(folder, setup.Name))];
        string responses = Markdown.Table(
            "`balance` | `balancer` | mean, measured | predicted | off by | p95, measured | predicted | off by",
            recordings.Select(Responses)
        );
        string lateness = Markdown.Table(
            "`balance` | requests | sent late, mean | 99th percentile | most | overslept, mean",
            recordings.Select(Lateness)
        );
        return $"### Response, ms\n\n{responses}\n\n### Lateness, ms\n\n{lateness}";
    }

    private static string Name(Balancer balancer) => Balancers.Single(each => each.Balancer == balancer).Name;

    private static string Balance(Balancer balancer) => Balancers.Single(each => each.Balancer == balancer).Balance;

    private static string Responses(Recording recording)
    {
        var balancer = recording.Setup.Balancer;
        var measured = Observed.Measured(recording);
        var predicted = Predictor.Default.Predict(recording.Setup.ToSystem()).Overall;
        string Beside(QueueField field, Estimate real) =>
            $"{Markdown.Show(1000 * real, "f0")} | {Markdown.Show(predicted, field, 1000, "f0")} | "
            + $"{predicted[field] / real.Value - 1:+0.0%;-0.0%;0.0%}";
        return $"`{Balance(balancer)}` | `{Name(balancer)}` | "
            + $"{Beside(QueueField.MeanResponse, measured.Of(QueueField.MeanResponse, rank: 0))} | "
            + Beside(QueueField.P95Response, measured.ResponseQuantile(0.95));
    }

    private static string Lateness(Recording recording)
    {
        var (setup, requests, timings) = recording;
        double[] late = [.. requests.Zip(timings, (request, at) => 1000 * (at.Sent - request.Due)).Order()];
        double overslept = requests.Zip(timings, (request, at) => at.End - at.Start - request.Service).Average();
        return $"`{Balance(setup.Balancer)}` | {late.Length:n0} | {late.Average():f1} | "
            + $"{late[(int)(0.99 * late.Length)]:f1} | {late[^1]:f0} | {1000 * overslept:f1}";
    }
}
