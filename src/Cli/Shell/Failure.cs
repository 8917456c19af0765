namespace Surrogate.Cli;

internal static class ExitStatus
{
    public const int Done = 0;

    /// <summary>Anything but bad input.</summary>
    public const int Failed = 1;

    /// <summary>Bad input, bad usage, or a stated limit.</summary>
    public const int BadInput = 2;
}

/// <summary>What a user is told of an exception, and the exit status that goes with it.</summary>
internal sealed record Failure(string Message, int Status)
{
    public static Failure From(Exception error) => error switch
    {
        AggregateException { InnerException: { } inner } => From(inner),
        TypeInitializationException { InnerException: { } inner } => From(inner),
        InputException => new(error.Message, ExitStatus.BadInput),
        ConvergenceException or IOException or UnauthorizedAccessException => new(error.Message, ExitStatus.Failed),
        OutOfMemoryException => new("there is not enough memory", ExitStatus.Failed),
        _ => new($"a fault in Surrogate, not in the input ({error.GetType().Name}): {error.Message}", ExitStatus.Failed),
    };
}
