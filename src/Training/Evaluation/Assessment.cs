using MathNet.Numerics.Statistics;
using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Solvers;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Training;

/// <summary>A model's answer for one class, beside its label.</summary>
/// <param name="System">The system that the class is in.</param>
/// <param name="Said">The model's figures.</param>
/// <param name="Label">The solver's.</param>
/// <param name="Trusted">Whether every class of the system is within the default tolerance.</param>
internal sealed record Comparison(QueueSystem System, QueueMetrics Said, Label Label, bool Trusted)
{
    public double Dispersion => System.Arrivals.Dispersion;

    public double AbsoluteError(QueueField field) => Math.Abs(Said[field].GetValueOrDefault() - Label[field]);

    public double RelativeError(QueueField field) => AbsoluteError(field) / Label[field];

    /// <summary>Whether the interval holds the truth, allowing for the label's own error as calibration does.</summary>
    public bool Covers(QueueField field) =>
        Said[field] is { } value
        && Said.IntervalOf(field)
            .GetValueOrDefault()
            .Contains(
                value + (1 - 1e-9) * Calibrator.NetMiss(value, Label[field], Label.ErrorOf(field) + 1e-12 * value)
            );
}

/// <summary>A finished model's answers for held-out systems, and the figures that sum them up.</summary>
internal sealed class Assessment
{
    public Assessment(LearnedModel model, IEnumerable<LabelledSystem> systems)
    {
        Model = model;
        Systems = [.. systems.Where(system => model.FindMiss(system.System) is null)];
        foreach (var labelled in Systems)
        {
            var result = model.Answer(labelled.System, model.LossLimit);
            bool trusted = result.Classes.All(c => c.ResponseReach <= PredictOptions.DefaultTolerance);
            Classes.AddRange(
                result.Classes.Zip(
                    labelled.Labels,
                    (said, label) => new Comparison(labelled.System, said, label, trusted)
                )
            );
            Overall.Add(new(labelled.System, result.Overall, labelled.Overall, trusted));
        }
    }

    public LearnedModel Model { get; }

    /// <summary>Those within the model's ranges.</summary>
    public IReadOnlyList<LabelledSystem> Systems { get; }

    public List<Comparison> Classes { get; } = [];

    public List<Comparison> Overall { get; } = [];

    public Confusion Reliable =>
        Confusion.Of(Classes.Select(c => (c.Said.Reliable == true, c.Label[LossProbability] < Model.LossLimit)));

    /// <summary>Parts of the ranges where an average could hide a weakness.</summary>
    public static IReadOnlyList<(string Name, Func<Comparison, bool> Holds)> Groups { get; } =
    [
        ("all", _ => true),
        ("congested", c => c.Label.IsCongested()),
        ("load 0.9 to 1.1", c => c.System.Load is > 0.9 and < 1.1),
        ("overloaded", c => c.System.Load > 1),
        ("very bursty (dispersion over 30)", c => c.Dispersion > 30),
        ("service scv over 16", c => c.System.ServiceScv > 16),
        ("one server", c => c.System.Servers == 1),
        ("over 100 servers", c => c.System.Servers > 100),
        ("over 1,000 servers", c => c.System.Servers > 1000),
        ("with patience", c => c.System.HasPatience),
        ("with a shared line", c => c.System.Has(Traits.Priorities)),
        ("with gaps of a named shape", c => c.System.Has(Traits.GapShape)),
        .. ShapeFamily.Names.Select(
            (name, bit) =>
                (
                    $"with a service of shape {name}",
                    (Func<Comparison, bool>)(
                        c => c.System.Classes.Any(own => (int)ShapeFamily.Of(own.Service) == 1 << bit)
                    )
                )
        ),
        ("eight classes or more", c => c.System.Classes.Count >= 8),
        ("unlimited buffer", c => c.System.Buffer is null),
        ("exact label", c => c.Label.Served == 0 && c.Label[LossProbability] < 1),
    ];

    public static double MeanError(IEnumerable<Comparison> rows, QueueField field) =>
        rows.Where(row => row.Label.IsSharp()).Select(row => row.RelativeError(field)).Mean();

    public static double Coverage(IEnumerable<Comparison> rows, QueueField field) =>
        Share(rows.Where(row => !double.IsNaN(row.Label[field])), row => row.Covers(field));

    public static double Share<T>(IEnumerable<T> rows, Func<T, bool> holds) =>
        rows.Select(row => holds(row) ? 1.0 : 0).Mean();

    /// <summary>Each is a share, with a key for JSON and a name for people.</summary>
    public IEnumerable<(string Key, string Name, double Value)> Figures()
    {
        var served = Classes.Where(c => c.Label[MeanResponse] > 0).ToArray();
        var congested = served.Where(c => c.Label.IsCongested()).ToArray();
        double tail = served.Where(c => c.Label.IsSharp()).Select(c => c.RelativeError(MeanResponse)).Quantile(0.95);
        double disputed = Share(Classes, c => c.Said.Reliable != c.Said.ReliableProbability > 0.5);
        double worse = Share(WithOneMoreServer(), pair => IsWorse(pair.Before, pair.After));
        return
        [
            ("meanResponseError", "meanResponse, mean error", MeanError(served, MeanResponse)),
            ("meanResponseTailError", "meanResponse, 95th-percentile error", tail),
            ("congestedResponseError", "meanResponse, mean error when congested", MeanError(congested, MeanResponse)),
            ("congestedWaitError", "meanWait, mean error when congested", MeanError(congested, MeanWait)),
            ("p50ResponseError", "p50Response, mean error", MeanError(served, P50Response)),
            ("p95ResponseError", "p95Response, mean error", MeanError(served, P95Response)),
            ("p99ResponseError", "p99Response, mean error", MeanError(served, P99Response)),
            ("overallP95ResponseError", "overall p95Response, mean error", MeanError(Overall, P95Response)),
            (
                "waitProbabilityError",
                "waitProbability, mean absolute error",
                served.Select(c => c.AbsoluteError(WaitProbability)).Mean()
            ),
            (
                "abandonError",
                "abandonProbability, mean absolute error with patience",
                Classes
                    .Where(c => c.System.HasPatience)
                    .Select(c => Math.Abs(c.Said.AbandonProbability.GetValueOrDefault() - c.Label.Abandon.Value))
                    .Mean()
            ),
            (
                "lossError",
                "lossProbability, mean absolute error",
                Classes.Select(c => c.AbsoluteError(LossProbability)).Mean()
            ),
            ("rareLossError", "losses from 0.0001 to 0.1, median relative error", RareLossError(0.1)),
            ("rarestLossError", "losses from 0.0001 to 0.001, median relative error", RareLossError(1e-3)),
            ("sharpRarestLossError", "those of them whose label is within 5%", RareLossError(1e-3, mostNoise: 0.05)),
            ("reliableF1", "reliable, the lower F1 of its two verdicts", Reliable.LowerF1),
            ("coverage", "meanResponse, intervals that cover", Coverage(Classes, MeanResponse)),
            (
                "medianReach",
                "meanResponse, the intervals' median reach",
                served.Select(c => c.Said.ResponseReach).Median()
            ),
            ("withinTolerance", "systems within the default tolerance", Share(Overall, c => c.Trusted)),
            (
                "grosslyWrong",
                "their classes that are over 10% wrong",
                Share(served.Where(c => c.Trusted), IsGrosslyWrong)
            ),
            ("disputed", "classes where the classifier disputes the loss", disputed),
            ("worseWithMoreServers", "classes below load 0.9 that one more server makes over 1% worse", worse),
        ];

        double RareLossError(double below, double mostNoise = double.MaxValue) =>
            Classes
                .Where(c => c.Label[LossProbability] >= 1e-4 && c.Label[LossProbability] < below)
                .Where(c => c.Label.ErrorOf(LossProbability) <= mostNoise * c.Label[LossProbability])
                .Select(c => c.RelativeError(LossProbability))
                .Median();
    }

    private static bool IsGrosslyWrong(Comparison c) =>
        c.AbsoluteError(MeanResponse)
        > PredictOptions.DefaultTolerance * c.Label[MeanResponse] + 2 * c.Label.ErrorOf(MeanResponse);

    private static bool IsWorse(QueueMetrics before, QueueMetrics after) =>
        after.MeanResponse > 1.01 * before.MeanResponse || after.LossProbability > 1.01 * before.LossProbability + 1e-6;

    private IEnumerable<(QueueMetrics Before, QueueMetrics After)> WithOneMoreServer() =>
        from labelled in Systems
        let system = labelled.System
        let larger = system.With(servers: Math.Min(Limits.Servers, system.Servers + 1))
        where system.Load < 0.9 && Model.FindMiss(larger) is null
        from pair in Model.Answer(system, Model.LossLimit).Classes.Zip(Model.Answer(larger, Model.LossLimit).Classes)
        select pair;
}
