using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>
/// A system of any kind that has been read, and the ways to answer it. Commands know no more of a kind than this.
/// </summary>
internal abstract class LoadedSystem(TimeScale scale)
{
    /// <summary>What <see cref="SolveQuickly"/> may be expected to take.</summary>
    protected const double QuickSeconds = 0.05;

    /// <summary>The unit of its times and rates; null where the file leaves it unnamed.</summary>
    public TimeUnit? Unit => scale.Unit;

    /// <summary>What read its times and rates, and so must read any that are compared with its results.</summary>
    public TimeScale Scale => scale;

    /// <summary>
    /// What it was read from, with every change applied; null for one that was put together otherwise.
    /// </summary>
    public Node? Tree { get; set; }

    /// <summary>The work that comes to its busiest resource, over what that can do; null where nothing comes.</summary>
    public virtual double? Load => null;

    /// <summary>False where the methods refuse it for having no steady state.</summary>
    public virtual bool IsStable => true;

    /// <summary>Whether <see cref="SolveOptions.NumericalMoments"/> means anything to it.</summary>
    public virtual bool TakesMoments => false;

    /// <summary>
    /// How many ordinary customers one of its own is worth to the simulator. A search shortens its runs by that.
    /// </summary>
    public virtual double CustomerCost => 1;

    public abstract ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token);

    /// <summary>
    /// As <see cref="Predict"/>, for one of the many systems of a search or a sweep: long lists may be left out.
    /// </summary>
    public virtual ResultAnswer PredictBriefly(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Predict(predictor, options, token);

    /// <summary>What <see cref="Predict"/> gives, where that needs no solver; else null.</summary>
    public virtual ResultAnswer? PredictAtOnce(Predictor predictor, PredictOptions options) => null;

    public abstract ResultAnswer Solve(SolveOptions options, CancellationToken token);

    public abstract ResultAnswer Simulate(SimulationOptions options, CancellationToken token);

    /// <summary>The exact result of a stable system, where that is as quick as a short simulation; else null.</summary>
    public virtual SystemResult? SolveQuickly(CancellationToken token) => null;

    /// <summary>The kind's own quick estimate, however far off; null where it has none.</summary>
    public virtual SystemResult? Approximate(CancellationToken token) => null;

    /// <summary>A template's result for it, widened by what is known of the fit that the system came from.</summary>
    public virtual TemplateResult WithFitErrors(TemplateResult result) => result;

    /// <summary>The result, with what its reader should know of how the file was read.</summary>
    protected T WithFileWarnings<T>(T result)
        where T : SystemResult
    {
        foreach (string warning in scale.Warnings)
        {
            result.Warn(warning);
        }

        return result;
    }

    /// <summary>Refuses the options that mean something only to the priority queue.</summary>
    protected static T RefuseQueueOptions<T>(T options)
        where T : MethodOptions =>
        options is PredictOptions { Fallback: false }
            ? throw new InputException("--no-fallback", "the learned model knows only the priority queue; leave it out")
            : RefuseLossLimit(options);

    protected static T RefuseLossLimit<T>(T options)
        where T : MethodOptions =>
        options.LossLimit == MethodOptions.DefaultLossLimit
            ? options
            : throw new InputException(
                "--loss-limit",
                "only the priority queue's classes are judged reliable; leave it out"
            );
}
