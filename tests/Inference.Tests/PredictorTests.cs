using Surrogate.Inference.FeatureSets.V1;

namespace Surrogate.Inference.Tests;

public class PredictorTests
{
    private static readonly Distribution Unit = Distribution.Exponential(1);
    private static readonly Distribution Varied = Distribution.FromMoments(1, scv: 3);

    private static readonly QueueSystem Shop = new(
        8,
        50,
        [new("checkout", 30, Distribution.FromMoments(0.05, scv: 2)), new("browse", 90, Distribution.Exponential(0.06))]
    );

    private static readonly Dictionary<string, QueueSystem> Outside = new()
    {
        ["servers is 12000"] = new(12000, 10, [new(null, 700, Varied)], Arrivals.FromMoments(2)),
        ["buffer is 50000"] = new(4, 50000, [new(null, 3, Varied)]),
        ["the load is 0.005"] = new(4, 10, [new(null, 0.02, Varied)]),
        ["the load, with no buffer limit, is 0.96"] = new(2, null, [new(null, 1.92, Varied)]),
        ["classes.0.patience.mean, in mean services, is 0.01"] = new(
            4,
            10,
            [new(null, 3, Varied) { Patience = Distribution.Constant(0.01) }]
        ),
        ["percentiles is 99.99"] = new(4, 10, [new(null, 3, Varied)]) { Percentiles = [99.99] },
        ["arrivals.shape is uniform"] = new(
            4,
            10,
            [new(null, 3, Varied)],
            Arrivals.FromGaps(Distribution.Uniform(0, 1))
        ),
        ["arrivals.scv is 0"] = new(4, 10, [new(null, 3, Varied)], Arrivals.FromMoments(scv: 0)),
        ["arrivals.decay is 0.99"] = new(
            4,
            10,
            [new(null, 3, Varied)],
            Arrivals.FromMoments(2, lag1: 0.1, decay: 0.99)
        ),
        ["arrivals is given as matrices"] = new(
            4,
            10,
            [new(null, null, Varied)],
            Arrivals.FromMatrices(
                [
                    [-3],
                ],
                [
                    [
                        [3],
                    ],
                ]
            )
        ),
        ["classes.1.service.scv is 140"] = new(
            4,
            10,
            [new(null, 1, Unit), new(null, 1, Distribution.FromMoments(1, 140))]
        ),
        ["classes.0.service.skewness is 9000"] = new(4, 10, [new(null, 3, Distribution.FromMoments(1, 2, 9000))]),
        ["classes.0.join is a list"] = new(4, 10, [new(null, 3, Varied) { Join = [1, 0.5] }]),
        ["the smallest class's share of the work"] = new(4, 10, [new(null, 3, Varied), new(null, 0.01, Unit)]),
    };

    public static TheoryData<string> Misses => [.. Outside.Keys];

    [Fact]
    public void Within_its_ranges_the_model_answers()
    {
        var result = Predictor.Default.Predict(Shop);
        Assert.Equal(("surrogate", null), (result.Method, result.Reason));
        Close.Relative(
            QueueSimulator.Simulate(Shop)["checkout"].P95Response!.Value,
            result["checkout"].P95Response,
            0.03
        );
    }

    [Fact]
    public void A_closed_form_comes_first_unless_the_model_is_asked_for()
    {
        var system = new QueueSystem(1, null, [new(null, 0.8, Unit)]);
        var result = Predictor.Default.Predict(system);
        Assert.Equal(("exact", null), (result.Method, result.Reason));
        Close.Relative(5, result.Overall.MeanResponse, 1e-12);
        Assert.Equal("surrogate", Predictor.Default.Predict(system, new() { Fallback = false }).Method);
    }

    [Theory]
    [MemberData(nameof(Misses))]
    public void Outside_its_ranges_it_falls_back_or_refuses_and_names_the_field(string reason)
    {
        var result = Predictor.Default.Predict(Outside[reason]);
        Assert.NotEqual("surrogate", result.Method);
        Assert.StartsWith(reason, result.Reason, StringComparison.Ordinal);
        Assert.NotNull(result.Classes[0].P99Response);
        var refusal = Assert.Throws<InputException>(() =>
            Predictor.Default.Predict(Outside[reason], new() { Fallback = false })
        );
        Assert.StartsWith(reason, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_interval_beyond_the_tolerance_falls_back()
    {
        double reach = Predictor.Default.Predict(Shop).Classes.Max(c => c.ResponseReach);
        var result = Predictor.Default.Predict(Shop, new() { Tolerance = reach * 0.9 });
        Assert.Contains("tolerance", result.Reason, StringComparison.Ordinal);
        Assert.All(result.Classes, c => Assert.InRange(c.ResponseReach, 0, reach * 0.9));
    }

    [Fact]
    public void A_classifier_that_disputes_the_loss_falls_back()
    {
        var doubter = new TreeEnsemble(
            FeatureSetV1.Instance,
            LearnerKind.Tree,
            [new(Outputs.Reliable, [], [-3]), new(Outputs.Scatter, [], [-8])]
        );
        using var stream = File.OpenRead(Repository.PathOf("models/three-moments.model"));
        var predictor = new Predictor(ModelFile.Read(stream) with { Learner = doubter });
        Assert.Contains("disagree", predictor.Predict(Shop).Reason, StringComparison.Ordinal);
        Assert.Null(predictor.Predict(Shop, new() { LossLimit = 0.2 }).Reason);
    }

    [Fact]
    public void A_starved_class_in_a_small_chain_is_solved_and_not_simulated() =>
        Assert.Equal(
            "exact",
            Predictor.Default.Predict(new(1, 5, [new(null, 50, Unit), new(null, 1, Unit) { Join = [0] }])).Method
        );

    [Fact]
    public void A_model_of_one_profile_refuses_classes_that_are_off_it()
    {
        static QueueSystem With(double middleRate) =>
            new(8, 10, [new(null, 1, Unit), new(null, middleRate, Unit), new(null, 4, Unit)]);

        var geometric = new SystemRanges { Profile = ClassProfile.Geometric };
        Assert.Null(RangeCheck.OfMoments(geometric, With(2)));
        Assert.Equal("classes.1.rate", RangeCheck.OfMoments(geometric, With(2.5))?.Field);
    }

    [Fact]
    public void A_huge_idle_fleet_is_answered_from_a_bound_and_a_busy_one_is_not()
    {
        static QueueSystem Fleet(double load) =>
            new(1_000_000, null, [new(null, load * 1e6, Distribution.Lognormal(1, 2))], Arrivals.FromMoments(2))
            {
                WaitLimit = 0,
            };

        var result = Predictor.Default.Predict(Fleet(0.9));
        Assert.Equal(("bound", 1, 1), (result.Method, result.Overall.MeanResponse, result.Overall.ServiceLevel));
        Close.Relative(1 / Math.Sqrt(3), result.Overall.P50Response, 1e-9);
        Assert.Null(IdleBound.TryAnswer(Fleet(0.995), 0.1));
    }

    [Fact]
    public void A_long_fallback_is_announced_before_it_starts()
    {
        var system = new QueueSystem(1_000_000, null, [new(null, 999_000, Varied)], Arrivals.FromMoments(2));
        using var listener = new Listener();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Predictor.Default.Predict(system, new() { Progress = listener }, listener.Token)
        );
        Assert.InRange(listener.Seconds, 10, 1000);
    }

    [Fact]
    public void A_batch_names_the_first_system_that_fails()
    {
        var unstable = new QueueSystem(1, null, [new(null, 2, Unit)]);
        Assert.Equal(
            "2",
            Assert.Throws<InputException>(() => Predictor.Default.PredictAll([Shop, Shop, unstable, unstable])).Field
        );
    }

    [Fact]
    public void The_library_needs_no_native_learner() =>
        Assert.DoesNotContain(
            Directory.GetFiles(AppContext.BaseDirectory, "*", SearchOption.AllDirectories).Select(Path.GetFileName),
            name =>
                name!.Contains("torch", StringComparison.OrdinalIgnoreCase)
                || name.StartsWith("Microsoft.ML", StringComparison.Ordinal)
        );

    private sealed class Listener : CancellationTokenSource, IProgress<double>, IForewarned
    {
        public double Seconds { get; private set; }

        public void Report(double value) => Cancel();

        public void Expect(string activity, double seconds)
        {
            Seconds = seconds;
            Cancel();
        }
    }
}
