namespace Surrogate.Planning;

/// <summary>One system that a search tries, of any kind, and the ways to answer it.</summary>
internal abstract class Candidate
{
    /// <summary>
    /// How many ordinary customers one of its own is worth to the simulator. Runs are shortened by that.
    /// </summary>
    public virtual double CustomerCost => 1;

    /// <summary>
    /// How long an exact solver would take; NaN where there is none to try after <see cref="Estimate"/>.
    /// </summary>
    public virtual double ExactSeconds => double.NaN;

    /// <summary>
    /// The shortest simulation whose result may be shown, where <see cref="Estimate"/> runs shorter ones.
    /// </summary>
    public virtual long ShortestShown => 0;

    /// <summary>The quickest answer, however uncertain; null where the system is unstable.</summary>
    public abstract SystemResult? Estimate(CancellationToken token);

    /// <summary>Null where the simulator does not take this system.</summary>
    public abstract SystemResult? Simulate(SimulationOptions options, CancellationToken token);

    /// <summary>How long a simulation would take, for comparison with <see cref="ExactSeconds"/>.</summary>
    public virtual double SimulationSeconds(double customers) => 0;

    /// <summary>Null where the exact solver would take longer, or fails.</summary>
    public virtual SystemResult? SolveWithin(double seconds, CancellationToken token) => null;
}
