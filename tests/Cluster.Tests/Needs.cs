// Most of these tests wait.
[assembly: CollectionBehavior(MaxParallelThreads = 8)]

namespace Surrogate.Cluster.Tests;

/// <summary>Why tests cannot run on this machine; null where they can.</summary>
internal static class Missing
{
    public static readonly string? Namespaces =
        OperatingSystem.IsLinux() && CanUnshare() ? null : "Runners need Linux's user namespaces.";

    public static readonly string? Database = Postgres.Programs is null ? "PostgreSQL is not installed." : Namespaces;

    private static bool CanUnshare()
    {
        using var probe = new Child(new("unshare", ["--map-current-user", "--pid", "--fork", "--mount-proc", "true"]));
        return probe.Finish() == 0;
    }
}

internal sealed class ClusterFactAttribute : FactAttribute
{
    public ClusterFactAttribute() => Skip = Missing.Database;
}

internal sealed class ClusterTheoryAttribute : TheoryAttribute
{
    public ClusterTheoryAttribute() => Skip = Missing.Database;
}

internal sealed class PgBouncerFactAttribute : FactAttribute
{
    public PgBouncerFactAttribute() =>
        Skip = Missing.Database ?? (PgBouncer.Program is null ? "PgBouncer is not installed." : null);
}

internal sealed class RunnerFactAttribute : FactAttribute
{
    public RunnerFactAttribute() => Skip = Missing.Namespaces;
}

internal sealed class RunnerTheoryAttribute : TheoryAttribute
{
    public RunnerTheoryAttribute() => Skip = Missing.Namespaces;
}
