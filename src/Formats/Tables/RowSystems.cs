namespace Surrogate.Formats;

/// <summary>Makes a system of each row of a table. An empty cell leaves its field out.</summary>
/// <param name="rows">The table.</param>
/// <param name="columns">The field of each column; null for one that gives none.</param>
internal sealed class RowSystems(RowReader rows, TableColumn?[] columns)
{
    /// <summary>Whether a value in a column with no header is no fault.</summary>
    public bool IgnoresUnnamed { get; init; }

    /// <summary>The cells that can be read, and the first fault among the others.</summary>
    public (Node Root, InputException? Fault) Read(KeptRow row)
    {
        var root = new Node(NodeKind.Map, row.Number);
        InputException? failure = row.Flaw is { } flaw
            ? new InputException("", flaw).At(SystemTable.Place(rows.Source, row.Number))
            : null;
        for (int i = 0; i < columns.Length; i++)
        {
            try
            {
                ReadCell(root, row[i], i);
            }
            catch (InputException error)
            {
                failure ??= error.At(SystemTable.Place(rows.Source, row.Number, columns[i]?.Header ?? $"{i + 1}"));
            }
        }

        foreach (string field in TableHeader.NamedLists)
        {
            DropEmptyItems(root, field);
        }

        return (root, failure);
    }

    // A bare value is short for a distribution's mean, whichever of their columns comes first.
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

    private void ReadCell(Node root, Cell cell, int index)
    {
        if (cell.IsEmpty || (columns[index] is null && (index == 0 || rows.Header[index].Length > 0 || IgnoresUnnamed)))
        {
            return;
        }

        var column =
            columns[index]
            ?? throw new InputException(
                "",
                $"{Wording.Quote(cell.ToString())} stands in a column with no header; name it, or clear it"
            );
        Put(root, column.Path, Value(cell, index, column, root.Line));
        if (
            column.ItemName is { } name
            && column.Path[1].In(root[column.Path[0].Text]!) is { Kind: NodeKind.Map } own
            && own.Find("name") is null
        )
        {
            own.Add("name", new(NodeKind.Text, root.Line) { Text = name, Column = column.Header });
        }
    }

    private Node Value(Cell cell, int index, TableColumn column, long row)
    {
        bool isLabel = column.Path[^1] is { Text: "name" or "region", Quoted: false };
        if (!isLabel && cell.Text is ['[' or '{', ..])
        {
            var parsed = YamlParser.Parse(cell.ToString(), "the cell", firstLine: 0)!;
            parsed.MoveTo(row, column.Header);
            return parsed;
        }

        string text = isLabel ? cell.ToString() : rows.Values.Plain(cell, index, column.LastClockPart);
        bool takesUnit = column.Unit is not null && NodeValues.TryParseNumber(text, out _);
        return new(NodeKind.Text, row) { Text = takesUnit ? text + column.Unit : text, Column = column.Header };
    }
}
