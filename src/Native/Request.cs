using System.Runtime.InteropServices;
using System.Text;

namespace Surrogate.Native;

/// <summary>What the Python package sends, as one JSON object. It gives at most one source of systems.</summary>
internal sealed class Request(JsonElement root)
{
    public string Operation => root.GetProperty("operation").GetString()!;

    public JsonElement Keywords => root.GetProperty("keywords");

    /// <summary>A file of systems.</summary>
    public string? Path => Find("path")?.GetString();

    public JsonElement? System => Find("system");

    public JsonElement? Systems => Find("systems");

    /// <summary>A table of systems, as <see cref="FrameRows"/> reads it.</summary>
    public JsonElement? Frame => Find("frame");

    public bool HasSystems => Path is not null || (System ?? Systems ?? Frame) is not null;

    /// <summary>Whether the results are wanted as columns, and not as lines of JSON.</summary>
    public bool WantsColumns => Find("columns")?.GetBoolean() ?? false;

    /// <summary>Whether a system that fails gives a result with its error, and does not fail the call.</summary>
    public bool KeepsErrors => Find("keepErrors")?.GetBoolean() ?? false;

    /// <summary>Each is given as a <c>path</c>, or as the <c>text</c> of a frame.</summary>
    public LogInput[] Logs => [.. Find("logs")?.EnumerateArray().Select(ToLog) ?? []];

    public static byte[] BytesOf(JsonElement value) => JsonMarshal.GetRawUtf8Value(value).ToArray();

    private static LogInput ToLog(JsonElement log)
    {
        if (log.TryGetProperty("path", out var given) && given.GetString() is { } path)
        {
            return new(path, () => InputFile.Open(path));
        }

        byte[] text = Encoding.UTF8.GetBytes(log.GetProperty("text").GetString()!);
        return new(FrameRows.Source, () => new MemoryStream(text));
    }

    private JsonElement? Find(string name) => root.TryGetProperty(name, out var value) ? value : null;
}
