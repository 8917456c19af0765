namespace Surrogate.Solvers;

/// <summary>
/// Answers for a language model's service by a formula, where no limit binds. Its intervals hold the formula's error.
/// </summary>
public static class LlmSolver
{
    /// <summary>Gives the figures at once.</summary>
    /// <exception cref="InputException">The service is unstable, or the formula does not apply to it.</exception>
    public static LlmResult Solve(LlmSystem system, SolveOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(system);
        if (options?.Method is not (null or LlmFormula.Name))
        {
            throw new InputException("method", $"this kind of system has only '{LlmFormula.Name}'; leave it out");
        }

        if (options?.Distribution == true)
        {
            throw new InputException("distribution", "the formula gives none for this kind of system; leave it out");
        }

        var formula = new LlmFormula(system, LlmCapacity.Of(system).RequireStable());
        return formula.Obstacle is { } obstacle
            ? throw new InputException("", $"the formula does not apply, since {obstacle}; use simulate or predict")
            : formula.Solve(options?.MeansOnly == true);
    }
}
