namespace Surrogate.Formats;

/// <summary>Cuts a file of any format into its systems.</summary>
internal static class SystemFile
{
    /// <summary>The systems in order. One that cannot be read is among them as a failed document.</summary>
    public static IEnumerable<Document> Read(
        Stream stream,
        string source,
        IReadOnlyList<KindReader> kinds,
        TableOptions options,
        Action<string>? warn
    )
    {
        IEnumerable<Document> ReadTable(Func<RowReader> open) =>
            DocumentReader.UpToFailure(SystemTable.Read(open, kinds, warn), source);

        using var documents = (
            TableDetection.IsTable(ref stream, source)
                ? ReadTable(() => RowReader.Open(stream, source, options, warn))
                : DocumentReader.Read(stream, source, warn, options.CodePage)
        ).GetEnumerator();
        if (!documents.MoveNext())
        {
            yield break;
        }

        if (RecordRows.StartsForecast(documents.Current, kinds[0]))
        {
            foreach (var row in ReadTable(() => RowReader.Of(new RecordRows(documents), source, options)))
            {
                yield return row;
            }

            yield break;
        }

        do
        {
            yield return documents.Current;
        } while (documents.MoveNext());
    }
}
