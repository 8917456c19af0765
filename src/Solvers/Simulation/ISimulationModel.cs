namespace Surrogate.Solvers;

/// <summary>A kind of system, as <see cref="Experiment{TTally}"/> needs to know it.</summary>
/// <typeparam name="TTally">The sums and counts of one batch.</typeparam>
internal interface ISimulationModel<TTally>
{
    /// <summary>
    /// For how many customers the system is known to remember its state. A short run could miss that.
    /// </summary>
    double Memory { get; }

    /// <summary>The work per customer, where a system in moment form takes 1.</summary>
    double Cost { get; }

    /// <summary>What a precision is asked of, for a warning.</summary>
    string Precise => "every mean response";

    TTally NewTally();

    IReplication<TTally> Start(ulong seed);
}

/// <summary>One independent run, used by one thread at a time.</summary>
internal interface IReplication<in TTally>
{
    /// <summary>
    /// Simulates from 16 to 512 more customers, a multiple of 16, and adds them to <paramref name="tally"/>.
    /// Returns the sum over them of some measure of congestion, which shows when the run has settled.
    /// </summary>
    double Advance(int customers, TTally tally);
}
