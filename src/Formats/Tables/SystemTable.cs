namespace Surrogate.Formats;

/// <summary>Reads a table with a system in each row: a forecast, or one whose headers are the fields' paths.</summary>
internal static class SystemTable
{
    /// <summary>
    /// The rows in order. A fault in the table as a whole is an input error, and one in a row is a failed document.
    /// </summary>
    public static IEnumerable<Document> Read(
        Func<RowReader> open,
        IReadOnlyList<KindReader> kinds,
        Action<string>? warn
    )
    {
        using var rows = open();
        if (rows.Sample.Count == 0)
        {
            yield break;
        }

        if (!rows.HasHeader && rows.Options.Meanings.Count == 0)
        {
            throw new InputException(
                "",
                "this table has no header; put the fields' names above it, such as servers, rate and service"
            ).At(rows.Source);
        }

        var documents = ForecastColumns.Find(rows, kinds) is { } forecast
            ? new ForecastSheet(rows, forecast, kinds, warn).Read()
            : ReadSystems(rows, kinds, warn);
        foreach (var document in documents)
        {
            // In a table of fields it may be a system in its own right.
            if (document.FindName()?.ToUpperInvariant() is "TOTAL" or "GRAND TOTAL" or "SUBTOTAL")
            {
                warn?.Invoke($"{document.Place}: it is named as a total, but is answered like any other row.");
            }

            yield return document;
        }
    }

    /// <summary>How a message names a cell; <paramref name="row"/> counts from 1, and is 0 when unknown.</summary>
    public static string Place(string source, long row, string? column = null) =>
        source + (row > 0 ? $", row {row}" : "") + (column is null ? "" : $", column {Wording.Quote(column)}");

    private static IEnumerable<Document> ReadSystems(
        RowReader rows,
        IReadOnlyList<KindReader> kinds,
        Action<string>? warn
    )
    {
        var systems = new RowSystems(
            rows,
            TableHeader.Read(rows.Meanings, kinds, i => Place(rows.Source, rows.HeaderNumber, rows.Header[i]))
        );
        if (rows.Meanings is ["", ..] && rows.Sample.Any(row => !row[0].IsEmpty))
        {
            // Data frames write their row numbers there.
            warn?.Invoke(
                $"{rows.Source}: the first column has no header, so it is left out; "
                    + "head it 'name' to label the results with it."
            );
        }

        // The reader is far ahead of a short table's rows, so there they are counted instead.
        int known = rows.Sample.Count < RowReader.SampleSize ? rows.Sample.Count : 0;
        for (int count = 1; rows.Read(); count++)
        {
            var (root, fault) = systems.Read(rows.Keep());
            yield return Document.FromRow(root, rows.Source, known > 0 ? (double)count / known : rows.Share, fault);
        }
    }
}
