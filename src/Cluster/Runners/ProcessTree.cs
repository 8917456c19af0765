using System.Diagnostics;
using System.Globalization;

namespace Surrogate.Cluster;

/// <summary>
/// The memory of a process and all below it, from Linux's /proc. Elsewhere only the process itself is seen.
/// </summary>
internal static class ProcessTree
{
    /// <summary>In bytes. Within <paramref name="limit"/>, it may count a shared page more than once.</summary>
    public static long Memory(Process process, long limit)
    {
        if (!OperatingSystem.IsLinux())
        {
            process.Refresh();
            return Attempt(() => process.WorkingSet64, 0);
        }

        List<string> all = [$"{process.Id}"];
        for (int i = 0; i < all.Count; i++)
        {
            all.AddRange(
                Attempt(() => Directory.GetDirectories($"/proc/{all[i]}/task"), [])
                    .SelectMany(thread => Read($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries))
                    .ToArray()
            );
        }

        // The first is quick, but counts a page once for each process that shares it.
        static long Whole(string id) => Resident(id, "status", "RssAnon:", "RssShmem:", "VmSwap:") ?? 0;
        static long Share(string id) =>
            Resident(id, "smaps_rollup", "Pss_Anon:", "Pss_Shmem:", "SwapPss:") ?? Whole(id);
        long most = all.Sum(Whole);
        return most > limit ? all.Sum(Share) : most;
    }

    /// <summary>The sum of these fields in bytes; null where the file lacks one.</summary>
    private static long? Resident(string id, string file, params string[] fields)
    {
        string[][] lines =
        [
            .. Read($"/proc/{id}/{file}")
                .Split('\n')
                .Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
                .Where(words => words is [var name, _, _] && fields.Contains(name)),
        ];
        return lines.Length == fields.Length
            ? 1024 * lines.Sum(words => long.Parse(words[1], CultureInfo.InvariantCulture))
            : null;
    }

    private static string Read(string path) => Attempt(() => File.ReadAllText(path), "");

    // Any process may end while it is looked at.
    private static T Attempt<T>(Func<T> read, T otherwise)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidOperationException)
        {
            return otherwise;
        }
    }
}
