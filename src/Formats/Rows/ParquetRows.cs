using System.Numerics;
using Parquet;
using Parquet.Schema;

namespace Surrogate.Formats;

/// <summary>
/// A Parquet file's plain columns, a row group at a time. Only the columns that are asked for are unpacked.
/// </summary>
internal sealed class ParquetRows : RowSource
{
    private readonly string source;
    private readonly ParquetReader reader;
    private readonly DataField[] fields;
    private readonly (Func<int, KeptCell>? Cell, int Count)[] columns;
    private int group = -1;
    private int row;
    private int rows;

    public ParquetRows(Stream stream, string source)
    {
        this.source = source;
        reader = Guarded(() => ParquetReader.CreateAsync(stream));
        fields = [.. reader.Schema.GetDataFields().Where(field => field.MaxRepetitionLevel == 0)];
        Names = [.. fields.Select(field => string.Join('.', field.Path.ToList()))];
        columns = new (Func<int, KeptCell>?, int)[fields.Length];
    }

    public override IReadOnlyList<string> Names { get; }

    public override int Width => fields.Length;

    public override string RowWord => "row";

    // The opening rows are looked at in every column, which must not keep whole columns in memory.
    private int Wanted => Number <= RowReader.SampleSize ? Math.Min(rows, RowReader.SampleSize) : rows;

    public override Cell this[int column] =>
        (row < columns[column].Count ? columns[column].Cell! : Unpack(column))(row).Cell;

    public override bool Read()
    {
        Number++;
        for (row++; row >= rows; row = 0)
        {
            if (++group >= reader.RowGroupCount)
            {
                return false;
            }

            rows = (int)Math.Min(reader.RowGroups[group].RowCount, int.MaxValue);
            Array.Clear(columns);
        }

        return true;
    }

    public override void Dispose()
    {
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        base.Dispose();
    }

    private Func<int, KeptCell> Unpack(int column) =>
        (columns[column] = (Guarded(() => Load(fields[column])), Wanted)).Cell!;

    private Task<Func<int, KeptCell>> Load(DataField field) =>
        Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Double => Numbers<double>(field),
            TypeCode.Int64 => Numbers<long>(field),
            TypeCode.Int32 => Numbers<int>(field),
            TypeCode.Int16 => Numbers<short>(field),
            TypeCode.SByte => Numbers<sbyte>(field),
            TypeCode.UInt64 => Numbers<ulong>(field),
            TypeCode.UInt32 => Numbers<uint>(field),
            TypeCode.UInt16 => Numbers<ushort>(field),
            TypeCode.Byte => Numbers<byte>(field),
            TypeCode.Decimal => Numbers<decimal>(field),

            // By way of decimal, so that 0.1 stays 0.1.
            TypeCode.Single => Values<float>(
                field,
                x => KeptCell.Of(Math.Abs(x) is > 1e-20f and < 1e7f ? (double)(decimal)x : x)
            ),
            TypeCode.Boolean => Values<bool>(field, value => KeptCell.Of(value ? "true" : "false")),
            TypeCode.DateTime => Values<DateTime>(field, KeptCell.Of),
            _ when field.ClrType == typeof(TimeSpan) => Values<TimeSpan>(field, KeptCell.Of),
            _ when field.ClrType == typeof(Guid) => Values<Guid>(field, value => KeptCell.Of(value.ToString())),
            _ when field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>) => Texts(field),
            _ => Task.FromResult<Func<int, KeptCell>>(_ => KeptCell.Of("(binary)")),
        };

    private Task<Func<int, KeptCell>> Numbers<T>(DataField field)
        where T : struct, INumber<T>
    {
        if (field is not TimeDataField time)
        {
            return Values<T>(field, value => KeptCell.Of(double.CreateTruncating(value)));
        }

        double perSecond =
            time.Precision == TimeUnitPrecision.Millis ? 1e3
            : time.Precision == TimeUnitPrecision.Micros ? 1e6
            : 1e9;
        return Values<T>(field, value => new(CellKind.Clock, Number: double.CreateTruncating(value) / perSecond));
    }

    private async Task<Func<int, KeptCell>> Values<T>(DataField field, Func<T, KeptCell> convert)
        where T : struct
    {
        using var part = reader.OpenRowGroupReader(group);
        if (field.MaxDefinitionLevel == 0)
        {
            var required = new T[rows];
            await part.ReadAsync<T>(field, required);
            Array.Resize(ref required, Wanted);
            return index => convert(required[index]);
        }

        var optional = new T?[rows];
        await part.ReadAsync<T>(field, optional);
        Array.Resize(ref optional, Wanted);
        return index => optional[index] is { } value ? convert(value) : default;
    }

    private async Task<Func<int, KeptCell>> Texts(DataField field)
    {
        using var part = reader.OpenRowGroupReader(group);
        string?[] texts = new string?[rows];
        await part.ReadAsync(field, texts);
        Array.Resize(ref texts, Wanted);
        return index => KeptCell.Of(texts[index]);
    }

    // A damaged file can fail anywhere in the library, with any exception.
    private T Guarded<T>(Func<Task<T>> read)
    {
        try
        {
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException(
                "",
                $"this Parquet file cannot be read ({error.Message}); export it again",
                error
            ).At(source);
        }
    }
}
