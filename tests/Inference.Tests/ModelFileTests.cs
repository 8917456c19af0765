using System.Globalization;
using Surrogate.DataGen;
using Surrogate.Inference.FeatureSets;
using Surrogate.Inference.FeatureSets.V1;

namespace Surrogate.Inference.Tests;

public class ModelFileTests
{
    private static readonly byte[] Fixture = File.ReadAllBytes(Repository.PathOf("tests/Fixtures/network-3.model"));

    private static readonly QueueSystem WithShapes = new(
        6,
        40,
        [
            new(null, 2, Distribution.Lognormal(0.5, 3)) { Priority = 1 },
            new(null, 1, Distribution.FromMoments(2, 3)) { Priority = 2, Patience = Distribution.Constant(3) },
            new(null, 3, Distribution.Gamma(1, 0.4))
            {
                Priority = 2,
                Patience = Distribution.Weibull(4, 2),
                Join = [0.8],
            },
        ],
        Arrivals.FromGaps(Distribution.Lognormal(1, 4))
    );

    // The library does not check this at each start.
    [Fact]
    public void The_shipped_model_lists_the_features_of_this_release()
    {
        using var stream = File.OpenRead(Repository.PathOf("models/queue.model"));
        Assert.Equal(ModelFile.ToBytes(Predictor.Default.Model), ModelFile.ToBytes(ModelFile.Read(stream)));
    }

    // What each stored model said when it was made. A change to the features or the decoding shows here.
    [Theory]
    [InlineData("network-1", "network-1")]
    [InlineData("network-2", "network-1")]
    [InlineData("boosting-1", "boosting-1")]
    [InlineData("network-3", "network-3")]
    public void A_stored_model_still_gives_its_answers(string name, string answers)
    {
        QueueClass[] classes =
        [
            new(null, 2, Distribution.FromMoments(0.5, 3, 5)),
            new(null, 1, Distribution.FromMoments(2, 0)),
            new(null, 3, Distribution.FromMoments(1, 0.4)) { Join = [0.8] },
        ];
        var system = new QueueSystem(6, 40, classes, Arrivals.FromMoments(4, 5, 0.2, 0.9));
        system = name == "network-3" ? WithShapes : system;
        using var stream = File.OpenRead(Repository.PathOf($"tests/Fixtures/{name}.model"));
        var result = Predictor.Load(stream).Predict(system, new() { Fallback = false });
        double[] figures =
        [
            .. result
                .Classes.Append(result.Overall)
                .SelectMany(c =>
                    QueueFields
                        .All[..RowEstimate.Fields]
                        .SelectMany(field => new[] { c[field]!.Value, c.IntervalOf(field)!.Value.High })
                ),
        ];
        string[] stored = File.ReadAllText(Repository.PathOf($"tests/Fixtures/{answers}.txt"))
            .Split(' ', StringSplitOptions.TrimEntries);
        Assert.Equal(stored.Length, figures.Length);
        Assert.All(
            stored.Zip(figures),
            pair => Close.Relative(double.Parse(pair.First, CultureInfo.InvariantCulture), pair.Second, 1e-3)
        );
    }

    [Fact]
    public void A_specialist_gives_the_means_of_the_systems_that_it_covers_whatever_else_is_asked()
    {
        var model = ModelFile.Read(new MemoryStream(Fixture));
        var system = SystemSampler.Draw(model.Specialist!.Ranges[0], seed: 1);
        double?[] Means(LearnedModel by, QueueSystem asked) =>
            [.. by.Answer(asked, 0.1).Classes.Select(c => c.MeanResponse)];

        Assert.Equal(Means(model.Specialist, system), Means(model, system));
        Assert.Equal(Means(model.Specialist, system), Means(model, system.With(percentiles: [90])));
        Assert.NotEqual(Means(model.Specialist, system), Means(model with { Specialist = null }, system));
    }

    [Fact]
    public void A_model_is_written_as_it_was_read() =>
        Assert.Equal(Fixture, ModelFile.ToBytes(ModelFile.Read(new MemoryStream(Fixture))));

    [Fact]
    public void A_model_whose_features_stand_in_another_order_is_refused()
    {
        var reordered = new Renamed([.. FeatureSetV1.Instance.FeatureNames.Reverse()]);
        var model = ModelFile.Read(new MemoryStream(Fixture)).Specialist! with
        {
            Learner = new TreeEnsemble(reordered, LearnerKind.Tree, []),
        };
        Assert.Contains("other features", Refusal(ModelFile.ToBytes(model)), StringComparison.Ordinal);
    }

    [Fact]
    public void Every_feature_of_every_set_has_a_name_of_its_own()
    {
        foreach (var (index, set) in FeatureSet.All.Index())
        {
            Assert.Equal(index + 1, set.Version);
            Assert.Equal(set.FeatureCount, set.FeatureNames.Count);
            Assert.Distinct(set.FeatureNames);
        }
    }

    [Theory]
    [InlineData("system.servers", 7 / 0.1)]
    [InlineData("arrivals.scv", 3 / 0.02)]
    [InlineData("own.share", 0.25 / 0.01)]
    [InlineData("below.share", 0.75 / 0.01)]
    public void A_feature_stands_where_its_name_does(string name, double scaled)
    {
        var service = Distribution.Exponential(1);
        var system = new QueueSystem(7, 5, [new(null, 1, service), new(null, 3, service)], Arrivals.FromMoments(3));
        float[] features = new float[3 * QueueFeatures.Count];
        QueueFeatures.Write(system, features, new CongestionParameters[3]);
        Close.Relative(Math.Asinh(scaled), features[FeatureSetV1.Instance.FeatureNames.ToList().IndexOf(name)], 1e-4);
    }

    [Fact]
    public void Any_flipped_bit_or_lost_end_is_refused()
    {
        var random = new Random(1);
        foreach (int at in Enumerable.Range(0, 300).Select(i => i < 100 ? i : random.Next(Fixture.Length)))
        {
            byte[] flipped = [.. Fixture];
            flipped[at] ^= (byte)(1 << random.Next(8));
            Assert.Throws<InputException>(() => Predictor.Load(new MemoryStream(flipped)));
            Assert.Contains("damaged", Refusal(Fixture[..at]), StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData(16, "format 99")]
    [InlineData(20, "feature set 99")]
    public void A_newer_model_is_refused_as_newer(int offset, string words)
    {
        byte[] newer = [.. Fixture];
        newer[offset] = 99;
        Assert.Contains(words, Refusal(newer), StringComparison.Ordinal);
    }

    [Fact]
    public void The_shipped_model_is_small_and_has_the_default_ranges()
    {
        Assert.InRange(new FileInfo(Repository.PathOf("models/queue.model")).Length, 1, 10_000_000);
        Assert.Equal(SystemRanges.Shipped, Assert.Single(Predictor.Default.Model.Ranges));
    }

    private static string Refusal(byte[] bytes) =>
        Assert.Throws<InputException>(() => Predictor.Load(new MemoryStream(bytes))).Message;

    private sealed class Renamed(string[] names) : FeatureSet
    {
        public override int Version => 1;

        public override string Name => FeatureSetV1.Instance.Name;

        public override int FeatureCount => names.Length;

        public override IReadOnlyList<string> FeatureNames => names;

        public override int OutputCount => Outputs.Count;

        public override int CalibratedFieldCount => RowEstimate.Fields;

        public override RangeMiss? FindMiss(SystemRanges ranges, QueueSystem system) => null;

        public override QueueResult Answer(LearnedModel model, QueueSystem system, double lossLimit) =>
            throw new NotSupportedException();
    }
}
