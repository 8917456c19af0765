using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Surrogate.Cluster;

/// <summary>A job as it is submitted.</summary>
/// <param name="Run">A built-in run's name, or a runner's.</param>
/// <param name="Subtasks">Each is a JSON object on one line.</param>
internal sealed record JobRequest(string Run, IReadOnlyList<string> Subtasks)
{
    public static readonly Setting RunSetting = Setting.Text(
        "--run",
        "NAME",
        "What runs each subtask: simulate, solve, predict, or a runner that the workers have."
    );

    public static readonly Setting PrioritySetting = Setting.Whole(
        "--priority",
        "P",
        "From 1 (highest) to 5. Default: 3."
    );
    public static readonly Setting NameSetting = Setting.Text("--name", "TEXT", "What the list of jobs calls it.");

    /// <summary>The job's own options, and then those that it passes to its run.</summary>
    public static readonly Setting[] Known = [RunSetting, PrioritySetting, NameSetting, .. BuiltInRuns.Options];

    /// <summary>Those of them that users give.</summary>
    public static readonly Setting[] Shown = [RunSetting, PrioritySetting, NameSetting, .. BuiltInRuns.ShownOptions];

    private static readonly JsonDocumentOptions Lenient = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    public int Priority { get; init; } = JobLimits.DefaultPriority;

    public string? Name { get; init; }

    public RunOptions Options { get; init; } = new();

    /// <summary>Chosen by the client, so that a request which it sends again makes no second job.</summary>
    public string? Key { get; init; }

    /// <summary>Reads a whole job. Whether each subtask makes sense is left to its run.</summary>
    /// <exception cref="InputException">
    /// An option is wrong, a subtask cannot be read, or there are too many.
    /// </exception>
    public static JobRequest Read(Settings given, IEnumerable<Document> documents)
    {
        string run =
            given.Text(RunSetting)
            ?? throw new InputException(
                RunSetting.Name,
                "it is missing; give simulate, solve, predict or a runner's name"
            );
        var job = new JobRequest(run, [])
        {
            Priority = ReadPriority(given),
            Name = given.Text(NameSetting) is { Length: > 0 } name
                ? Wording.Shorten(Wording.Printable(name), JobLimits.NameLength)
                : null,
            Options = BuiltInRuns.ReadOptions(run, given),
        };
        List<string> subtasks = [];
        long bytes = 0;
        var buffer = new ArrayBufferWriter<byte>();
        var json = new JsonWriter();
        foreach (var document in documents)
        {
            subtasks.Add(
                document.Read(root =>
                    root.Kind != NodeKind.Map ? throw root.Unexpected("a mapping of parameters for each subtask")
                    : !document.Json.IsEmpty ? OnOneLine(document.Json, buffer)
                    : BuiltInRuns.Has(run) ? ToJson(root, json)
                    : throw root.Error(
                        "a runner gets its subtasks as they were written; give a JSON array or JSON Lines"
                    )
                )
            );
            if (
                (bytes += Encoding.UTF8.GetByteCount(subtasks[^1]) + 1) > JobLimits.Bytes
                || subtasks.Count > JobLimits.Subtasks
            )
            {
                string limit = $"{Require.Show(JobLimits.Subtasks)} subtasks and {JobLimits.Bytes >> 20} MiB";
                throw new InputException("", $"the job passes the limit of {limit}; split it").At(document.Place);
            }
        }

        return job with
        {
            Subtasks = subtasks,
        };
    }

    public static int ReadPriority(Settings given) =>
        (int?)given.Whole(PrioritySetting, JobLimits.HighestPriority, JobLimits.LowestPriority)
        ?? JobLimits.DefaultPriority;

    public static string ToJson(Node root, JsonWriter json)
    {
        json.Clear();
        json.Tree(null, root);
        return Encoding.UTF8.GetString(json.Written);
    }

    /// <summary>Strict JSON with no line end, in which every number keeps its digits.</summary>
    /// <exception cref="JsonException">It is no JSON.</exception>
    public static string OnOneLine(ReadOnlyMemory<byte> text, ArrayBufferWriter<byte> buffer)
    {
        buffer.ResetWrittenCount();
        using (var parsed = JsonDocument.Parse(text, Lenient))
        using (var writer = new Utf8JsonWriter(buffer, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            parsed.WriteTo(writer);
        }

        return Wording.Printable(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }
}
