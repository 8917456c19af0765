namespace Surrogate.Native;

/// <summary>A data frame, sent as its <c>names</c> and its <c>rows</c> of numbers, texts and nulls.</summary>
internal sealed class FrameRows(JsonElement frame) : RowSource
{
    public const string Source = "the frame";

    private JsonElement.ArrayEnumerator rows = frame.GetProperty("rows").EnumerateArray();
    private JsonElement[] cells = [];

    public override IReadOnlyList<string> Names { get; } =
    [.. frame.GetProperty("names").EnumerateArray().Select(name => name.GetString()!)];

    public override int Width => cells.Length;

    public override string RowWord => "row";

    public override Cell this[int column] =>
        cells[column].ValueKind switch
        {
            JsonValueKind.Number => new(CellKind.Number, cells[column].GetDouble()),
            JsonValueKind.String => new(cells[column].GetString()),
            JsonValueKind.Null => default,

            // A table's cell may hold a list or a mapping as text.
            _ => new(cells[column].GetRawText()),
        };

    public override bool Read()
    {
        if (!rows.MoveNext())
        {
            return false;
        }

        Number++;
        cells = [.. rows.Current.EnumerateArray()];
        return true;
    }
}
