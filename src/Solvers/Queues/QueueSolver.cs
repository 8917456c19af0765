namespace Surrogate.Solvers;

/// <summary>Analytic answers for priority queues, exact wherever an exact method exists.</summary>
public static class QueueSolver
{
    private static readonly SolveOptions Defaults = new();

    /// <summary>
    /// Solves a queue by a closed form or a Markov method. A figure that no method can give is left out, with a
    /// warning.
    /// </summary>
    /// <param name="system">The queue.</param>
    /// <param name="options">The default asks for the means and the percentiles.</param>
    /// <param name="cancellationToken">Stops a long solve.</param>
    /// <exception cref="InputException">
    /// The queue is unstable or too large, or no method (or not the named one) applies.
    /// </exception>
    /// <exception cref="ConvergenceException">The method did not reach its tolerance in the work allowed.</exception>
    public static QueueResult Solve(
        QueueSystem system,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(system);
        system.RequireStable();
        options ??= Defaults;
        cancellationToken.ThrowIfCancellationRequested();
        if (
            options.Method == TransientSolver.Name
            || (system.Has(Traits.Time) && options.Method is null or Methods.Exact)
        )
        {
            return TransientSolver.Solve(system, options, cancellationToken);
        }

        if (FleetReduction.Of(system) is { } one)
        {
            return one.Restore(Solve(one.System, options, cancellationToken));
        }

        var needs = Needs(system, options);
        var form = StandardForm.Of(system);
        bool fitsMoments = options.Method is null
            ? FindShape(system) is not null && !SolvePlan.Exists(form.System, needs)
            : options.Method == Methods.MomentFit;
        if (fitsMoments)
        {
            form = StandardForm.OfMoments(system);
            needs = needs with { Method = null };
        }

        var plan = SolvePlan.Choose(form.System, needs);
        var work = new Work(plan.Cost.Seconds, plan.Allowance(needs), options, cancellationToken);
        var solution = form.Restore(plan.Method.Solve(form.System, options.Distribution, work));
        if (
            !Array.TrueForAll(
                solution.Outcomes,
                o => o.Loss == 1 || double.IsFinite(o.Loss + o.WaitProbability + o.MeanWait)
            )
        )
        {
            throw new ConvergenceException(
                "The system's rates lie too far apart for the solver's arithmetic. Use simulate."
            );
        }

        string? fitted = fitsMoments ? FindShape(system) : null;
        string method =
            fitted is not null ? Methods.MomentFit
            : plan.Method.IsExact ? Methods.Exact
            : plan.Method.Name;
        var result = ClassOutcomes.ToResult(system, method, solution.Outcomes, options.LossLimit);
        if (fitted is not null)
        {
            result.Warn(
                "The waits are approximate: "
                    + (
                        system.Arrivals is PatternedArrivals
                            ? "the pattern of the arrivals was replaced by the moments beside it, "
                                + "and any shape by its own. "
                            : $"the shape of {fitted}, like any other, was replaced by a distribution "
                                + "with the same three moments. "
                    )
                    + "That can be over 10% off. Use simulate or predict for the real shape."
            );
        }

        result.Approximate = solution.Approximate;
        result.Overall.Distribution = solution.Distribution;
        if (!needs.MeansOnly && FindWaits(result, system, solution, plan, plan.IsForeseen(needs)) is { } waits)
        {
            if (!options.MeansOnly)
            {
                ResponsePercentiles.Set(result, system, solution.Outcomes, waits, work);
                WaitDistribution.SetPercentiles(result, system, solution.Outcomes, waits, work);
            }

            if (system.WaitLimit is not null)
            {
                WaitDistribution.SetServiceLevels(result, system, solution.Outcomes, waits, work);
            }
        }

        if (options.Distribution && solution.Distribution is null)
        {
            result.Warn(
                $"The distribution is left out, since the {plan.Method.Name} method cannot give it for this system."
            );
        }

        if (Instability.Collapse(system) is { } collapse)
        {
            result.Warn(collapse);
        }

        work.Finish();
        return result;
    }

    /// <summary>Whether a formula gives every field quickly. Takes nanoseconds.</summary>
    internal static bool HasClosedForm(QueueSystem system)
    {
        system = StandardForm.Of(FleetReduction.Plain(system)?.System ?? system).System;
        if (!ClosedForm.Exists(system))
        {
            return false;
        }

        const int MostExplicitPhases = 32;
        return system.Classes.All(c =>
            c.Service is ErlangMixture || c.Service.PhaseCount is > 0 and <= MostExplicitPhases
        );
    }

    /// <summary>
    /// What <see cref="Solve"/> will take; null unless an exact method gives all that is asked, within the limits.
    /// </summary>
    internal static SolveCost? Estimate(QueueSystem system, SolveOptions options) =>
        system.IsStable
            ? SolvePlan
                .Complete(StandardForm.Of(FleetReduction.Of(system)?.System ?? system).System, Needs(system, options))
                ?.Cost
            : null;

    /// <summary>
    /// The exact answer, if one is expected within <paramref name="seconds"/> and comes; else null, so that the caller
    /// simulates.
    /// </summary>
    internal static QueueResult? TrySolveWithin(
        double seconds,
        QueueSystem system,
        SolveOptions options,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return Estimate(system, options)?.Seconds <= seconds ? Solve(system, options, cancellationToken) : null;
        }
        catch (ConvergenceException)
        {
            return null;
        }
    }

    // The path of the first distribution that three moments do not stand for; null if there is none.
    private static string? FindShape(QueueSystem system) =>
        system.Arrivals is { Gaps.IsShape: true } or PatternedArrivals
            ? "arrivals"
            : system
                .Classes.Select(
                    (c, k) =>
                        c.Service.IsShape ? $"classes.{k}.service"
                        : c.Arrivals is { Gaps.IsShape: true } or PatternedArrivals ? $"classes.{k}.arrivals"
                        : null
                )
                .FirstOrDefault(path => path is not null);

    // A service level takes the distribution of the wait, as the percentiles do.
    private static SolveOptions Needs(QueueSystem system, SolveOptions options) =>
        options.MeansOnly && system.WaitLimit is not null ? options with { MeansOnly = false } : options;

    private static Transform?[]? FindWaits(
        QueueResult result,
        QueueSystem system,
        QueueSolution solution,
        SolvePlan plan,
        bool promised
    )
    {
        const double MostUnforeseenSeconds = 300;
        if (solution.Waits(promised ? double.PositiveInfinity : MostUnforeseenSeconds) is { } waits)
        {
            return waits;
        }

        if (promised)
        {
            throw new ConvergenceException(
                "The percentiles need more memory than was foreseen. Ask for the means only, or use simulate."
            );
        }

        string fields = system.HasTimeLimit ? "percentiles and the shares within a limit" : "percentiles";
        string why = plan.Method.GivesPercentiles
            ? "they would take too much time or memory"
            : $"the {plan.Method.Name} method gives only means";
        result.Warn($"The {fields} are left out, since {why}. Use simulate for them.");
        return null;
    }
}
