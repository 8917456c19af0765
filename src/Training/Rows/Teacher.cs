using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>
/// Labels further systems with an earlier model whose features are not ours, so that its network cannot be trained on.
/// Where it applies, its answer is about as good as a short simulation and takes a hundredth of the time.
/// </summary>
internal static class Teacher
{
    private const int DrawsPerSystem = 2;

    // The teacher itself learned from few more.
    private const int MostDraws = 300_000;

    /// <summary>
    /// The systems, each followed by some that the teacher labelled, so that any first part is a fair one.
    /// </summary>
    public static LabelledSystem[] Extend(
        LabelledSystem[] systems,
        LearnedModel teacher,
        IReadOnlyList<SystemRanges> ranges,
        ulong seed,
        ParallelOptions parallel
    )
    {
        int draws = Math.Min(MostDraws, DrawsPerSystem * systems.Length);
        var taught = Label(teacher, ranges, draws, seed, parallel);
        return
        [
            .. systems.SelectMany(
                (system, i) => taught[Before(i)..Before(i + 1)].OfType<LabelledSystem>().Prepend(system)
            ),
        ];

        int Before(int system) => (int)((long)draws * system / systems.Length);
    }

    // Null for a draw that the teacher does not cover.
    private static LabelledSystem?[] Label(
        LearnedModel teacher,
        IReadOnlyList<SystemRanges> ranges,
        int count,
        ulong seed,
        ParallelOptions parallel
    )
    {
        SystemRanges[] within = [.. ranges.Select(ShapedSystemSampler.MomentsWithin)];
        var systems = new LabelledSystem?[count];
        Parallel.For(
            0,
            count,
            parallel,
            i =>
            {
                // The complement keeps these draws apart from those of a dataset with the same seed.
                var system = SystemSampler.Draw(
                    within[i / 2 % within.Length],
                    ScalarRandom.Substream(~seed, i),
                    hard: i % 2 == 0
                );
                if (teacher.FindMiss(system) is null)
                {
                    var result = teacher.Answer(system, teacher.LossLimit);
                    Label[] labels =
                    [
                        .. result.Classes.Append(result.Overall).Select(metrics => DataGen.Label.From(metrics, 0)),
                    ];
                    systems[i] = new(i, Split.Training, system, Methods.Surrogate, 0, labels);
                }
            }
        );
        return systems;
    }
}
