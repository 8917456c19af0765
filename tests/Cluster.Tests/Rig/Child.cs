using System.Collections.Concurrent;
using System.Diagnostics;

namespace Surrogate.Cluster.Tests;

internal static class Poll
{
    /// <summary>Long enough that only a hang reaches it.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    public static void Until(string what, Func<bool> holds)
    {
        for (long start = Stopwatch.GetTimestamp(); !holds(); Thread.Sleep(100))
        {
            if (Stopwatch.GetElapsedTime(start) > Patience)
            {
                throw new TimeoutException($"Waited in vain for {what}.");
            }
        }
    }
}

/// <summary>A process of ours, which is gone once this is disposed.</summary>
internal sealed class Child : IDisposable
{
    private readonly ConcurrentQueue<string> output = [];
    private readonly ConcurrentQueue<string> errors = [];
    private readonly Process process;
    private readonly Thread[] readers;

    public Child(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        process = Process.Start(start)!;
        process.StandardInput.Close();
        readers = [Read(process.StandardOutput, output), Read(process.StandardError, errors)];
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public string[] Output => [.. output];

    public string Errors => string.Join('\n', errors);

    public static string[] RunToEnd(ProcessStartInfo start)
    {
        using var child = new Child(start);
        return child.Finish() == 0
            ? child.Output
            : throw new InvalidOperationException($"{start.FileName} failed: {child.Errors}");
    }

    /// <summary>Waits for its end, and gives its status.</summary>
    public int Finish() =>
        process.WaitForExit(Poll.Patience) && readers.All(reader => reader.Join(Poll.Patience))
            ? process.ExitCode
            : throw new TimeoutException($"It did not end: {Errors}");

    /// <summary>Waits for the line by which a server or a worker says that it is ready.</summary>
    public Child Ready()
    {
        Poll.Until(
            "a first line",
            () => !output.IsEmpty || (HasExited ? throw new InvalidOperationException($"{Finish()}: {Errors}") : false)
        );
        return this;
    }

    /// <summary>As <c>kill -9</c>.</summary>
    public void Kill(bool withChildren = false)
    {
        process.Kill(withChildren);
        process.WaitForExit();
    }

    /// <summary>Sends a signal that ends it, and waits until it has.</summary>
    public void Signal(string name)
    {
        RunToEnd(new("sh", ["-c", $"kill -{name} {Id}"]));
        process.WaitForExit(Poll.Patience);
    }

    public void Dispose()
    {
        Kill(withChildren: true);
        process.Dispose();
    }

    private static Thread Read(StreamReader stream, ConcurrentQueue<string> lines)
    {
        var thread = new Thread(() =>
        {
            using (stream)
            {
                while (stream.ReadLine() is { } line)
                {
                    lines.Enqueue(line);
                }
            }
        })
        {
            IsBackground = true,
        };
        thread.Start();
        return thread;
    }
}
