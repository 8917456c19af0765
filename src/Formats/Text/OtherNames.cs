namespace Surrogate.Formats;

/// <summary>What users call a field or a figure, in words that are spelled nothing like its name.</summary>
internal static class OtherNames
{
    private static readonly (string Name, string Others)[] Known =
    [
        ("servers", "agents workers threads staff connections slots concurrency"),
        ("replicas", "pods instances machines hosts"),
        ("rate", "rps qps lambda arrivalrate traffic"),
        ("calls", "volume contacts"),
        ("service", "aht handletime servicetime latency duration"),
        ("buffer", "queue queuesize queuelimit capacity"),
        ("cores", "cpu cpus vcpus"),
        ("mean", "average avg"),
        ("meanResponse", "latency response responsetime average avg"),
        ("p95Response", "p95latency"),
        ("p99Response", "p99latency tail"),
        ("meanWait", "asa delay waittime"),
        ("serviceLevel", "sl sla"),
        ("lossProbability", "lost dropped errors blocking"),
        ("abandonProbability", "abandon abandoned abandonment abandonrate"),
        ("utilization", "occupancy busy"),
    ];

    /// <summary>The one of <paramref name="names"/>, which may be options, that a word stands for; else null.</summary>
    public static string? Find(string typed, IReadOnlyList<string> names)
    {
        string word = string.Concat(typed.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return Known
            .Where(each => each.Others.Split(' ').Contains(word))
            .SelectMany(each => names.Where(name => name.TrimStart('-') == each.Name))
            .FirstOrDefault();
    }
}
