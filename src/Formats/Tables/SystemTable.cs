namespace Surrogate.Formats;

/// <summary>
/// Reads a table with a system in each row, whose headers are the fields' paths. An empty cell leaves its field out.
/// </summary>
internal sealed class SystemTable
{
    private readonly RowReader rows;
    private readonly TableColumn?[] columns;

    private SystemTable(RowReader rows, IReadOnlyList<KindReader> kinds, Action<string>? warn)
    {
        this.rows = rows;
        if (!rows.HasHeader)
        {
            throw new InputException(
                "",
                "this table has no header; put the fields' names above it, such as servers, rate and service"
            ).At(rows.Source);
        }

        columns = TableHeader.Read(rows.Header, kinds, name => Place(rows.Source, rows.HeaderNumber, name));
        if (rows.Header is ["", ..] && rows.Sample.Any(row => !row[0].IsEmpty))
        {
            // Data frames write their row numbers there.
            warn?.Invoke(
                $"{rows.Source}: the first column has no header, so it is left out; "
                    + $"head it 'name' to label the results with it."
            );
        }

        RefuseStartsAsLengths();
    }

    /// <summary>
    /// The rows in order. A fault in the table as a whole is an input error, and one in a row is a failed document.
    /// </summary>
    public static IEnumerable<Document> Read(
        Stream stream,
        string source,
        IReadOnlyList<KindReader> kinds,
        TableOptions options,
        Action<string>? warn
    )
    {
        using var rows = RowReader.Open(stream, source, options, warn);
        var table = rows.Sample.Count > 0 ? new SystemTable(rows, kinds, warn) : null;

        // The reader is far ahead of a short table's rows, so there they are counted instead.
        int known = rows.Sample.Count < RowReader.SampleSize ? rows.Sample.Count : 0;
        for (int count = 1; table is not null && rows.Read(); count++)
        {
            yield return table.ReadRow(known > 0 ? (double)count / known : rows.Share);
        }
    }

    /// <summary>How a message names a cell; <paramref name="row"/> counts from 1, and is 0 when unknown.</summary>
    public static string Place(string source, long row, string? column = null) =>
        source + (row > 0 ? $", row {row}" : "") + (column is null ? "" : $", column {Wording.Quote(column)}");

    // A bare value is short for a law's mean, whichever of their columns comes first.
    private static void Put(Node root, PathStep[] path, Node value)
    {
        var node = root;
        foreach (var step in path)
        {
            node = Override.Container(node, step);
            while (node.Kind == NodeKind.List && node.Children.Count <= step.Index)
            {
                node.Add(null, new(NodeKind.Null, root.Line));
            }

            node =
                step.In(node)
                ?? (
                    node.Kind == NodeKind.Map
                        ? node.Add(step.Text, new(NodeKind.Null, root.Line))
                        : throw node.Error($"it is a list in another column, so it has no {Wording.Quote(step.Text)}")
                );
        }

        _ =
            node.Kind == NodeKind.Null ? node.ReplaceWith(value)
            : node.Kind == NodeKind.Map && value.Kind == NodeKind.Text && node.Find("mean") is null
                ? node.Add("mean", value)
            : throw node.Error("another column gives this field too; keep one of them");
    }

    // A class or node with nothing in this row is not in its system.
    private static void DropEmptyItems(Node root, string field)
    {
        if (root[field] is { Kind: NodeKind.List } list && list.Children.Any(item => item.Kind == NodeKind.Null))
        {
            var kept = list.ReplaceWith(new(NodeKind.List, root.Line));
            foreach (var item in list.Children.Where(item => item.Kind != NodeKind.Null))
            {
                kept.Add(null, item);
            }
        }
    }

    // Reports often head their start times "Interval", and 08:30 would pass for a length.
    private void RefuseStartsAsLengths()
    {
        int column = Array.FindIndex(columns, each => each is { Path: [{ Text: "interval" }] });
        bool IsClock(KeptRow row) => row[column].Kind == CellKind.Clock || row[column].Text.Contains(':');

        var opening = rows.Sample.Take(3).ToArray();
        if (
            column >= 0
            && opening.Length > 1
            && opening.All(IsClock)
            && opening.DistinctBy(row => row[column].ToString()).Count() == opening.Length
        )
        {
            throw new InputException(
                "",
                "these look like times of day, but interval is a length; head this column 'name', and give "
                    + "--set interval=30min. If they are lengths, write them with a unit"
            ).At(Place(rows.Source, opening[0].Number, rows.Header[column]));
        }
    }

    private Document ReadRow(double share)
    {
        var root = new Node(NodeKind.Map, rows.Number);
        InputException? failure = rows.Flaw is { } flaw
            ? new InputException("", flaw).At(Place(rows.Source, rows.Number))
            : null;
        for (int i = 0; i < columns.Length; i++)
        {
            try
            {
                ReadCell(root, i);
            }
            catch (InputException error)
            {
                failure ??= error.At(Place(rows.Source, rows.Number, columns[i]?.Header ?? $"{i + 1}"));
            }
        }

        foreach (string field in TableHeader.NamedLists)
        {
            DropEmptyItems(root, field);
        }

        return Document.FromRow(root, rows.Source, share, failure);
    }

    private void ReadCell(Node root, int index)
    {
        var cell = rows[index];
        if (cell.IsEmpty || (columns[index] is null && (index == 0 || rows.Header[index].Length > 0)))
        {
            return;
        }

        var column =
            columns[index]
            ?? throw new InputException(
                "",
                $"{Wording.Quote(cell.ToString())} stands in a column with no header; name it, or clear it"
            );
        Put(root, column.Path, Value(cell, index, column));
        if (
            column.ItemName is { } name
            && column.Path[1].In(root[column.Path[0].Text]!) is { Kind: NodeKind.Map } own
            && own.Find("name") is null
        )
        {
            own.Add("name", new(NodeKind.Text, root.Line) { Text = name, Column = column.Header });
        }
    }

    private Node Value(Cell cell, int index, TableColumn column)
    {
        bool isLabel = column.Path[^1] is { Text: "name" or "region", Quoted: false };
        if (!isLabel && cell.Text is ['[' or '{', ..])
        {
            var parsed = YamlParser.Parse(cell.ToString(), "the cell", firstLine: 0)!;
            parsed.MoveTo(rows.Number, column.Header);
            return parsed;
        }

        string text = isLabel ? cell.ToString() : rows.Values.Plain(cell, index);
        bool takesUnit = column.Unit is not null && NodeValues.TryParseNumber(text, out _);
        return new(NodeKind.Text, rows.Number) { Text = takesUnit ? text + column.Unit : text, Column = column.Header };
    }
}
