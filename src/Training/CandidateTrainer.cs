using Surrogate.DataGen;
using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>A trained learner, and its settings in words.</summary>
internal sealed record Candidate(Learner Learner, string Settings);

/// <summary>Trains every learner on the same rows, and keeps each finished one in a checkpoint.</summary>
internal sealed class CandidateTrainer(
    TrainingRows rows,
    IReadOnlyList<LabelledSystem> validation,
    TrainingOptions options,
    Checkpoints checkpoints,
    CancellationToken cancellation
)
{
    private const int FewestCurveSystems = 100;

    // A network gains little from many threads, so it runs beside everything else.
    private readonly int networkThreads = Math.Max(1, options.Threads / 2);
    private readonly int otherThreads = Math.Max(1, options.Threads - options.Threads / 2);

    private double networkDone = 1;
    private double othersDone = 1;

    /// <summary>
    /// Gives the candidates, and the networks that were trained on a quarter of the systems, a sixteenth, and so on.
    /// </summary>
    public (IReadOnlyList<Candidate> Candidates, IReadOnlyList<(int Systems, Candidate Network)> Curve) Run()
    {
        LearnerKind[] treeKinds = [.. options.Learners.Where(kind => kind != LearnerKind.Network)];
        int[] curveSizes = options.LearningCurve
            ?
            [
                .. Enumerable
                    .Range(1, 3)
                    .Select(i => rows.Systems >> (2 * i))
                    .Where(systems => systems >= FewestCurveSystems)
                    .Reverse(),
            ]
            : [];
        int jobs = treeKinds.Length + curveSizes.Length;
        int finished = 0;
        bool hasNetwork = options.Learners.Contains(LearnerKind.Network);
        networkDone = hasNetwork ? 0 : 1;
        othersDone = jobs > 0 ? 0 : 1;

        // Either side's failure stops the other, and is the one that is reported.
        using var abandoned = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var token = abandoned.Token;
        int threads = jobs > 0 ? networkThreads : options.Threads;
        var network = Start(() =>
            hasNetwork ? [TrainNetwork(rows, threads, share => Report(ref networkDone, share), token)] : []
        );
        var others = Start(() =>
            [
                .. treeKinds.Select(kind => Counted(TrainTrees(kind, token))),
                .. curveSizes.Select(size => Counted(TrainNetwork(rows.Take(size), otherThreads, null, token))),
            ]
        );
        Task.WhenAll(network, others).GetAwaiter().GetResult();
        return (
            [.. others.Result[..treeKinds.Length], .. network.Result],
            [.. curveSizes.Zip(others.Result[treeKinds.Length..])]
        );

        Task<Candidate[]> Start(Func<Candidate[]> work)
        {
            var task = Task.Factory.StartNew(work, token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            var watched = task.ContinueWith(Watch, TaskScheduler.Default).Unwrap();
            if (options.Threads == 1)
            {
                Task.WaitAny([watched], CancellationToken.None);
            }

            return watched;
        }

        Task<Candidate[]> Watch(Task<Candidate[]> ended)
        {
            if (ended.IsFaulted)
            {
                abandoned.Cancel();
            }

            return ended;
        }

        Candidate Counted(Candidate candidate)
        {
            Report(ref othersDone, (double)++finished / jobs);
            return candidate;
        }
    }

    /// <summary>The candidate with every output.</summary>
    public Learner Complete(Candidate winner)
    {
        if (winner.Learner is Network)
        {
            return winner.Learner;
        }

        var trainer = Trees(winner.Learner.Kind, options.Threads, cancellation);
        return trainer.FitWhole(
            TreeSettings
                .Candidates(winner.Learner.Kind, rows.Count)
                .First(settings => settings.ToString() == winner.Settings)
        );
    }

    private void Report(ref double part, double share)
    {
        Volatile.Write(ref part, share);

        // The others report only as each ends, so the network sets the pace while it runs.
        options.Progress?.Report(networkDone < 1 ? networkDone : othersDone);
    }

    private TreeTrainer Trees(LearnerKind kind, int threads, CancellationToken token) =>
        new(kind, rows, (int)(options.Seed % int.MaxValue), threads, token);

    private Candidate TrainTrees(LearnerKind kind, CancellationToken token) =>
        Remembered(
            kind.ToString(),
            () =>
            {
                var trainer = Trees(kind, otherThreads, token);
                var settings = trainer.Tune(validation);
                return new(trainer.FitCandidate(settings), settings.ToString());
            }
        );

    private Candidate TrainNetwork(TrainingRows part, int threads, Action<double>? progress, CancellationToken token)
    {
        var settings = options.Start is null
            ? NetworkSettings.For(part.Solved)
            : NetworkSettings.For(part.Solved).ForFineTuning(options.Start);
        settings = settings with { Epochs = options.Epochs ?? settings.Epochs };
        var candidate = Remembered(
            $"Network-{part.Systems}",
            () =>
            {
                TorchSharp.torch.set_num_threads(threads);
                using var trainer = new NetworkTrainer(part, settings, options.Seed, options.Start);
                return new(
                    trainer.Train(checkpoints, $"Network-{part.Systems}-epoch", progress, token),
                    settings.ToString()
                );
            }
        );
        progress?.Invoke(1);
        return candidate;
    }

    private Candidate Remembered(string name, Func<Candidate> train)
    {
        var candidate = checkpoints.Read<Candidate?>(
            name,
            reader => new(Learner.Read(reader, rows.FeatureSet), reader.ReadString()),
            orElse: null
        );
        if (candidate is null)
        {
            candidate = train();
            checkpoints.Write(
                name,
                writer =>
                {
                    candidate.Learner.Write(writer);
                    writer.Write(candidate.Settings);
                }
            );
        }

        return candidate;
    }
}
