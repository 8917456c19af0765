using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// Queues with any distributions, patience and shared lines. The learner corrects an approximation of the wait alone,
/// and the rest is computed from the real distributions.
/// </summary>
internal sealed class FeatureSetV2 : FeatureSet
{
    private FeatureSetV2() { }

    public static FeatureSetV2 Instance { get; } = new();

    public override int Version => 2;

    public override string Name => "wait of any queue";

    public override int FeatureCount => FeatureRows.Count;

    public override IReadOnlyList<string> FeatureNames => field ??= ListNames();

    public override int OutputCount => Outputs.Count;

    public override int CalibratedFieldCount => CalibratedFields.Count;

    public override RangeMiss? FindMiss(SystemRanges ranges, QueueSystem system) =>
        RangeCheck.WithShapes(ranges, WithOneStream(system));

    public override QueueResult Answer(LearnedModel model, QueueSystem system, double lossLimit)
    {
        system = WithOneStream(system);
        var specialist = model.Specialist is { } other && Covers(other, system) ? other : null;
        if (specialist is not null && !system.Has(Traits.Questions))
        {
            return specialist.Answer(system, lossLimit);
        }

        var estimate = new QueueEstimate(system, model.Learner, model.Calibration.WaitErrors);
        if (specialist is not null)
        {
            estimate.TakeMeansFrom(specialist.Learner);
        }

        using var times = new QueueTimes(estimate);
        var calibration = specialist is null
            ? model.Calibration
            : model.Calibration.WithMeansOf(specialist.Calibration);
        return new ResultBuilder(estimate, times, calibration, model.LossLimit).Build(lossLimit);
    }

    // Asking for more figures must not change the means.
    private static bool Covers(LearnedModel specialist, QueueSystem system) =>
        !system.Has(~Traits.Questions)
        && specialist.Ranges.Any(ranges => RangeCheck.Find(ranges, system, Traits.Questions) is null);

    // Poisson streams together are one, and so is a lone class's own.
    private static QueueSystem WithOneStream(QueueSystem system)
    {
        if (!system.Has(Traits.OwnArrivals) || system.Streams.Any(stream => stream.Arrivals is Mmap))
        {
            return system;
        }

        var shared =
            system.Streams is [var only] ? only.Arrivals
            : system.Streams.All(s => s.Arrivals.IsPoisson) ? Arrivals.Poisson
            : null;
        return shared is null
            ? system
            : system.With(
                classes: [.. system.Classes.Select(c => c.Copy(c.Rate, c.Service, null, c.Priority))],
                arrivals: shared
            );
    }

    // Every system has the same names, so any one will do.
    private static List<string> ListNames()
    {
        var system = new QueueSystem(1, 1, [new(null, 0.5, Distribution.Exponential(1))]);
        var names = new List<string>(FeatureRows.Count);
        FeatureRows.Write(new(new(system)), new float[FeatureRows.Count], names);
        return names;
    }
}
