using static Surrogate.Planning.SampleMoments;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Planning;

/// <summary>
/// Sets a fitted system beside the replay of its log, and measures how far its figures can be trusted.
/// </summary>
/// <param name="log">The requests.</param>
/// <param name="queue">What they are replayed through, but for the servers.</param>
/// <param name="fitted">The system. Its classes are the log's, less those with no requests.</param>
/// <param name="simulation">The runs of the system.</param>
/// <param name="token">Stops the work.</param>
internal sealed class FitCheck(
    RequestLog log,
    ReplayOptions queue,
    QueueSystem fitted,
    SimulationOptions simulation,
    CancellationToken token
)
{
    // The upper end of a 95% interval.
    private const double Upper = 0.975;

    // For what the comparison itself cannot see: the simulation's noise, and the loads between those compared.
    private const double LeastModelError = 0.01;

    private static readonly QueueField[] Measured =
    [
        MeanResponse,
        P50Response,
        P95Response,
        P99Response,
        MeanWait,
        WaitProbability,
        Throughput,
    ];

    private readonly Dictionary<int, (QueueResult Replay, QueueResult? Fitted)> results = [];

    public FitComparison Compare(int servers)
    {
        var (replay, simulated) = At(servers);
        var erlang = new QueueSystem(
            servers,
            null,
            [new(null, fitted.TotalRate, Distribution.Exponential(fitted.MeanService))]
        );
        return new(
            servers,
            replay.Overall.MeanResponse.GetValueOrDefault(),
            simulated?.Overall.MeanResponse,
            erlang.IsStable ? QueueSolver.Solve(erlang, new() { MeansOnly = true }, token).Overall.MeanResponse : null
        )
        {
            ReplayP99 = replay.Overall.P99Response.GetValueOrDefault(),
            FittedP99 = simulated?.Overall.P99Response,
        };
    }

    /// <summary>The errors at these counts, of which at least one is stable.</summary>
    public FitUncertainty Measure(IEnumerable<int> counts, BlockBootstrap bootstrap)
    {
        int[] falling = [.. counts.Where(count => At(count).Fitted is not null).OrderDescending().DistinctBy(LoadAt)];
        int?[] subjects = [null, .. fitted.Classes.Count > 1 ? Enumerable.Range(0, fitted.Classes.Count) : []];
        QueueField[] fields =
        [
            .. Measured,
            .. ((QueueField[])[ServiceLevel, OnTimeProbability, AbandonProbability]).Where(
                At(falling[0]).Replay.Overall.Has
            ),
            .. fitted.CanLose() ? [LossProbability] : (QueueField[])[],
        ];
        var ofLog = Array.ConvertAll(
            falling,
            count =>
            {
                var resampled = new ResampledReplay(log, queue with { Servers = count }, bootstrap, token);
                return Array.ConvertAll(subjects, k => LogErrors(resampled, bootstrap, fields, InLog(k)));
            }
        );
        FitErrors[] errors =
        [
            .. subjects.Select(
                (k, s) =>
                    new FitErrors(
                        fields.ToDictionary(field => field, field => ModelErrors(falling, field, k)),
                        fields.ToDictionary(
                            field => field,
                            field => Array.ConvertAll(ofLog, row => Written(row[s][field]))
                        )
                    )
            ),
        ];
        return new(
            Array.ConvertAll(falling, LoadAt),
            errors[0],
            fitted.Classes.Zip(errors.Skip(1)).ToDictionary(each => each.First.Name ?? "", each => each.Second)
        );
    }

    private static double Written(double error) => Round(Math.Round(error, 3), 2);

    private double LoadAt(int servers) => Round(fitted.Load * fitted.Servers / servers);

    private int? InLog(int? k) =>
        k is { } own ? log.Classes.Index().First(each => each.Item.Name == fitted.Classes[own].Name).Index : null;

    private (QueueResult Replay, QueueResult? Fitted) At(int servers)
    {
        if (!results.TryGetValue(servers, out var both))
        {
            var system = fitted.WithServers(servers);
            both = results[servers] = (
                QueueReplay.Run(log, queue with { Servers = servers }, token).Result,
                system.IsStable ? QueueSimulator.Simulate(system, simulation, token) : null
            );
        }

        return both;
    }

    // An error may pass through 0 at one count by luck, so each is at least half of its neighbours'.
    private double[] ModelErrors(int[] counts, QueueField field, int? k)
    {
        var scale = ErrorScale.Of(field, fitted);
        double[] errors = Array.ConvertAll(
            counts,
            count =>
            {
                var (replay, simulated) = At(count);
                double? own = (InLog(k) is { } inLog ? replay.Classes[inLog] : replay.Overall)[field];
                double? found = (k is { } index ? simulated!.Classes[index] : simulated!.Overall)[field];
                return own is null || found is null ? 0 : Math.Abs(scale.Place(found.Value) - scale.Place(own.Value));
            }
        );
        return
        [
            .. errors.Select(
                (error, i) =>
                {
                    double beside = Math.Max(errors[Math.Max(0, i - 1)], errors[Math.Min(errors.Length - 1, i + 1)]);
                    return Written(LeastModelError + Math.Max(error, beside / 2));
                }
            ),
        ];
    }

    private Dictionary<QueueField, double> LogErrors(
        ResampledReplay resampled,
        BlockBootstrap bootstrap,
        QueueField[] fields,
        int? k
    )
    {
        var percentiles = resampled.Percentiles(k);

        // A few requests do not show their own spread, so it is taken as at least an exponential's.
        int requests = k is { } own ? log.ClassOf.Count((byte)own) : log.Count;
        double least = requests < LogFitter.FewestRequests ? Gaussian.Score(Upper) * Math.Sqrt(2.0 / requests) : 0;
        return fields.ToDictionary(
            field => field,
            field =>
            {
                double[] figures = percentiles.GetValueOrDefault(field) ?? resampled.Means(field, k);
                var scale = ErrorScale.Of(field, fitted);

                // A resample of empty blocks has no throughput, and no logarithm of it.
                var places = figures.Where(figure => figure > 0 || field != Throughput).Select(scale.Place);
                return Math.Max(least, bootstrap.Reach(places, Upper));
            }
        );
    }
}
