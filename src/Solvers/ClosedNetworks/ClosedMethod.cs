namespace Surrogate.Solvers;

/// <summary>What is asked of a method.</summary>
/// <param name="Model">At the largest population of each chain.</param>
/// <param name="Points">The same network at each population that is wanted.</param>
/// <param name="WantsDistributions">Whether the means are not enough.</param>
internal sealed record ClosedTask(ClosedModel Model, ClosedModel[] Points, bool WantsDistributions)
{
    public static ClosedTask Of(ClosedModel model, bool wantsDistributions) => new(model, [model], wantsDistributions);
}

/// <summary>One analytic way to solve a closed network.</summary>
/// <param name="Name">As <c>--method</c> takes it.</param>
/// <param name="Obstacle">Why it does not apply; null if it does.</param>
/// <param name="Cost">Known before anything is built.</param>
/// <param name="Solve">A solution for each point. Only convolution and mva take more than one.</param>
internal sealed record ClosedMethod(
    string Name,
    Func<ClosedModel, string?> Obstacle,
    Func<ClosedTask, SolveCost> Cost,
    Func<ClosedTask, Work, AnalyticSolution[]> Solve
)
{
    public static readonly ClosedMethod Convolved = new(
        "convolution",
        NoProductForm,
        task => Convolution.Cost(task, false),
        (task, work) => Convolution.Solve(task, false, work)
    );

    public static readonly ClosedMethod Mva = new(
        "mva",
        NoProductForm,
        task => MeanValueAnalysis.Cost(task.Model),
        MeanValueAnalysis.Solve
    );

    public static readonly ClosedMethod Coalesce = new(
        "coalesce",
        model =>
            NoProductForm(model)
            ?? (
                model.LoadDependent is { } station
                    ? $"the speed of '{station.Node.Name}' depends on the load, "
                        + $"and for such a node the recursion loses its digits"
                    : null
            ),
        task => Coalescence.Cost(task.Model),
        (task, work) => [Coalescence.Solve(task.Model, work)]
    );

    public static readonly ClosedMethod Decomposition = new(
        "decomposition",
        NoProductForm,
        task => Convolution.Cost(task, true),
        (task, work) => Convolution.Solve(task, true, work)
    );

    public static readonly ClosedMethod MarkovChain = new(
        "chain",
        ClosedChain.Obstacle,
        task => ClosedChain.Cost(task.Model),
        (task, work) => [ClosedChain.Solve(task.Model, task.WantsDistributions, work)]
    );

    public static readonly ClosedMethod Asymptotic = new(
        Methods.Asymptotic,
        model => NoProductForm(model) ?? AsymptoticExpansion.Obstacle(model),
        task => AsymptoticExpansion.Cost(task.Model),
        (task, work) => AsymptoticExpansion.Solve(task.Model, work) is { } solution ? [solution] : []
    )
    {
        IsExact = false,
    };

    public static readonly ClosedMethod Approximate = new(
        "approximate-mva",
        _ => null,
        _ => new(0, 1, 0),
        (task, work) => [ApproximateMva.Solve(task.Model, work)]
    )
    {
        IsExact = false,
    };

    public static readonly ClosedMethod[] All =
    [
        Convolved,
        Mva,
        Coalesce,
        Decomposition,
        MarkovChain,
        Asymptotic,
        Approximate,
    ];

    public bool IsExact { get; private init; } = true;

    private static string? NoProductForm(ClosedModel model) =>
        model.Obstacle is { } why ? $"it needs product form, but {why}" : null;
}
