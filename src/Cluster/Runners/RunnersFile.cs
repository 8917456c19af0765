using System.Text.RegularExpressions;

namespace Surrogate.Cluster;

/// <summary>Reads the file in which an operator lists a worker's runners.</summary>
internal static partial class RunnersFile
{
    private const int Version = 1;

    private static readonly string[] Fields =
    [
        "program",
        "image",
        "arguments",
        "environment",
        "timeLimit",
        "memoryLimit",
        "outputLimit",
        "cores",
        "isolated",
        "engine",
    ];

    /// <exception cref="InputException">The file is wrong, or this machine cannot run a runner as it asks.</exception>
    public static Runner[] Read(string path, Action<string>? warn = null)
    {
        using var stream = InputFile.Open(path);
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        return DocumentReader.Read(stream, path, warn).ToArray() is [var document]
            ? document.Read(root => ReadAll(root, folder))
            : throw new InputException("", "give one mapping, with each runner by its name under runners").At(path);
    }

    private static Runner[] ReadAll(Node root, string folder)
    {
        root.RequireVersion(Version);
        var runners = root.AsMap(["runners", "version"]).Needed("runners", "each runner by its name");
        return [.. Entries(runners, "each runner by its name").Select(entry => Checked(ReadOne(entry, folder), entry))];
    }

    private static Runner ReadOne(Node node, string folder)
    {
        if (!Name().IsMatch(node.Key!) || BuiltInRuns.Has(node.Key!))
        {
            throw node.Error(
                $"a runner's name has up to 40 small letters, digits, - and _, "
                    + $"and is none of {string.Join(", ", BuiltInRuns.Names)}"
            );
        }

        var image = node.AsMap(Fields)["image"];
        node.Exclude(
            image is null ? ["engine"] : ["program", "isolated"],
            image is null ? "program" : "image",
            "leave it out"
        );
        var program = image is null ? node.Needed("program", "a program, or an image") : node["engine"];
        string named = program?.AsText() ?? "docker";
        var usual = new Runner(node.Key!)
        {
            Program =
                Runner.Locate(named, folder)
                ?? throw (program ?? image!).Error(
                    $"there is no program {Wording.Quote(named)} that may be run; give its name or path alone, "
                        + $"and the rest as arguments"
                ),
        };
        return usual with
        {
            Image = Matching(image, ImageName(), "an image, such as ns3:3.41"),
            Arguments = [.. node["arguments"]?.AsList("a list of texts").Select(argument => argument.AsText()) ?? []],
            Variables = Entries(node["environment"], "each variable by its name")
                .ToDictionary(each => each.Key!, each => each.AsText()),
            TimeLimit = node["timeLimit"] is { } time ? ReadTime(time) : usual.TimeLimit,
            MemoryLimit = ReadBytes(node["memoryLimit"], 8_000_000, 1e13) ?? usual.MemoryLimit,
            OutputLimit = (int?)ReadBytes(node["outputLimit"], 100, 16e6) ?? usual.OutputLimit,
            Cores = Matching(node["cores"], CoreList(), "cores such as 2 or '0-3,8'"),
            IsIsolated = node["isolated"]?.AsChoice(["false", "true"]) != 0,
        };
    }

    // Else every subtask would fail, where a user and not the operator sees it.
    private static Runner Checked(Runner runner, Node node)
    {
        void Probe(Runner probe, string field, string advice)
        {
            try
            {
                RunnerProcess.Run(
                    probe with
                    {
                        Program = "/bin/echo",
                        Arguments = ["{}"],
                        TimeLimit = TimeSpan.FromMinutes(1),
                    },
                    default,
                    default
                );
            }
            catch (IOException error)
            {
                throw new InputException(node.PathOf(field), $"{advice} ({error.Message})", error);
            }
        }

        if (runner is { Image: null, Cores: not null })
        {
            Probe(runner with { IsIsolated = false }, "cores", "this machine cannot pin a program to them");
        }

        if (runner is { Image: null, IsIsolated: true })
        {
            Probe(
                runner,
                "isolated",
                "this machine gives a program no process namespace; allow user namespaces, or set this to false"
            );
        }

        return runner;
    }

    private static IReadOnlyList<Node> Entries(Node? node, string wanted) =>
        node is null ? []
        : node.Kind == NodeKind.Map ? node.Children
        : throw node.Unexpected(wanted);

    private static string? Matching(Node? node, Regex pattern, string wanted) =>
        node is null ? null
        : pattern.IsMatch(node.AsText()) ? node.AsText()
        : throw node.Unexpected(wanted);

    private static TimeSpan ReadTime(Node node) =>
        TimeSpan.FromSeconds(Require.Between(node.Path, LoadedTrace.Seconds().ReadTime(node), 0.001, 30 * 86400));

    private static long? ReadBytes(Node? node, double least, double most)
    {
        if (node is null)
        {
            return null;
        }

        var match = Size().Match(node.AsText());
        int power =
            "KMGT".IndexOf(match.Groups["prefix"].Value.ToUpperInvariant().PadRight(1), StringComparison.Ordinal) + 1;
        return
            NodeValues.TryParseNumber(match.Groups["number"].Value, out double number)
            && number * Math.Pow(match.Groups["binary"].Success ? 1024 : 1000, power) is var bytes
            && bytes >= least
            && bytes <= most
            ? (long)bytes
            : throw node.Unexpected(
                $"a size with its unit, such as 500kB or 2GB, from {Require.Show(least)} to {Require.Show(most)} bytes"
            );
    }

    [GeneratedRegex(@"^[a-z0-9][a-z0-9_-]{0,39}\z")]
    private static partial Regex Name();

    // It must not pass for one of the engine's options.
    [GeneratedRegex(@"^\w[\w./:@-]*\z")]
    private static partial Regex ImageName();

    [GeneratedRegex(@"^\d+(-\d+)?(,\d+(-\d+)?)*\z")]
    private static partial Regex CoreList();

    [GeneratedRegex(@"^(?<number>[\d.]+) ?((?<prefix>[KMGT])(?<binary>i)?)?B\z", RegexOptions.IgnoreCase)]
    private static partial Regex Size();
}
