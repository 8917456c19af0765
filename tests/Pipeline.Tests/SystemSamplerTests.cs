using Surrogate.Inference.FeatureSets.V2;

namespace Surrogate.Pipeline.Tests;

public class SystemSamplerTests
{
    private static readonly Dictionary<string, SystemRanges> Ranges = new()
    {
        ["default"] = new(),
        ["linear"] = new() { Profile = ClassProfile.Linear },
        ["geometric"] = new() { Profile = ClassProfile.Geometric },
        ["pinned"] = new()
        {
            Classes = new(2, 2),
            Servers = new(5, 5),
            Buffer = new(0, 0),
            UnlimitedShare = 0,
            Load = new(2, 2),
            RateSpread = 1,
        },
        ["clockwork"] = new()
        {
            ArrivalScv = new(0, 0),
            ServiceScv = new(0, 0),
            Join = new(0, 0.2),
        },
        ["correlated"] = new()
        {
            ArrivalScv = new(0, 3),
            Lag1 = new(0.6, 0.9),
            Decay = new(0.3, 0.7),
        },
        ["vast"] = new()
        {
            Classes = new(20, 64),
            Servers = new(50_000, 100_000),
            ServiceScv = new(50, 1e4),
            UnlimitedShare = 1,
        },
    };

    public static TheoryData<string> Names => [.. Ranges.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_drawn_system_is_stable_within_its_ranges_and_has_finite_features(string name)
    {
        foreach (var system in Draw(Ranges[name].Validated(), 300).Concat(Draw(Ranges[name], 300, hard: true)))
        {
            Assert.Null(RangeCheck.OfMoments(Ranges[name], system));
            Assert.True(system.IsStable);
            float[] features = new float[system.Classes.Count * FeatureRows.Count];
            FeatureRows.Write(new(new(system)), features);
            Assert.True(Array.TrueForAll(features, float.IsFinite));
            using var times = new QueueTimes(new(system, null));
            Assert.True(double.IsFinite(times.ResponsePercentile(system.Classes.Count, 0.99).Value));
        }
    }

    [Fact]
    public void Draws_reach_the_ends_of_the_ranges_and_the_round_cases()
    {
        var systems = Draw(new(), 3000);
        Assert.Equal((1, 256), (systems.Min(s => s.Servers), systems.Max(s => s.Servers)));
        Assert.Equal((0, 1000), (systems.Min(s => s.Buffer), systems.Max(s => s.Buffer)));
        Close.Absolute(0.25, systems.Average(s => s.Buffer is null ? 1 : 0), 0.03);
        Close.Absolute(0.1, systems.Average(s => s.Arrivals.IsPoisson ? 1 : 0), 0.02);
        Assert.Contains(systems, s => s.Classes[0].Service.IsConstant);
    }

    [Fact]
    public void Later_training_systems_wait_longer_and_held_out_ones_stay_a_fair_sample()
    {
        var recipe = new DatasetRecipe(SystemRanges.Shipped, Seed: 2);
        double Congested(int first) =>
            Enumerable
                .Range(first, 400)
                .Select(number => recipe.Draw(number))
                .Average(system =>
                    new QueueEstimate(system, null)
                        .Outcomes.Zip(system.Classes)
                        .Any(c => c.First.MeanWait > c.Second.Service.Mean / 4)
                        ? 1
                        : 0
                );

        Assert.InRange(Congested(200_000) - Congested(0), 0.1, 1);

        const int HeldOut = 100_009;
        Assert.Equal(Split.Test, recipe.SplitOf(HeldOut));
        Assert.Equal(20, Enumerable.Range(500_000, 1000).Count(n => recipe.SplitOf(n) == Split.Calibration));
        Assert.Equal(
            ShapedSystemSampler.Draw(recipe.Ranges, ScalarRandom.Substream(recipe.Seed, 2 * HeldOut)).Load,
            recipe.Draw(HeldOut).Load
        );
    }

    private static QueueSystem[] Draw(SystemRanges ranges, int count, bool hard = false) =>
        [.. Enumerable.Range(0, count).Select(i => SystemSampler.Draw(ranges, (ulong)i, hard))];
}
