using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using ArrowUnit = Apache.Arrow.Types.TimeUnit;

namespace Surrogate.Formats;

/// <summary>
/// Parquet has no type for a duration. pandas, Arrow and Polars store a plain integer, and keep its unit in an Arrow
/// schema among the file's metadata.
/// </summary>
internal static class ArrowDurations
{
    /// <summary>The nanoseconds in a value of 1, by the path of each column of durations.</summary>
    public static Dictionary<string, long> UnitsOf(IReadOnlyDictionary<string, string> metadata)
    {
        var units = new Dictionary<string, long>();
        if (metadata.TryGetValue("ARROW:schema", out string? encoded))
        {
            using var reader = new ArrowStreamReader(Convert.FromBase64String(encoded));
            Collect(reader.Schema.FieldsList, "", units);
        }

        return units;
    }

    private static void Collect(IEnumerable<Field> fields, string prefix, Dictionary<string, long> units)
    {
        foreach (var field in fields)
        {
            var type = (field.DataType as DictionaryType)?.ValueType ?? field.DataType;
            if (type is StructType nested)
            {
                Collect(nested.Fields, $"{prefix}{field.Name}.", units);
            }
            else if (type is DurationType duration)
            {
                units[prefix + field.Name] = duration.Unit switch
                {
                    ArrowUnit.Second => 1_000_000_000,
                    ArrowUnit.Millisecond => 1_000_000,
                    ArrowUnit.Microsecond => 1_000,
                    _ => 1,
                };
            }
        }
    }
}
