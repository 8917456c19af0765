namespace Surrogate.Solvers;

/// <summary>What the result of every kind of system says of itself. Its times are in the system's own unit.</summary>
public abstract class SystemResult
{
    private protected SystemResult(string? name, string method)
    {
        Name = name;
        Method = method;
    }

    /// <summary>The system's name, if it has one.</summary>
    public string? Name { get; }

    /// <summary><c>surrogate</c>, <c>exact</c>, <c>simulation</c>, or the name of an approximation.</summary>
    public string Method { get; }

    /// <summary>Why a prediction fell back to a solver; null if it did not.</summary>
    public string? Reason { get; internal set; }

    /// <summary>The fields that an otherwise exact method only estimates.</summary>
    public IReadOnlyList<string> Approximate { get; internal set; } = [];

    /// <summary>What a reader should know before trusting the figures.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <summary>From a simulation, the shortest run whose intervals can be trusted.</summary>
    internal double CustomersNeeded { get; set; }

    /// <summary>From a simulation, how many customers it measured.</summary>
    internal long CustomersSimulated { get; set; }

    /// <summary>Every number of the result, by the names that its JSON gives them.</summary>
    internal abstract ResultPart ToParts();

    internal void Warn(string warning) => Warnings = [.. Warnings, warning];
}
