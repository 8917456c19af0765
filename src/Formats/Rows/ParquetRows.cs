using Parquet;

namespace Surrogate.Formats;

/// <summary>
/// A Parquet file's plain columns, a row group at a time. Only the columns that are asked for are unpacked.
/// </summary>
internal sealed class ParquetRows : RowSource
{
    // A column of a row group is unpacked whole, so a false count must not ask for all of the memory.
    private const int MostGroupRows = 1 << 27;

    private readonly string source;
    private readonly ParquetReader reader;
    private readonly ParquetColumn[] columns;
    private readonly (Func<int, KeptCell>? Cell, int Count)[] unpacked;
    private int group = -1;
    private int row;
    private int rows;

    public ParquetRows(Stream stream, string source, Action<string>? warn)
    {
        this.source = source;
        reader = Guarded(() => ParquetReader.CreateAsync(new ParquetInput(stream).CheckFooter()));
        var all = Guarded(() => Task.FromResult(ParquetColumn.AllOf(reader)));
        columns = Array.FindAll(all, column => column.IsReadable);
        Names = Array.ConvertAll(columns, column => column.Name);
        unpacked = new (Func<int, KeptCell>?, int)[columns.Length];
        foreach (var column in all.Except(columns))
        {
            warn?.Invoke(
                $"{source}: column {Wording.Quote(column.Name)} is left out, since run-length encoded booleans "
                    + "are not read. To use it, save it as text or as numbers."
            );
        }
    }

    public override IReadOnlyList<string> Names { get; }

    public override int Width => columns.Length;

    public override string RowWord => "row";

    // The opening rows are looked at in every column, which must not keep whole columns in memory.
    private int Wanted => Number <= RowReader.SampleSize ? Math.Min(rows, RowReader.SampleSize) : rows;

    public override Cell this[int column] =>
        (row < unpacked[column].Count ? unpacked[column].Cell! : Unpack(column))(row).Cell;

    public override bool Read()
    {
        Number++;
        for (row++; row >= rows; row = 0)
        {
            if (++group >= reader.RowGroupCount || columns.Length == 0)
            {
                return false;
            }

            long count = reader.RowGroups[group].RowCount;
            rows = count is >= 0 and <= MostGroupRows
                ? (int)count
                : throw Unreadable($"a row group has {count} rows, and the limit is {MostGroupRows}", null);
            Array.Clear(unpacked);
        }

        return true;
    }

    public override void Dispose()
    {
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        base.Dispose();
    }

    private Func<int, KeptCell> Unpack(int column)
    {
        var cells = Guarded(() => columns[column].ReadAsync(reader.RowGroups[group], Wanted));
        unpacked[column] = (cells, Wanted);
        return cells;
    }

    // A damaged file can fail anywhere in the library, with any exception.
    private T Guarded<T>(Func<Task<T>> read)
    {
        try
        {
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw Unreadable(error.Message, error);
        }
    }

    private InputException Unreadable(string cause, Exception? error) =>
        new InputException("", $"this Parquet file cannot be read ({cause}); export it again", error).At(source);
}
