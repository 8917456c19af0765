using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace Surrogate.Cluster;

/// <summary>Runs a runner on one subtask, within its limits.</summary>
internal static class RunnerProcess
{
    private const int ErrorTail = 400;

    // About as fast as a core can fill fresh pages.
    private const double BytesPerSecond = 3e9;

    private static readonly TimeSpan TimeToDie = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Gives what it wrote, as a JSON object on one line. Call it on a lasting thread: the runner dies with that
    /// thread.
    /// </summary>
    /// <exception cref="IOException">It failed, passed a limit, or wrote no JSON.</exception>
    public static string Run(Runner runner, ReadOnlyMemory<byte> input, CancellationToken token)
    {
        string scratch = Path.Combine(Path.GetTempPath(), $"surrogate-{Guid.NewGuid():N}");
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(scratch)
            : Directory.CreateDirectory(
                scratch,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );
        try
        {
            using var process = Process.Start(runner.Command(scratch))!;
            try
            {
                return ToObject(Watch(runner, process, input, token));
            }
            finally
            {
                Stop(runner, process, Path.GetFileName(scratch));
            }
        }
        catch (Exception error) when (error is IOException or Win32Exception)
        {
            throw new IOException(
                $"the runner {runner.Name} {(error is Win32Exception ? "cannot be started: " : "")}{error.Message}",
                error
            );
        }
        finally
        {
            Remove(scratch);
        }
    }

    private static byte[] Watch(Runner runner, Process process, ReadOnlyMemory<byte> input, CancellationToken token)
    {
        long start = Stopwatch.GetTimestamp();
        _ = FeedAsync(process.StandardInput.BaseStream, input);
        var output = ReadAsync(process.StandardOutput.BaseStream, runner.OutputLimit);
        var errors = ReadTailAsync(process.StandardError.BaseStream);
        var ended = Task.WhenAll(output, errors, process.WaitForExitAsync(CancellationToken.None));
        for (long memory = 0; ; )
        {
            bool hasEnded = ended.Wait(UntilNextGlance(runner.MemoryLimit - memory), token);
            memory = hasEnded || runner.Image is not null ? 0 : ProcessTree.Memory(process, runner.MemoryLimit);
            string? passed =
                output is { IsCompleted: true, Result: null }
                    ? $"wrote more than its limit of {Show(runner.OutputLimit)}"
                : hasEnded ? null
                : Stopwatch.GetElapsedTime(start) > runner.TimeLimit
                    ? $"passed its time limit of {Require.Show(runner.TimeLimit.TotalSeconds)} s"
                : memory > runner.MemoryLimit ? $"passed its memory limit of {Show(runner.MemoryLimit)}"
                : null;
            if (passed is not null)
            {
                throw new IOException(passed);
            }

            if (hasEnded)
            {
                string killed =
                    runner.Image is not null && process.ExitCode == 137 ? ", as when it passes its memory limit" : "";
                return process.ExitCode == 0
                    ? output.Result!
                    : throw new IOException(
                        $"ended with status "
                            + $"{process.ExitCode}{killed}{(errors.Result.Length > 0 ? ": " : "")}{errors.Result}"
                    );
            }
        }
    }

    // A glance reads a dozen files, so a runner that is far from its limit gets fewer.
    private static TimeSpan UntilNextGlance(long headroom) =>
        TimeSpan.FromSeconds(Math.Clamp(headroom / BytesPerSecond, 0.05, 0.3));

    private static string Show(long bytes) =>
        bytes < 1_000_000 ? $"{bytes} bytes" : $"{Require.Show(Math.Round(bytes / 1e6, 1))} MB";

    private static string ToObject(byte[] output)
    {
        try
        {
            string line = JobRequest.OnOneLine(
                output.AsMemory(output.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0),
                new()
            );
            return line[0] == '{' ? line : $$"""{"result":{{line}}}""";
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new IOException(
                $"must write one JSON value, but wrote {Wording.Quote(Encoding.UTF8.GetString(output).Trim())}",
                error
            );
        }
    }

    private static async Task FeedAsync(Stream stream, ReadOnlyMemory<byte> input)
    {
        try
        {
            await using (stream)
            {
                await stream.WriteAsync((byte[])[.. input.Span, (byte)'\n']);
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // A runner need not read its input.
        }
    }

    /// <summary>Null once there is more than <paramref name="most"/>.</summary>
    private static async Task<byte[]?> ReadAsync(Stream stream, int most)
    {
        using var all = new MemoryStream();
        await using (stream)
        {
            byte[] part = new byte[16 << 10];
            for (int count; all.Length <= most && (count = await stream.ReadAsync(part)) > 0; )
            {
                all.Write(part, 0, count);
            }
        }

        return all.Length <= most ? all.ToArray() : null;
    }

    private static async Task<string> ReadTailAsync(Stream stream)
    {
        byte[] part = new byte[4 << 10];
        byte[] tail = [];
        await using (stream)
        {
            for (int count; (count = await stream.ReadAsync(part)) > 0; )
            {
                tail = ((byte[])[.. tail, .. part.AsSpan(0, count)])[^Math.Min(ErrorTail, tail.Length + count)..];
            }
        }

        return Encoding.UTF8.GetString(tail).Trim().ReplaceLineEndings(" | ");
    }

    private static void Stop(Runner runner, Process process, string container)
    {
        if (process.HasExited && process.ExitCode == 0)
        {
            return;
        }

        process.Kill(entireProcessTree: !runner.IsIsolated);
        process.WaitForExit(TimeToDie);

        // Killing the engine's client leaves its container running.
        if (runner.Image is not null)
        {
            var command = new ProcessStartInfo(runner.Program, ["rm", "--force", container]);
            command.RedirectStandardOutput = command.RedirectStandardError = true;
            using var removal = Process.Start(command)!;
            removal.WaitForExit(TimeToDie);
        }
    }

    private static void Remove(string scratch)
    {
        try
        {
            Directory.Delete(scratch, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // What a runner made impossible to remove must not cost its result.
        }
    }
}
