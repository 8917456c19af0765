namespace Surrogate.Cli;

/// <summary>Whoever read standard output has all that they want, as with <c>| head</c>.</summary>
internal sealed class OutputClosedException(IOException cause) : Exception("Standard output was closed.", cause);
