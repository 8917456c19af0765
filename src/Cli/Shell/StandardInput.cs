using System.Runtime.InteropServices;

namespace Surrogate.Cli;

internal static class StandardInput
{
    private const int GetDescriptorFlags = 1;
    private const int CloseOnExec = 1;

    /// <exception cref="InputException">The process was started without one.</exception>
    public static Stream Open() =>
        IsClosed()
            ? throw new InputException(
                "",
                "standard input is closed; name a file in place of -, or send the input through a pipe"
            )
            : Console.OpenStandardInput();

    // Where descriptor 0 is free at the start, the runtime takes it for a pipe of its own, which never ends. It marks
    // that pipe to be closed on exec, as no inherited descriptor can be. A missing descriptor gives -1, which has the
    // same bit.
    private static bool IsClosed() =>
        !OperatingSystem.IsWindows() && (Control(0, GetDescriptorFlags) & CloseOnExec) != 0;

    [DllImport("libc", EntryPoint = "fcntl")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Control(int descriptor, int command);
}
