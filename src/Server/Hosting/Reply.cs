namespace Surrogate.Server;

/// <summary>A response's whole body, and what the command would have said beside it on standard error.</summary>
internal sealed record Reply(ReadOnlyMemory<byte> Body, string MediaType)
{
    public const string JsonType = "application/json";
    public const string NoteHeader = "Surrogate-Note";

    private const int MostNotes = 10;
    private const int LongestNote = 400;

    public IReadOnlyList<string> Notes { get; init; } = [];

    public static Reply Json(ReadOnlySpan<byte> json) => new(json.ToArray(), JsonType);

    public static Reply Json(Action<JsonWriter> write)
    {
        var json = new JsonWriter();
        write(json);
        json.EndLine();
        return Json(json.Written);
    }

    public Task SendAsync(HttpContext context)
    {
        var response = context.Response;
        response.ContentType = MediaType;
        response.ContentLength = Body.Length;
        if (Notes.Count > 0)
        {
            // A header is ASCII, and a comma would part it.
            response.Headers[NoteHeader] = Notes
                .Take(MostNotes)
                .Select(note =>
                    Uri.EscapeDataString(Wording.Shorten(note, LongestNote))
                        .Replace("%20", " ", StringComparison.Ordinal)
                )
                .ToArray();
        }

        return response.Body.WriteAsync(Body).AsTask();
    }
}
