using System.Buffers;
using System.Text.Unicode;
using Microsoft.AspNetCore.Http.Extensions;

namespace Surrogate.Server;

/// <summary>
/// A request's body. A small one is read at once, and a large one when its turn comes, so that waiting takes no memory.
/// </summary>
internal sealed class RequestBody
{
    public const int MostForSystems = 4 << 20;
    public const int MostForLogs = 64 << 20;

    /// <summary>What messages call it.</summary>
    public const string Source = "request";
    public const string LogSource = "the log";

    private const int Small = 32 << 10;

    private readonly HttpRequest request;
    private readonly int limit;
    private ArraySegment<byte> bytes;

    private RequestBody(HttpRequest request, int limit)
    {
        this.request = request;
        this.limit = limit;
    }

    /// <summary>Whether all of it has been read.</summary>
    public bool IsWhole => bytes.Array is not null;

    public ReadOnlyMemory<byte> Bytes => bytes;

    /// <exception cref="HttpStatusException">It is longer than <paramref name="limit"/> bytes.</exception>
    public static async ValueTask<RequestBody> OpenAsync(HttpRequest request, int limit)
    {
        var body = new RequestBody(request, limit);
        body.RequireWithinLimit(request.ContentLength ?? 0);
        if (request.ContentLength is not > Small)
        {
            var read = await request.BodyReader.ReadAtLeastAsync(Small + 1);
            body.bytes = read.Buffer.Length <= Small ? new(read.Buffer.ToArray()) : default(ArraySegment<byte>);
            request.BodyReader.AdvanceTo(body.IsWhole ? read.Buffer.End : read.Buffer.Start);
        }

        return body;
    }

    public async ValueTask FinishAsync(CancellationToken token)
    {
        if (!IsWhole)
        {
            var all = new MemoryStream((int)(request.ContentLength ?? 0));
            byte[] part = new byte[Small];
            for (int count; (count = await request.Body.ReadAsync(part, token)) > 0; )
            {
                RequireWithinLimit(all.Length + count);
                all.Write(part, 0, count);
            }

            bytes = new(all.GetBuffer(), 0, (int)all.Length);
        }
    }

    /// <summary>
    /// Its systems, in any format that a file may have. The content tells which, since clients seldom do.
    /// </summary>
    public IEnumerable<Document> Documents(TableOptions? table = null, Action<string>? warn = null) =>
        SystemReader.Documents(Open(), Source, warn, table);

    /// <summary>
    /// The usual body, one JSON object, without the cost of finding its format. Reading it fails if it is anything
    /// else.
    /// </summary>
    public Document? AsOneJsonObject() =>
        IsWhole && Bytes.Span.TrimStart(" \t\r\n"u8) is [(byte)'{', ..] && Utf8.IsValid(bytes)
            ? Document.FromJson(bytes, Source, 1, 1)
            : null;

    /// <summary>The body as a log, or the files of a form as the files of one.</summary>
    public LoadedLog ReadLog(LogOptions options, CancellationToken token) =>
        LogReader.Read(Files(), options, null, token);

    /// <summary>The files of a form, or else the body as one.</summary>
    public List<LogInput> Files() =>
        request.GetMultipartBoundary() is { Length: > 0 } boundary
            ? FormFiles.Of(Open(), boundary)
            : [new(LogSource, Open)];

    public MemoryStream Open() => new(bytes.Array!, 0, bytes.Count, writable: false);

    private void RequireWithinLimit(long length)
    {
        if (length > limit)
        {
            throw new HttpStatusException(
                413,
                $"the body is longer than the limit of {limit >> 20} MiB; send it in parts, or use the command"
            );
        }
    }
}
