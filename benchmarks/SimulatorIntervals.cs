namespace Surrogate.Benchmarks;

/// <summary>How often the simulator's 95% intervals of the classes' mean responses hold the exact answer.</summary>
internal static class SimulatorIntervals
{
    private const int Seeds = 200;

    private static readonly (string Name, string Json)[] Systems =
    [
        ("M/M/1, load 0.95", """{"servers": 1, "rate": 0.95, "service": 1}"""),
        (
            "M/M/10, two classes, load 0.95",
            """{"servers": 10, "classes": [{"rate": 5, "service": 1}, {"rate": 4.5, "service": 1}]}"""
        ),
        ("M/M/200, load 0.9", """{"servers": 200, "rate": 180, "service": 1}"""),
        ("M/D/1, load 0.7", """{"servers": 1, "rate": 0.7, "service": {"mean": 1, "scv": 0}}"""),
        (
            "one server, service scv 10",
            """{"servers": 1, "classes": [{"rate": 0.3, "service": {"mean": 1, "scv": 10}}, {"rate": 0.8, "service": 0.5}]}"""
        ),
        ("buffer 1,000, load 1.2", """{"servers": 4, "buffer": 1000, "rate": 4.8, "service": {"mean": 1, "scv": 2}}"""),
        (
            "buffer 60, two classes, load 1.4",
            """{"servers": 2, "buffer": 60, "classes": [{"rate": 1.6, "service": 1}, {"rate": 1.2, "service": 1}]}"""
        ),
        (
            "decay 0.98",
            """{"servers": 3, "buffer": 200, "arrivals": {"scv": 3, "lag1": 0.25, "decay": 0.98}, "rate": 1.8, "service": 1}"""
        ),
        (
            "bursts and balking",
            """
            {"servers": 3, "buffer": 10, "arrivals": {"scv": 4, "skewness": 5, "lag1": 0.2, "decay": 0.9},
             "classes": [{"rate": 12, "service": {"mean": 0.05, "scv": 2}}, {"rate": 30, "service": 0.06, "join": [1, 0.9, 0.5]}]}
            """
        ),
        (
            "explicit matrices",
            """
            {"servers": 2, "buffer": 15, "arrivals": {"d0": [[-3.1, 0.1], [0.05, -0.55]], "d": [[[2, 0], [0, 0.1]], [[1, 0], [0, 0.4]]]},
             "classes": [{"service": {"alpha": [1, 0], "s": [[-2, 1], [0, -1]]}}, {"service": 1}]}
            """
        ),
    ];

    public static void Run(Bench _)
    {
        Console.WriteLine(
            $"{"covered, of 200 seeds", -36} {"1e6 customers", 14} {"precision 0.01", 15} {"variance cut by", 16}"
        );
        List<double> fixedLength = [];
        List<double> toPrecision = [];
        List<double> gains = [];
        foreach (var (name, json) in Systems)
        {
            var system = Bench.Parse(json);
            var exact = QueueSolver.Solve(system, new() { MeansOnly = true });
            fixedLength.Add(Coverage(system, exact, new() { Customers = 1_000_000 }));
            toPrecision.Add(Coverage(system, exact, new()));
            gains.Add(VarianceGain(system));
            Console.WriteLine($"{name, -36} {fixedLength[^1], 14:p1} {toPrecision[^1], 15:p1} {gains[^1], 16:f1}");
        }

        Console.WriteLine(
            $"{"all", -36} {fixedLength.Average(), 14:p1} {toPrecision.Average(), 15:p1} "
                + $"{Bench.GeometricMean(gains), 16:f1}"
        );
    }

    private static double Coverage(QueueSystem system, QueueResult exact, SimulationOptions options) =>
        ParallelEnumerable
            .Range(1, Seeds)
            .SelectMany(seed =>
                QueueSimulator
                    .Simulate(system, options with { Seed = (ulong)seed, Threads = 1 })
                    .Classes.Zip(exact.Classes)
            )
            .Average(pair =>
                pair.First.IntervalOf(QueueField.MeanResponse)!.Value.Contains(pair.Second.MeanResponse!.Value)
                    ? 1.0
                    : 0
            );

    // The last class's squared standard error without the control variates over that with them, from the same batches.
    private static double VarianceGain(QueueSystem system)
    {
        var model = new QueueModel(system, null);
        var experiment = new Experiment<QueueTally>(
            model,
            new(),
            longestPilot: 1_000_000,
            fewestReplications: 2,
            default
        );
        experiment.ExtendTo(10_000_000);
        double Reach(IEnumerable<int> controls) =>
            new QueueEstimator(model, experiment, controls).ToResult(0.1).Classes[^1].ResponseReach;

        return Math.Pow(Reach([]) / Reach(model.Controls()), 2);
    }
}
