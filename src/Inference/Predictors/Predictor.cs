using Surrogate.Solvers;
using static Surrogate.Solvers.Require;

namespace Surrogate.Inference;

/// <summary>
/// Gives the quickest answer that can be trusted: a closed form, else the learned model, else the quicker of the exact
/// solver and the simulator. Thread-safe.
/// </summary>
public sealed class Predictor
{
    private static readonly PredictOptions Defaults = new();

    private readonly Lazy<LearnedModel> model;

    internal Predictor(LearnedModel model) => this.model = new(model);

    private Predictor(Func<LearnedModel> load) => model = new(load);

    /// <summary>Uses the model that ships inside this library.</summary>
    public static Predictor Default { get; } = new(ReadShipped);

    internal LearnedModel Model => model.Value;

    /// <summary>The model that answers the files of one template first, where such a one was opened.</summary>
    internal TemplateModel? Template { get; private init; }

    /// <summary>
    /// Uses a model that <c>surrogate train</c> or <c>retrain</c> wrote: the bytes of its <c>queue.model</c>.
    /// </summary>
    /// <exception cref="InputException">It is no model of queues, a newer one, or damaged.</exception>
    public static Predictor Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return ModelFile.ReadAny(stream).Queues is { } queues
            ? new(queues)
            : throw new InputException("", "this model is of one system's template; open it with TemplateModel.Load");
    }

    /// <summary>
    /// Answers for one system. <see cref="SystemResult.Method"/> says how, and <see cref="SystemResult.Reason"/> why.
    /// </summary>
    /// <exception cref="InputException">
    /// The queue is unstable; or, with no fallback, outside the model's ranges.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public QueueResult Predict(
        QueueSystem system,
        PredictOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(system);
        options ??= Defaults;
        cancellationToken.ThrowIfCancellationRequested();
        system.RequireStable();
        return system.WithFitErrors(PredictAsWritten(system, options, cancellationToken));
    }

    /// <summary>Answers for many systems, on all cores, in their order. Progress counts the systems.</summary>
    /// <exception cref="InputException">
    /// As for one system. The field starts with the index of the first that failed.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public IReadOnlyList<QueueResult> PredictAll(
        IReadOnlyList<QueueSystem> systems,
        PredictOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(systems);
        options ??= Defaults;
        var each = options with { Progress = null };
        var results = new QueueResult[systems.Count];
        var errors = new InputException?[systems.Count];
        int done = 0;
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = options.Threads,
            CancellationToken = cancellationToken,
        };
        var loop = Parallel.For(
            0,
            results.Length,
            parallel,
            (i, state) =>
            {
                try
                {
                    results[i] = Predict(systems[i], each, cancellationToken);
                    options.Progress?.Report((double)Interlocked.Increment(ref done) / results.Length);
                }
                catch (InputException error)
                {
                    errors[i] = error;
                    state.Break();
                }
            }
        );
        return loop.LowestBreakIteration is { } failed ? throw errors[failed]!.Under(Show(failed)) : results;
    }

    /// <summary>As <see cref="Load"/>, for a template's model too. The shipped model then stands behind that.</summary>
    internal static Predictor LoadAny(Stream stream) =>
        ModelFile.ReadAny(stream) switch
        {
            ({ } queues, _) => new(queues),
            var (_, template) => new(() => Default.Model) { Template = template },
        };

    /// <summary>
    /// What <see cref="Predict"/> gives, where that is the learned model's answer and so takes microseconds; else null.
    /// </summary>
    internal QueueResult? PredictAtOnce(QueueSystem system, PredictOptions options) =>
        system.IsStable && AskModelOfFleet(system, options) is { } result ? system.WithFitErrors(result) : null;

    /// <summary>
    /// A first estimate for a search, however uncertain: a closed form, else the learned model, else an exact solver
    /// if it is quick. Null where only a simulation is left.
    /// </summary>
    /// <param name="system">A stable queue.</param>
    /// <param name="exact">What a solver is asked for.</param>
    /// <param name="solverSeconds">How long an exact solver may be expected to take.</param>
    /// <param name="token">Stops the work.</param>
    internal QueueResult? Estimate(
        QueueSystem system,
        SolveOptions exact,
        Func<double> solverSeconds,
        CancellationToken token
    ) =>
        QueueSolver.HasClosedForm(system)
            ? QueueSolver.TrySolveWithin(double.PositiveInfinity, system, exact, token)
            : AskModelAlone(system, exact.LossLimit)
                ?? QueueSolver.TrySolveWithin(solverSeconds(), system, exact, token);

    /// <summary>
    /// The learned model's own answer for a stable queue, however uncertain; null outside its ranges.
    /// </summary>
    internal QueueResult? AskModelAlone(QueueSystem system, double lossLimit) =>
        AskModelOfFleet(system, new() { Fallback = false, LossLimit = lossLimit });

    private static LearnedModel ReadShipped()
    {
        using var stream = typeof(Predictor).Assembly.GetManifestResourceStream(ModelFile.Name)!;
        return ModelFile.ReadTrusted(stream);
    }

    private QueueResult PredictAsWritten(QueueSystem system, PredictOptions options, CancellationToken token)
    {
        if (FleetReduction.Plain(system) is { } one)
        {
            return one.Restore(PredictAsWritten(one.System, options, token));
        }

        // Whoever chose a template's model gets that or a solver, as with any other model of their own.
        var (learned, reason) = Template is null ? AskModel(system, options) : (null, "the model is of one system");
        return learned
            ?? (
                options.Fallback
                    ? Fallback.Answer(system, reason, options, token)
                    : throw new InputException("", $"{reason}; allow the fallback, or retrain on ranges that hold it")
            );
    }

    private QueueResult? AskModelOfFleet(QueueSystem system, PredictOptions options) =>
        FleetReduction.Plain(system) is not { } one ? AskModel(system, options).Result
        : AskModelOfFleet(one.System, options) is { } result ? one.Restore(result)
        : null;

    // The model's answer, or why it gives none. There is no reason to give where a closed form comes first.
    private (QueueResult? Result, string? Reason) AskModel(QueueSystem system, PredictOptions options)
    {
        if (options.Fallback && QueueSolver.HasClosedForm(system))
        {
            return (null, null);
        }

        if (Model.FindMiss(system) is { } miss)
        {
            return (null, miss.ToString());
        }

        var learned = Model.Answer(system, options.LossLimit);
        return options.Fallback && FindDoubt(system, learned, options) is { } doubt ? (null, doubt) : (learned, null);
    }

    private string? FindDoubt(QueueSystem system, QueueResult result, PredictOptions options)
    {
        for (int k = 0; k < result.Classes.Count; k++)
        {
            double reach = result.Classes[k].ResponseReach;
            if (!(reach <= options.Tolerance))
            {
                return $"the learned model's interval for the mean response of {system.Describe(k)} reaches "
                    + $"{Show(Math.Round(100 * reach, 3))}%, beyond the tolerance of {Show(100 * options.Tolerance)}%";
            }
        }

        // The classifier speaks only of the limit that it was trained for.
        for (int k = 0; options.LossLimit == Model.LossLimit && k <= result.Classes.Count; k++)
        {
            var metrics = k < result.Classes.Count ? result.Classes[k] : result.Overall;
            if (metrics.Reliable != metrics.ReliableProbability > 0.5)
            {
                string subject = k < result.Classes.Count ? system.Describe(k) : "the whole queue";
                return $"the learned model's loss and its classifier disagree on whether {subject} is reliable";
            }
        }

        return null;
    }
}
