namespace Surrogate.Cluster;

/// <summary>docs/reference/jobs.md lists these for users.</summary>
internal static class JobLimits
{
    public const int Subtasks = 1_000_000;
    public const int Bytes = 64 << 20;
    public const int OpenJobs = 100;
    public const int NameLength = 100;

    public const int HighestPriority = 1;
    public const int DefaultPriority = 3;
    public const int LowestPriority = 5;

    /// <summary>How often a subtask is tried before its error becomes its result.</summary>
    public const int Tries = 3;

    /// <summary>The same for a subtask whose worker dies under it, which is less often the subtask's fault.</summary>
    public const int Starts = 6;

    public static JobLimitException TooManyOpen() =>
        new($"you have {OpenJobs} open jobs, which is the limit; wait for one to end, or cancel one");
}

/// <summary>A job that is sound, but for which there is no room just now.</summary>
internal sealed class JobLimitException(string message) : Exception(message);
