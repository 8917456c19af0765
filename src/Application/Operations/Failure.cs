namespace Surrogate.Application;

/// <summary>What a user is told of an exception.</summary>
internal sealed record Failure(string Message, Exception Cause)
{
    public bool IsBadInput => Cause is InputException;

    public static Failure From(Exception error) =>
        error switch
        {
            AggregateException { InnerException: { } inner } => From(inner),
            TypeInitializationException { InnerException: { } inner } => From(inner),
            InputException or ConvergenceException or IOException or UnauthorizedAccessException => new(
                error.Message,
                error
            ),
            OutOfMemoryException => new("there is not enough memory", error),
            _ => new($"a fault in Surrogate, not in the input ({error.GetType().Name}): {error.Message}", error),
        };

    /// <summary>
    /// As <see cref="From(Exception)"/>, for one of a file's systems. Bad input names its place already.
    /// </summary>
    public static Failure From(Exception error, Document document)
    {
        var failure = From(error);
        return error is InputException || document.Place.Length == 0
            ? failure
            : failure with
            {
                Message = $"{document.Place}: {failure.Message}",
            };
    }
}
