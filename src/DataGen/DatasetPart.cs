using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Parquet;
using Parquet.Schema;
using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>One Parquet file of a dataset: systems with consecutive numbers.</summary>
/// <param name="Recipe">What made them.</param>
/// <param name="IsLast">Whether a run ended with this file, so that a missing tail is noticed.</param>
/// <param name="Systems">At most <see cref="Size"/>.</param>
internal sealed partial record DatasetPart(DatasetRecipe Recipe, bool IsLast, IReadOnlyList<LabelledSystem> Systems)
{
    public const int Size = 500;

    private const int Version = 2;
    private const string VersionKey = "surrogate.version";
    private const string RangesKey = "surrogate.ranges";
    private const string SeedKey = "surrogate.seed";
    private const string CustomersKey = "surrogate.customers";
    private const string LastKey = "surrogate.last";
    private const string ChecksumKey = "surrogate.sha256";

    /// <exception cref="InputException">The file is damaged, newer, or no dataset.</exception>
    public static async Task<DatasetPart> ReadAsync(string path, CancellationToken cancellation)
    {
        try
        {
            await using var reader = await ParquetReader.CreateAsync(path, cancellationToken: cancellation);
            var metadata = reader.CustomMetadata;
            if (!metadata.TryGetValue(VersionKey, out string? version))
            {
                throw new InputException(
                    "",
                    "this Parquet file is no Surrogate dataset; make one with 'surrogate generate'"
                );
            }

            int format = int.Parse(version, CultureInfo.InvariantCulture);
            if (format > Version)
            {
                throw new InputException(
                    "",
                    $"the dataset has format {version}, and this release reads up to {Version}; use a newer Surrogate"
                );
            }

            var table = await ReadTableAsync(reader, format, cancellation);
            var recipe = new DatasetRecipe(
                JsonSerializer.Deserialize(metadata[RangesKey], RangesJson.Default.SystemRanges)!.Validated(),
                ulong.Parse(metadata[SeedKey], CultureInfo.InvariantCulture),
                long.Parse(metadata[CustomersKey], CultureInfo.InvariantCulture)
            );
            return Checksum(table, metadata) == metadata[ChecksumKey]
                ? new(recipe, bool.Parse(metadata[LastKey]), DatasetColumns.ToSystems(table))
                : throw new InvalidDataException("its checksum does not match");
        }
        catch (InputException error)
        {
            throw error.At(path);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // A damaged file can fail anywhere in the reader, with any exception.
            throw new InputException(
                "",
                $"the dataset file is damaged ({error.Message}); delete it, and run generate again to remake it",
                error
            ).At(path);
        }
    }

    public async Task WriteAsync(string path, CancellationToken cancellation)
    {
        var table = DatasetColumns.FromSystems(Systems);
        var metadata = new Dictionary<string, string>
        {
            [VersionKey] = Version.ToString(CultureInfo.InvariantCulture),
            [RangesKey] = JsonSerializer.Serialize(Recipe.Ranges, RangesJson.Default.SystemRanges),
            [SeedKey] = Recipe.Seed.ToString(CultureInfo.InvariantCulture),
            [CustomersKey] = Recipe.Customers.ToString(CultureInfo.InvariantCulture),
            [LastKey] = IsLast ? "true" : "false",
        };
        metadata[ChecksumKey] = Checksum(table, metadata);
        using var bytes = new MemoryStream();
        var schema = new ParquetSchema(
            DatasetColumns
                .All.Select(column => column.Field)
                .Concat(DatasetColumns.Texts.Select(column => column.Field))
        );
        await using (var writer = await ParquetWriter.CreateAsync(schema, bytes, cancellationToken: cancellation))
        {
            writer.CustomMetadata = metadata;
            using var group = writer.CreateRowGroup();
            foreach (var ((field, _, texts), values) in DatasetColumns.All.Zip(table.Numbers))
            {
                if (texts is not null)
                {
                    await group.WriteAsync(field, values.Select(index => texts[(int)index]).ToArray());
                }
                else if (field.ClrType == typeof(long))
                {
                    await group.WriteAsync<long>(
                        field,
                        Nullable(values, value => (long)value),
                        cancellationToken: cancellation
                    );
                }
                else
                {
                    await group.WriteAsync<double>(
                        field,
                        Nullable(values, value => value),
                        cancellationToken: cancellation
                    );
                }
            }

            foreach (var (column, texts) in DatasetColumns.Texts.Zip(table.Texts))
            {
                await group.WriteAsync(column.Field, texts);
            }
        }

        WholeFile.Write(path, bytes.WriteTo);
    }

    private static T?[] Nullable<T>(double[] values, Func<double, T> convert)
        where T : struct => [.. values.Select(value => double.IsNaN(value) ? (T?)null : convert(value))];

    private static async Task<DatasetTable> ReadTableAsync(
        ParquetReader reader,
        int format,
        CancellationToken cancellation
    )
    {
        using var group = reader.OpenRowGroupReader(0);
        int rows = group.RowCount is > 0 and <= Size * (Limits.Classes + 1)
            ? (int)group.RowCount
            : throw new InvalidDataException("bad row count");
        var table = new List<double[]>();
        foreach (var (wanted, _, texts) in format == 1 ? DatasetColumns.OfFormat1 : DatasetColumns.All)
        {
            var field = reader.Schema.FindDataField(wanted.Name);
            if (texts is not null)
            {
                string?[] words = new string?[rows];
                await group.ReadAsync(field, words, cancellationToken: cancellation);
                table.Add([.. words.Select(word => (double)Array.IndexOf(texts, word))]);
            }
            else if (wanted.ClrType == typeof(long))
            {
                long?[] wholes = new long?[rows];
                await group.ReadAsync<long>(field, wholes, cancellationToken: cancellation);
                table.Add([.. wholes.Select(whole => whole ?? double.NaN)]);
            }
            else
            {
                double?[] reals = new double?[rows];
                await group.ReadAsync<double>(field, reals, cancellationToken: cancellation);
                table.Add([.. reals.Select(real => real ?? double.NaN)]);
            }
        }

        var described = new List<string?[]>();
        foreach (var column in format == 1 ? [] : DatasetColumns.Texts)
        {
            described.Add(new string?[rows]);
            var field = reader.Schema.FindDataField(column.Field.Name);
            await group.ReadAsync(field, described[^1], cancellationToken: cancellation);
        }

        return new([.. table], [.. described]);
    }

    // Parquet.Net checks no page sums, and a flipped bit in a label would train a wrong model in silence.
    private static string Checksum(DatasetTable table, Dictionary<string, string> metadata)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(
            System.Text.Encoding.UTF8.GetBytes(
                string.Join('\n', metadata[RangesKey], metadata[SeedKey], metadata[CustomersKey])
            )
        );
        foreach (double[] column in table.Numbers)
        {
            hash.AppendData(
                MemoryMarshal.AsBytes<double>([
                    .. column.Select(value => double.IsNaN(value) ? double.MinValue : value),
                ])
            );
        }

        foreach (string?[] column in table.Texts)
        {
            hash.AppendData(System.Text.Encoding.UTF8.GetBytes(string.Join('\n', column)));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, UseStringEnumConverter = true)]
    [JsonSerializable(typeof(SystemRanges))]
    private sealed partial class RangesJson : JsonSerializerContext;
}
