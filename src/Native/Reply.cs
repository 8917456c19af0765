namespace Surrogate.Native;

/// <summary>A line of JSON that describes the outcome, and then a body of bytes.</summary>
internal sealed class Reply
{
    public List<byte[]> Parts { get; } = [];

    public long Length => Parts.Sum(part => (long)part.Length);

    /// <summary>How the input was read.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Guesses and doubts about the input.</summary>
    public List<string> Warnings { get; } = [];

    /// <param name="describe">Adds fields to the first line.</param>
    /// <param name="body">What follows that line.</param>
    public void Finish(Action<JsonWriter> describe, IEnumerable<byte[]> body)
    {
        var json = new JsonWriter();
        json.StartObject();
        json.Texts("notes", Notes.ConvertAll(KeywordSettings.Reword));
        json.Texts("warnings", Warnings.ConvertAll(KeywordSettings.Reword));
        describe(json);
        json.EndObject();
        json.EndLine();
        Parts.Clear();
        Parts.Add(json.Written.ToArray());
        Parts.AddRange(body);
    }

    /// <param name="failure">What went wrong.</param>
    /// <param name="position">Of the system at fault, in a batch.</param>
    public void Fail(Failure failure, long? position = null) =>
        Finish(
            json =>
            {
                json.Text("error", KeywordSettings.Reword(failure.Message));
                json.Text("field", failure.Cause is InputException bad ? KeywordSettings.Reword(bad.Field) : null);
                json.Figure("position", position);
            },
            []
        );
}
