using System.Text.Json.Nodes;
using Surrogate.Inference;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Benchmarks;

/// <summary>The learned model's errors on the core and the wide set.</summary>
internal static class ModelAccuracy
{
    private const double SharpLabel = 0.01;
    private const double CongestedWaitShare = 0.2;
    private const double Tolerance = PredictOptions.DefaultTolerance;

    public static void Run(Bench bench)
    {
        var core = Figures(OwnCases.Labelled(bench.Core));
        var wide = Figures(OwnCases.Labelled(bench.Wide));
        Console.WriteLine($"{"", -46}{"core", 9}{"wide", 9}");
        foreach (var (one, other) in core.Zip(wide))
        {
            Console.WriteLine($"{one.Name, -46}{one.Value, 9:p2}{other.Value, 9:p2}");
        }
    }

    private static (string Name, double Value)[] Figures(JsonNode[] lines)
    {
        Row[][] systems = Array.ConvertAll(lines, Compare);
        Row[][] trusted = Array.FindAll(systems, rows => rows.All(row => row.Said.ResponseReach <= Tolerance));
        Row[] all = [.. systems.SelectMany(rows => rows)];
        Row[] served = Array.FindAll(all, row => row.IsServed);
        Row[] sharp = Array.FindAll(served, row => row.LabelError <= SharpLabel);
        Row[] congested = Array.FindAll(sharp, row => row[MeanWait] > CongestedWaitShare * row[MeanResponse]);
        double[] errors = [.. sharp.Select(row => row.RelativeError(MeanResponse)).Order()];
        return
        [
            ("meanResponse: mean error", errors.Average()),
            ("  its 95th percentile", errors[(int)(0.95 * errors.Length)]),
            ("  its mean, for congested classes", congested.Average(row => row.RelativeError(MeanResponse))),
            ("meanWait, for congested classes", congested.Average(row => row.RelativeError(MeanWait))),
            .. new[] { P50Response, P95Response, P99Response }.Select(field =>
                (field.Name(), sharp.Average(row => row.RelativeError(field)))
            ),
            ("waitProbability, absolute", served.Average(row => row.AbsoluteError(WaitProbability))),
            ("lossProbability, absolute", all.Average(row => row.AbsoluteError(LossProbability))),
            ("F1 of reliable", LowerF1(all)),
            ("intervals that cover", served.Average(row => row.IsCovered ? 1 : 0)),
            ("systems within the default tolerance", (double)trusted.Length / systems.Length),
            (
                "  their classes that are over 10% wrong",
                trusted
                    .SelectMany(rows => rows.Where(row => row.IsServed))
                    .Average(row => row.RelativeError(MeanResponse) > Tolerance + 2 * row.LabelError ? 1 : 0)
            ),
        ];
    }

    private static Row[] Compare(JsonNode line) =>
        [
            .. Predictor
                .Default.Predict(Bench.Parse(line["system"]!), new() { Fallback = false })
                .Classes.Zip(line["classes"]!.AsArray(), (said, label) => new Row(said, label!)),
        ];

    // Of the two verdicts, the one that is told less well.
    private static double LowerF1(Row[] rows)
    {
        int wrong = rows.Count(row => row.Said.Reliable != row.IsReliable);
        int right = Math.Min(
            rows.Count(row => row.IsReliable && row.Said.Reliable == true),
            rows.Count(row => !row.IsReliable && row.Said.Reliable == false)
        );
        return 2.0 * right / (2 * right + wrong);
    }

    /// <summary>One class of one system.</summary>
    private sealed record Row(QueueMetrics Said, JsonNode Label)
    {
        /// <summary>The relative standard error of the label's mean response.</summary>
        public double LabelError => (double)Label["error"]!;

        public bool IsServed => this[MeanResponse] > 0;

        public bool IsReliable => this[LossProbability] < MethodOptions.DefaultLossLimit;

        /// <summary>Allows the label two standard errors.</summary>
        public bool IsCovered
        {
            get
            {
                var (low, high) = Said.IntervalOf(MeanResponse)!.Value;
                double slack = 2 * Math.Max(LabelError, 1e-4) * this[MeanResponse];
                return new Interval(low - slack, high + slack).Contains(this[MeanResponse]);
            }
        }

        public double this[QueueField field] => (double)Label[field.Name()]!;

        public double AbsoluteError(QueueField field) => Math.Abs(Said[field].GetValueOrDefault() - this[field]);

        public double RelativeError(QueueField field) => AbsoluteError(field) / this[field];
    }
}
