using Surrogate.DataGen;
using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>A trained learner, and its settings in words.</summary>
internal sealed record Contestant(Learner Learner, string Settings);

/// <summary>Trains every learner on the same rows, and keeps each finished one in a checkpoint.</summary>
internal sealed class Contest(
    TrainingRows rows,
    IReadOnlyList<LabelledSystem> validation,
    TrainingOptions options,
    Checkpoints checkpoints,
    CancellationToken cancellation)
{
    private const int FewestCurveSystems = 100;

    // A network gains little from many threads, so it runs beside everything else.
    private readonly int networkThreads = Math.Max(1, options.Threads / 2);
    private readonly int otherThreads = Math.Max(1, options.Threads - options.Threads / 2);

    private double networkDone = 1;
    private double othersDone = 1;

    /// <summary>Gives the contestants, and the networks that were trained on a quarter of the systems, a sixteenth, and so on.</summary>
    public (IReadOnlyList<Contestant> Contestants, IReadOnlyList<(int Systems, Contestant Network)> Curve) Run()
    {
        LearnerKind[] treeKinds = [.. options.Learners.Where(kind => kind != LearnerKind.Network)];
        int[] curveSizes = options.LearningCurve
            ? [.. Enumerable.Range(1, 4).Select(i => rows.Systems >> (2 * i)).Where(systems => systems >= FewestCurveSystems).Reverse()]
            : [];
        int jobs = treeKinds.Length + curveSizes.Length, finished = 0;
        bool hasNetwork = options.Learners.Contains(LearnerKind.Network);
        (networkDone, othersDone) = (hasNetwork ? 0 : 1, jobs > 0 ? 0 : 1);
        using var abandoned = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Contestant[] Network() => hasNetwork
            ? [TrainNetwork(rows, jobs > 0 ? networkThreads : options.Threads, share => Report(ref networkDone, share), abandoned.Token)]
            : [];

        var network = options.Threads > 1 ? Task.Factory.StartNew(Network, TaskCreationOptions.LongRunning) : Task.FromResult(Network());
        try
        {
            Contestant[] trees = [.. treeKinds.Select(kind => Counted(TrainTrees(kind)))];
            (int, Contestant)[] curve =
                [.. curveSizes.Select(size => (size, Counted(TrainNetwork(rows.Take(size), otherThreads, null, cancellation))))];
            return ([.. trees, .. network.GetAwaiter().GetResult()], curve);
        }
        finally
        {
            // The network must not go on writing checkpoints after a failure here.
            abandoned.Cancel();
            Task.WaitAny([network], CancellationToken.None);
        }

        Contestant Counted(Contestant contestant)
        {
            Report(ref othersDone, (double)++finished / jobs);
            return contestant;
        }
    }

    /// <summary>The contestant with every output.</summary>
    public Learner Complete(Contestant winner)
    {
        if (winner.Learner is Network)
        {
            return winner.Learner;
        }

        var trainer = Trees(winner.Learner.Kind, options.Threads);
        return trainer.FitWhole(
            TreeSettings.Candidates(winner.Learner.Kind, rows.Count).First(settings => settings.ToString() == winner.Settings));
    }

    private void Report(ref double part, double share)
    {
        Volatile.Write(ref part, share);

        // The others report only as each ends, so the network sets the pace while it runs.
        options.Progress?.Report(networkDone < 1 ? networkDone : othersDone);
    }

    private TreeTrainer Trees(LearnerKind kind, int threads) => new(kind, rows, (int)(options.Seed % int.MaxValue), threads, cancellation);

    private Contestant TrainTrees(LearnerKind kind) => Remembered(kind.ToString(), () =>
    {
        var trainer = Trees(kind, otherThreads);
        var settings = trainer.Tune(validation);
        return new(trainer.FitContestant(settings), settings.ToString());
    });

    private Contestant TrainNetwork(TrainingRows part, int threads, Action<double>? progress, CancellationToken token)
    {
        var settings = options.From is null ? NetworkSettings.For(part.Count) : NetworkSettings.For(part.Count).ForFineTuning(options.From);
        settings = settings with { Epochs = options.Epochs ?? settings.Epochs };
        var contestant = Remembered($"Network-{part.Systems}", () =>
        {
            TorchSharp.torch.set_num_threads(threads);
            using var trainer = new NetworkTrainer(part, settings, options.Seed, options.From);
            return new(trainer.Train(checkpoints, $"Network-{part.Systems}-epoch", progress, token), settings.ToString());
        });
        progress?.Invoke(1);
        return contestant;
    }

    private Contestant Remembered(string name, Func<Contestant> train)
    {
        var contestant = checkpoints.Read<Contestant?>(name, reader => new(Learner.Read(reader), reader.ReadString()), orElse: null);
        if (contestant is null)
        {
            contestant = train();
            checkpoints.Write(name, writer =>
            {
                contestant.Learner.Write(writer);
                writer.Write(contestant.Settings);
            });
        }

        return contestant;
    }
}
