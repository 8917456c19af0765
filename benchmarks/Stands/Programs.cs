using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Surrogate.Stands;

/// <summary>Programs that run in one scratch folder, and are stopped together.</summary>
internal sealed class Programs : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);
    private static readonly HashSet<int> PortsGiven = [];

    private readonly ScratchFolder folder = new();
    private readonly List<(string Name, Process Process)> started = [];

    /// <summary>A program on PATH or where Debian puts daemons; null where there is none.</summary>
    public static string? Find(string name) => FindAll(name).FirstOrDefault();

    public static IEnumerable<string> FindAll(string name) =>
        $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin"
            .Split(':')
            .Select(path => Path.Combine(path, name))
            .Where(File.Exists);

    /// <summary>A loopback port that is free now, and that no other caller gets.</summary>
    public static int FreePort()
    {
        lock (PortsGiven)
        {
            while (true)
            {
                using var listener = new TcpListener(IPAddress.Loopback, 0);
                listener.Start();
                if (((IPEndPoint)listener.LocalEndpoint).Port is var port && PortsGiven.Add(port))
                {
                    return port;
                }
            }
        }
    }

    public string PathOf(string name) => folder.PathOf(name);

    /// <summary>Starts a program with its output in NAME.log, and gives its standard input.</summary>
    public StreamWriter Start(string name, string program, params string[] args)
    {
        string path =
            Find(program)
            ?? throw new StandException($"{program} is not installed; docs/validation.md lists the packages.");
        var process = Process.Start(
            new ProcessStartInfo("/bin/sh", ["-c", "exec \"$@\" > \"$0.log\" 2>&1", name, path, .. args])
            {
                WorkingDirectory = folder.Root,
                RedirectStandardInput = true,
            }
        )!;
        started.Add((name, process));
        return process.StandardInput;
    }

    /// <exception cref="StandException">A program has ended, or the condition takes minutes.</exception>
    public void WaitUntil(string what, Func<bool> condition, CancellationToken token)
    {
        for (long start = Stopwatch.GetTimestamp(); !condition(); token.WaitHandle.WaitOne(50))
        {
            token.ThrowIfCancellationRequested();
            if (started.Find(each => each.Process.HasExited).Name is { } name)
            {
                throw new StandException(
                    $"{name} ended early:\n{string.Join('\n', File.ReadLines(PathOf($"{name}.log")).TakeLast(20))}"
                );
            }

            if (Stopwatch.GetElapsedTime(start) > Patience)
            {
                throw new StandException($"Waited {Patience.TotalMinutes} minutes for {what}.");
            }
        }
    }

    public void Dispose()
    {
        foreach (var (_, process) in Enumerable.Reverse(started))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            process.Dispose();
        }

        folder.Dispose();
    }
}

internal sealed class StandException(string message) : Exception(message);
