using System.Diagnostics;
using System.Globalization;

namespace Surrogate.Cluster;

/// <summary>
/// A program or a container image that the operator offers. No part of its command comes from a user.
/// </summary>
internal sealed record Runner(string Name)
{
    private const string SystemPath = "/usr/local/bin:/usr/bin:/bin";

    /// <summary>The full path of the program, or with an <see cref="Image"/> of docker or its like.</summary>
    public required string Program { get; init; }

    public string? Image { get; init; }

    public IReadOnlyList<string> Arguments { get; init; } = [];

    public IReadOnlyDictionary<string, string> Variables { get; init; } = new Dictionary<string, string>();

    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>In bytes, for all its processes together.</summary>
    public long MemoryLimit { get; init; } = 1_000_000_000;

    public int OutputLimit { get; init; } = 1_000_000;

    /// <summary>Such as <c>0-3,8</c>; null for any.</summary>
    public string? Cores { get; init; }

    /// <summary>
    /// Whether a program gets a process namespace, in which it sees no other process and leaves none behind.
    /// </summary>
    public bool IsIsolated { get; init; } = true;

    /// <summary>The full path of a program that is named as in a shell; null if there is none.</summary>
    public static string? Locate(string program, string folder) =>
        (
            program.Contains('/') || program.Contains(Path.DirectorySeparatorChar)
                ? [folder]
                : $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}{SystemPath}".Split(
                    Path.PathSeparator
                )
        )
            .Where(place => place.Length > 0)
            .Select(place => Path.GetFullPath(Path.Combine(place, program)))
            .FirstOrDefault(path =>
                File.Exists(path)
                && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & (UnixFileMode)0b001_001_001) != 0)
            );

    /// <param name="scratch">An empty folder of this run's own, whose name also names a container.</param>
    public ProcessStartInfo Command(string scratch)
    {
        string[] words = Image is null
            ? [.. Wrappers(), Program, .. Arguments]
            : [Program, .. ContainerArguments(Path.GetFileName(scratch))];
        var start = new ProcessStartInfo(words[0], words[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = scratch,
        };

        // The engine's client needs the worker's variables, and passes none of them into the container.
        if (Image is null)
        {
            start.Environment.Clear();
            start.Environment["PATH"] = Environment.GetEnvironmentVariable("PATH") ?? SystemPath;
            start.Environment["LANG"] = "C.UTF-8";
            start.Environment["HOME"] = start.Environment["TMPDIR"] = scratch;
            foreach (var (name, value) in Variables)
            {
                start.Environment[name] = value;
            }
        }

        return start;
    }

    private static string Tool(string name) =>
        Locate(name, "/")
        ?? throw new IOException($"{name} is not installed; it is part of Linux's util-linux or coreutils");

    // Each replaces itself with the next, or waits for it. When the worker dies so does the namespace, with all that is
    // in it. Its first process is timeout, since a program in that place would be deaf to signals.
    private string[] Wrappers() =>
        [
            .. Cores is null ? [] : (string[])[Tool("taskset"), "--cpu-list", Cores],
            .. !IsIsolated
                ? []
                : (string[])
                    [
                        Tool("setpriv"),
                        "--no-new-privs",
                        "--pdeathsig",
                        "KILL",
                        "--",
                        Tool("unshare"),
                        "--map-current-user",
                        "--pid",
                        "--kill-child",
                        "--mount-proc",
                        "--",
                        Tool("timeout"),
                        "--signal",
                        "KILL",
                        (TimeLimit.TotalSeconds + 10).ToString("F0", CultureInfo.InvariantCulture),
                    ],
        ];

    private string[] ContainerArguments(string name) =>
        [
            "run",
            "--rm",
            "--interactive",
            "--init",
            "--name",
            name,
            "--pull",
            "never",
            "--log-driver",
            "none",
            "--network",
            "none",
            "--read-only",
            "--tmpfs",
            "/tmp",
            "--cap-drop",
            "ALL",
            "--security-opt",
            "no-new-privileges",
            "--pids-limit",
            "1024",
            "--memory",
            $"{MemoryLimit}b",
            "--memory-swap",
            $"{MemoryLimit}b",
            .. Cores is null ? [] : (string[])["--cpuset-cpus", Cores],
            .. Variables.SelectMany(variable => (string[])["--env", $"{variable.Key}={variable.Value}"]),
            Image!,
            .. Arguments,
        ];
}
