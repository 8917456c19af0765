namespace Surrogate.Cluster;

/// <summary>Which job a free thread works on next.</summary>
/// <param name="Name">As <c>--strategy</c> takes it.</param>
/// <param name="ByPriority">Whether a job waits while one of higher priority has subtasks to start.</param>
/// <param name="Shares">Whether equals share the threads; else the earliest takes them all.</param>
internal sealed record Strategy(string Name, bool ByPriority, bool Shares)
{
    public static readonly Strategy Default = new("priority-fifo", true, false);

    public static readonly Strategy[] All =
    [
        new("fifo", false, false),
        new("uniform", false, true),
        Default,
        new("priority-uniform", true, true),
    ];

    /// <summary>Takes <c>PRIORITY FIFO</c> and <c>priority_fifo</c> too.</summary>
    public static Strategy Parse(string text) =>
        Array.Find(
            All,
            each => each.Name.Equals(text.Replace(' ', '-').Replace('_', '-'), StringComparison.OrdinalIgnoreCase)
        )
        ?? throw new InputException(
            "--strategy",
            $"{Wording.Quote(text)} is not known; {Wording.Suggest(text, Array.ConvertAll(All, each => each.Name))}"
        );

    /// <summary>Lower goes first.</summary>
    public int RankOf(JobRecord job) => ByPriority ? job.Priority : 0;
}
