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
internal sealed partial record DatasetPart(Recipe Recipe, bool IsLast, IReadOnlyList<Labelled> Systems)
{
    public const int Size = 500;

    // Format 3 adds the datasets of templates. Those of queues keep the format that older releases read.
    private const int Version = 3;
    private const int QueueVersion = 2;

    private const string VersionKey = "surrogate.version";
    private const string RangesKey = "surrogate.ranges";
    private const string TemplateKey = "surrogate.template";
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

            var recipe = ReadRecipe(metadata);
            var columns = recipe is TemplateRecipe own ? new TemplateColumns(own.Template) : null;
            var table = await ReadTableAsync(reader, columns?.Layout ?? DatasetColumns.LayoutOf(format), cancellation);
            return Checksum(table, metadata) == metadata[ChecksumKey]
                ? new(
                    recipe,
                    bool.Parse(metadata[LastKey]),
                    columns is null ? DatasetColumns.ToSystems(table) : columns.ToSystems(table)
                )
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
        var (format, key, ranges, layout, table) = Contents();
        var metadata = new Dictionary<string, string>
        {
            [VersionKey] = format.ToString(CultureInfo.InvariantCulture),
            [key] = ranges,
            [SeedKey] = Recipe.Seed.ToString(CultureInfo.InvariantCulture),
            [CustomersKey] = Recipe.Customers.ToString(CultureInfo.InvariantCulture),
            [LastKey] = IsLast ? "true" : "false",
        };
        metadata[ChecksumKey] = Checksum(table, metadata);
        using var bytes = new MemoryStream();
        var schema = new ParquetSchema(layout.Numbers.Select(column => column.Field).Concat(layout.Texts));
        await using (var writer = await ParquetWriter.CreateAsync(schema, bytes, cancellationToken: cancellation))
        {
            writer.CustomMetadata = metadata;
            using var group = writer.CreateRowGroup();
            foreach (var ((field, texts), values) in layout.Numbers.Zip(table.Numbers))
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

            foreach (var (column, texts) in layout.Texts.Zip(table.Texts))
            {
                await group.WriteAsync(column, texts);
            }
        }

        WholeFile.Write(path, bytes.WriteTo);
    }

    private static Recipe ReadRecipe(Dictionary<string, string> metadata)
    {
        ulong seed = ulong.Parse(metadata[SeedKey], CultureInfo.InvariantCulture);
        long customers = long.Parse(metadata[CustomersKey], CultureInfo.InvariantCulture);
        return metadata.TryGetValue(TemplateKey, out string? template)
            ? new TemplateRecipe(SystemTemplate.FromJson(template), seed, customers)
            : new DatasetRecipe(
                JsonSerializer.Deserialize(metadata[RangesKey], RangesJson.Default.SystemRanges)!.Validated(),
                seed,
                customers
            );
    }

    private (int Format, string Key, string Ranges, TableLayout Layout, DatasetTable Table) Contents() =>
        Recipe is TemplateRecipe { Template: var template }
            ? (
                Version,
                TemplateKey,
                template.ToJson(),
                new TemplateColumns(template).Layout,
                TemplateColumns.FromSystems([.. Systems.Cast<LabelledPoint>()])
            )
            : (
                QueueVersion,
                RangesKey,
                JsonSerializer.Serialize(((DatasetRecipe)Recipe).Ranges, RangesJson.Default.SystemRanges),
                DatasetColumns.LayoutOf(QueueVersion),
                DatasetColumns.FromSystems([.. Systems.Cast<LabelledSystem>()])
            );

    private static T?[] Nullable<T>(double[] values, Func<double, T> convert)
        where T : struct => [.. values.Select(value => double.IsNaN(value) ? (T?)null : convert(value))];

    private static async Task<DatasetTable> ReadTableAsync(
        ParquetReader reader,
        TableLayout layout,
        CancellationToken cancellation
    )
    {
        using var group = reader.OpenRowGroupReader(0);
        int rows = group.RowCount is > 0 and <= Size * (Limits.Classes + 1)
            ? (int)group.RowCount
            : throw new InvalidDataException("bad row count");
        var table = new List<double[]>();
        foreach (var (wanted, texts) in layout.Numbers)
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
        foreach (var column in layout.Texts)
        {
            described.Add(new string?[rows]);
            var field = reader.Schema.FindDataField(column.Name);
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
                string.Join(
                    '\n',
                    metadata.GetValueOrDefault(TemplateKey) ?? metadata[RangesKey],
                    metadata[SeedKey],
                    metadata[CustomersKey]
                )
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
