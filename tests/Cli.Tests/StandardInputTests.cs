using System.Diagnostics;

namespace Surrogate.Cli.Tests;

public class StandardInputTests
{
    [UnixTheory]
    [InlineData("predict")]
    [InlineData("fit")]
    public async Task A_closed_standard_input_is_an_error(string command)
    {
        var tool = Run.Describe([command, "-"]);
        var start = new ProcessStartInfo("sh", ["-c", "exec \"$@\" <&-", "sh", tool.FileName, .. tool.ArgumentList])
        {
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        try
        {
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));
            Assert.Equal(2, process.ExitCode);
            Assert.Contains("standard input is closed", await process.StandardError.ReadToEndAsync());
        }
        finally
        {
            process.Kill();
        }
    }

    private sealed class UnixTheoryAttribute : TheoryAttribute
    {
        public UnixTheoryAttribute() => Skip = OperatingSystem.IsWindows() ? "It needs a Unix shell." : null;
    }
}
