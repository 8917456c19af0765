using System.Runtime.InteropServices;

namespace Surrogate;

internal static class Trainers
{
    /// <summary>
    /// Why tests that train cannot run; null where they can. It goes by the platform, so that a library that should
    /// load and does not is a failure.
    /// </summary>
    public static string? Missing { get; } =
        RuntimeInformation.ProcessArchitecture == Architecture.X64
        && (OperatingSystem.IsLinux() || OperatingSystem.IsWindows())
        && !RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal)
            ? null
            : "Only x64 Linux with glibc and x64 Windows have both libtorch and FastTree.";
}

internal sealed class TrainingFactAttribute : FactAttribute
{
    public TrainingFactAttribute() => Skip = Trainers.Missing;
}

internal sealed class TrainingTheoryAttribute : TheoryAttribute
{
    public TrainingTheoryAttribute() => Skip = Trainers.Missing;
}
