namespace Surrogate.Solvers;

/// <summary>
/// The formulas for Poisson arrivals. None of them touches a matrix unless a distribution is given as one.
/// </summary>
internal sealed class ClosedForm : QueueMethod
{
    private enum Formula
    {
        None,
        ErlangLoss,
        BirthDeath,
        Priorities,
        ErlangA,
    }

    public override string Name => "closed-form";

    protected override Traits Supported => Markovian | Traits.Patience | Traits.ServiceShape;

    public static ClosedForm Instance { get; } = new();

    /// <summary>Whether <see cref="QueueMethod.Obstacle"/> is null; quicker where it is not.</summary>
    public static bool Exists(QueueSystem system) =>
        Choose(system) != Formula.None && Instance.TraitObstacle(system) is null;

    protected override string? OwnObstacle(QueueSystem system) =>
        Choose(system) != Formula.None ? null
        : system.HasPatience ? ErlangA.Obstacle(system)
        : "it needs Poisson arrivals and one of: no buffer; one class with exponential service; "
            + "an unlimited buffer without join lists, on one server or with one exponential service for all classes";

    public override bool GivesDistribution(QueueSystem system) =>
        Choose(system) != Formula.Priorities || HasOneExponential(system);

    public override SolveCost Cost(QueueSystem system, bool percentiles)
    {
        int listed = system.Classes[0].Join.Count;
        double seconds = 2e-5 + 1e-8 * system.Servers + 1e-7 * listed;
        if (Choose(system) == Formula.ErlangA)
        {
            return ErlangA.Cost(system, percentiles).Plus(seconds, 0);
        }

        if (percentiles)
        {
            double perValue = Choose(system) switch
            {
                Formula.BirthDeath => (5e-7 + 5e-9 * listed)
                    * (1 + Math.Sqrt(system.Load > 0.99 ? system.Buffer ?? 0 : 0) / 20),
                Formula.Priorities => DelayCycles.TransformSeconds(system),
                _ => 0,
            };
            seconds += ResponsePercentiles.Seconds(system) + LaplaceInverse.TypicalEvaluations * perValue;
        }

        return new(0, seconds, 1e5 + 24.0 * listed);
    }

    public override QueueSolution Solve(QueueSystem system, bool distribution, Work work)
    {
        if (Choose(system) == Formula.ErlangA)
        {
            return ErlangA.Solve(system, distribution, work);
        }

        var solution = Choose(system) switch
        {
            Formula.ErlangLoss => ErlangLoss(system),
            Formula.BirthDeath => BirthDeath.Solve(system),
            _ => DelayCycles.Solve(system),
        };
        return distribution && GivesDistribution(system)
            ? solution with
            {
                Distribution = BirthDeath.Distribution(system),
            }
            : solution;
    }

    private static Formula Choose(QueueSystem system)
    {
        if (!system.Arrivals.IsPoisson)
        {
            return Formula.None;
        }

        bool anyJoins = false;
        bool anyList = false;
        for (int k = 0; k < system.Classes.Count; k++)
        {
            anyJoins |= system.Classes[k].JoinProbability(0) > 0;
            anyList |= system.Classes[k].Join.Count > 1;
        }

        return system.Buffer == 0 || !anyJoins ? Formula.ErlangLoss
            : system.HasPatience ? (ErlangA.Obstacle(system) is null ? Formula.ErlangA : Formula.None)
            : system.Classes.Count == 1 && HasOneExponential(system) ? Formula.BirthDeath
            : system.Buffer is null && !anyList && (system.Servers == 1 || HasOneExponential(system))
                ? Formula.Priorities
            : Formula.None;
    }

    public static bool HasOneExponential(QueueSystem system)
    {
        double mean = system.Classes[0].Service.Mean;
        for (int k = 0; k < system.Classes.Count; k++)
        {
            if (
                !system.Classes[k].Service.IsExponential
                || Math.Abs(system.Classes[k].Service.Mean - mean) > 1e-14 * mean
            )
            {
                return false;
            }
        }

        return true;
    }

    // Erlang's loss formula holds for any service distributions.
    private static QueueSolution ErlangLoss(QueueSystem system)
    {
        var outcomes = new ClassOutcome[system.Classes.Count];
        Array.Fill(outcomes, new(1 / (1 + Math.Exp(BirthDeath.LogIdleWeight(system))), 0, 0));
        return new(outcomes, _ => new Transform?[outcomes.Length], null);
    }
}
