using System.Buffers.Binary;
using System.Numerics;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using StoredType = Parquet.Meta.Type;

namespace Surrogate.Formats;

/// <summary>
/// One column of a Parquet file. The library knows the newer encodings only for the types as they are stored, so it is
/// asked for those, and the meaning of a stored value, such as microseconds since 1970, is applied here.
/// </summary>
internal sealed class ParquetColumn
{
    private const long NanosecondsPerSecond = 1_000_000_000;
    private const long NanosecondsPerDay = 86_400 * NanosecondsPerSecond;

    private readonly DataField field;
    private readonly LogicalType? logical;
    private readonly ConvertedType? converted;
    private readonly int scale;
    private readonly long? durationUnit;

    private ParquetColumn(DataField field, Annotation annotation, IReadOnlyDictionary<string, long> durationUnits)
    {
        this.field = field;
        logical = annotation.Logical;
        converted = annotation.Converted;
        scale = annotation.Scale;
        Name = string.Join('.', field.Path.ToList());
        durationUnit = durationUnits.TryGetValue(Name, out long unit) ? unit : null;
    }

    /// <summary>Its path, with dots.</summary>
    public string Name { get; }

    /// <summary>False for run-length encoded booleans, which the library gets wrong in silence.</summary>
    public bool IsReadable { get; private init; }

    private bool IsDecimal => logical?.DECIMAL is not null || converted == ConvertedType.DECIMAL;

    /// <summary>The columns with one value in each row. This changes the reader's schema, so call it once.</summary>
    public static ParquetColumn[] AllOf(ParquetReader reader)
    {
        var annotations = new Dictionary<SchemaElement, Annotation>(ReferenceEqualityComparer.Instance);
        foreach (var element in reader.Metadata!.Schema.Where(element => element.Type is not null))
        {
            annotations[element] = Strip(element);
        }

        // The library decodes the statistics before the values, and fails on some; nothing here needs them.
        var chunks = reader.Metadata.RowGroups.SelectMany(group => group.Columns);
        foreach (var chunk in chunks)
        {
            chunk.MetaData?.Statistics = null;
        }

        var durationUnits = ArrowDurations.UnitsOf(reader.CustomMetadata);
        bool IsPlain(DataField field) =>
            reader.RowGroups.All(group =>
                group.RowCount == 0 || group.GetMetadata(field)!.MetaData!.Encodings.Contains(Encoding.PLAIN)
            );
        return
        [
            .. reader
                .Schema.GetDataFields()
                .Where(field => field.MaxRepetitionLevel == 0)
                .Select(field => new ParquetColumn(field, annotations[field.SchemaElement!], durationUnits)
                {
                    IsReadable = field.ClrType != typeof(bool) || IsPlain(field),
                }),
        ];
    }

    /// <summary>Gives the first <paramref name="count"/> cells of a row group, by their position.</summary>
    public Task<Func<int, KeptCell>> ReadAsync(ParquetRowGroupReader group, int count)
    {
        Task<Func<int, KeptCell>> Read<T>(Func<T, KeptCell> convert)
            where T : struct => ReadAsync(group, count, convert);

        bool isUnsigned =
            logical?.INTEGER?.IsSigned == false || converted is >= ConvertedType.UINT_8 and <= ConvertedType.UINT_64;
        var ofInteger = IntegerMeaning();
        return field.SchemaElement!.Type switch
        {
            StoredType.BOOLEAN => Read<bool>(value => KeptCell.Of(value ? "true" : "false")),
            StoredType.INT32 => Read<int>(value => ofInteger(isUnsigned ? (uint)value : value)),
            StoredType.INT64 => Read<long>(value => isUnsigned ? KeptCell.Of((ulong)value) : ofInteger(value)),
            StoredType.INT96 => Read<DateTime>(KeptCell.Of),
            StoredType.FLOAT => Read<float>(OfSingle),
            StoredType.DOUBLE => Read<double>(KeptCell.Of),
            _ when field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>) => Read<
                ReadOnlyMemory<char>
            >(text => KeptCell.Of(text.ToString())),
            _ => Read<ReadOnlyMemory<byte>>(bytes => OfBytes(bytes.Span)),
        };
    }

    private static Annotation Strip(SchemaElement element)
    {
        var annotation = new Annotation(element.LogicalType, element.ConvertedType, element.Scale ?? 0);
        bool isText =
            element.Type == StoredType.BYTE_ARRAY
            && (
                element.LogicalType is { STRING: not null } or { ENUM: not null } or { JSON: not null }
                || element.ConvertedType is ConvertedType.UTF8 or ConvertedType.ENUM or ConvertedType.JSON
            );
        element.LogicalType = null;
        element.ConvertedType = isText ? ConvertedType.UTF8 : null;
        return annotation;
    }

    // By way of decimal, so that 0.1 stays 0.1.
    private static KeptCell OfSingle(float value) =>
        KeptCell.Of(Math.Abs(value) is > 1e-20f and < 1e7f ? (double)(decimal)value : value);

    private static long NanosecondsIn(Parquet.Meta.TimeUnit unit) =>
        unit.MILLIS is not null ? 1_000_000
        : unit.MICROS is not null ? 1_000
        : 1;

    private static Func<long, KeptCell> Durations(long nanoseconds) =>
        count => new(CellKind.Clock, Number: count / ((double)NanosecondsPerSecond / nanoseconds));

    private static Func<long, KeptCell> Dates(long nanoseconds, bool isUtc) =>
        count =>
        {
            var ticks = (Int128)count * nanoseconds / TimeSpan.NanosecondsPerTick + DateTime.UnixEpoch.Ticks;
            return ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
                ? KeptCell.Of(new DateTime((long)ticks, isUtc ? DateTimeKind.Utc : DateTimeKind.Unspecified))
                : KeptCell.Of("(out of range)");
        };

    private Func<long, KeptCell> IntegerMeaning() =>
        (logical, converted) switch
        {
            _ when durationUnit is { } unit => Durations(unit),
            ({ TIMESTAMP: { } stamp }, _) => Dates(NanosecondsIn(stamp.Unit), stamp.IsAdjustedToUTC),
            ({ TIME: { } time }, _) => Durations(NanosecondsIn(time.Unit)),
            ({ DATE: not null }, _) or (_, ConvertedType.DATE) => Dates(NanosecondsPerDay, isUtc: false),
            (_, ConvertedType.TIMESTAMP_MILLIS) => Dates(1_000_000, isUtc: true),
            (_, ConvertedType.TIMESTAMP_MICROS) => Dates(1_000, isUtc: true),
            (_, ConvertedType.TIME_MILLIS) => Durations(1_000_000),
            (_, ConvertedType.TIME_MICROS) => Durations(1_000),
            _ when IsDecimal => digits => KeptCell.Of(digits / Math.Pow(10, scale)),
            _ => number => KeptCell.Of(number),
        };

    private KeptCell OfBytes(ReadOnlySpan<byte> bytes)
    {
        if (converted == ConvertedType.INTERVAL && bytes.Length == 12)
        {
            uint months = BinaryPrimitives.ReadUInt32LittleEndian(bytes);
            uint days = BinaryPrimitives.ReadUInt32LittleEndian(bytes[4..]);
            uint milliseconds = BinaryPrimitives.ReadUInt32LittleEndian(bytes[8..]);
            return months > 0
                ? KeptCell.Of("(months)")
                : new(CellKind.Clock, Number: days * 86_400.0 + milliseconds / 1e3);
        }

        return IsDecimal ? KeptCell.Of((double)new BigInteger(bytes, isBigEndian: true) / Math.Pow(10, scale))
            : logical?.FLOAT16 is not null && bytes.Length == 2
                ? KeptCell.Of((double)BinaryPrimitives.ReadHalfLittleEndian(bytes))
            : logical?.UUID is not null && bytes.Length == 16 ? KeptCell.Of(new Guid(bytes, bigEndian: true).ToString())
            : KeptCell.Of("(binary)");
    }

    private async Task<Func<int, KeptCell>> ReadAsync<T>(
        ParquetRowGroupReader group,
        int count,
        Func<T, KeptCell> convert
    )
        where T : struct
    {
        if (group.GetMetadata(field)?.MetaData?.NumValues != group.RowCount)
        {
            throw new InvalidDataException($"column {Wording.Quote(Name)} has not one value for each row");
        }

        var values = new T[group.RowCount];
        int[]? levels = field.MaxDefinitionLevel > 0 ? new int[values.Length] : null;
        await group.ReadRawAsync<T>(field, values, levels is null ? (Memory<int>?)null : levels.AsMemory(), null);
        Array.Resize(ref values, count);
        if (levels is null)
        {
            return row => convert(values[row]);
        }

        // The values stand side by side, with no place for those that are missing.
        int[] places = count == levels.Length ? levels : levels[..count];
        int next = 0;
        for (int row = 0; row < count; row++)
        {
            places[row] = places[row] == field.MaxDefinitionLevel ? next++ : -1;
        }

        return row => places[row] < 0 ? default : convert(values[places[row]]);
    }

    private sealed record Annotation(LogicalType? Logical, ConvertedType? Converted, int Scale);
}
