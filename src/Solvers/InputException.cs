namespace Surrogate.Solvers;

/// <summary>Bad input, or input beyond a stated limit. The message gives the value and what would be right.</summary>
public sealed class InputException : Exception
{
    internal InputException(string field, string problem, Exception? cause = null)
        : base(field.Length == 0 ? problem : $"{field}: {problem}", cause)
    {
        Field = field;
        Problem = problem;
    }

    private InputException(InputException error, string message)
        : base(message, error.InnerException)
    {
        Field = error.Field;
        Problem = error.Problem;
    }

    /// <summary>The path of the field at fault, such as <c>classes.0.rate</c>; empty when no one field is.</summary>
    public string Field { get; }

    /// <summary>The message without the field.</summary>
    public string Problem { get; }

    /// <summary>
    /// Whether the system is well formed but has no steady state, so that a search may go on with another.
    /// </summary>
    internal bool IsInstability { get; init; }

    /// <summary>The same error, for a value that stands under <paramref name="parent"/>.</summary>
    internal InputException Under(string parent) =>
        new(parent.Length == 0 || Field.Length == 0 ? parent + Field : $"{parent}.{Field}", Problem, InnerException);

    /// <summary>
    /// The same error, with a message that starts with <paramref name="place"/>, such as a file and a line.
    /// </summary>
    internal InputException At(string place) => place.Length == 0 ? this : new(this, $"{place}: {Message}");

    /// <summary>The same error, with a message that calls the field what its user did.</summary>
    internal InputException Naming(string written) => new(this, $"{written}: {Problem}");
}
