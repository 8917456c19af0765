namespace Surrogate.Solvers;

/// <summary>An iterative method did not reach its tolerance, so it has no answer to give.</summary>
public sealed class ConvergenceException : Exception
{
    internal ConvergenceException(string message)
        : base(message) { }
}
