using System.Globalization;
using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>A folder of numbered Parquet files, read whole.</summary>
internal sealed record Dataset(DatasetRecipe Recipe, IReadOnlyList<LabelledSystem> Systems)
{
    private const string PartPrefix = "part-";

    public static string PartPath(string folder, int index) =>
        Path.Combine(folder, $"{PartPrefix}{index:000000}.parquet");

    /// <summary>The numbers of the files that are there, rising.</summary>
    public static int[] PartsIn(string folder) =>
        [
            .. Directory
                .EnumerateFiles(folder, $"{PartPrefix}*.parquet")
                .Select(path =>
                    int.TryParse(
                        Path.GetFileNameWithoutExtension(path)[PartPrefix.Length..],
                        CultureInfo.InvariantCulture,
                        out int i
                    )
                        ? i
                        : -1
                )
                .Where(index => index >= 0 && File.Exists(PartPath(folder, index)))
                .Distinct()
                .Order(),
        ];

    /// <summary>As <see cref="ReadWholeAsync"/>, for a dataset of queues.</summary>
    public static async Task<Dataset> ReadAsync(string path, CancellationToken cancellation) =>
        From(await ReadWholeAsync(path, cancellation))
        ?? throw new InputException("", "this dataset holds a template's systems, and one of queues is needed").At(
            path
        );

    /// <summary>Null for a template's dataset.</summary>
    public static Dataset? From(DatasetPart whole) =>
        whole.Recipe is DatasetRecipe recipe ? new(recipe, [.. whole.Systems.Cast<LabelledSystem>()]) : null;

    /// <summary>Reads any dataset's folder as one part, or one of its files alone.</summary>
    /// <exception cref="InputException">It is missing, unfinished, damaged or newer.</exception>
    public static async Task<DatasetPart> ReadWholeAsync(string path, CancellationToken cancellation)
    {
        if (File.Exists(path))
        {
            return await DatasetPart.ReadAsync(path, cancellation);
        }

        int[] indices = Directory.Exists(path)
            ? PartsIn(path)
            : throw new InputException("", "there is no such dataset").At(path);
        if (indices.Length == 0)
        {
            throw new InputException("", "the folder holds no dataset; make one with 'surrogate generate'").At(path);
        }

        var parts = new DatasetPart[indices.Length];
        await Parallel.ForAsync(
            0,
            parts.Length,
            cancellation,
            async (i, token) => parts[i] = await DatasetPart.ReadAsync(PartPath(path, indices[i]), token)
        );
        var systems = new List<Labelled>();
        foreach (var (index, part) in indices.Zip(parts))
        {
            if (part.Recipe != parts[0].Recipe)
            {
                throw new InputException("", "this file is from another dataset; keep each in its own folder").At(
                    PartPath(path, index)
                );
            }

            systems.AddRange(part.Systems[0].Number == systems.Count ? part.Systems : throw Unfinished());
        }

        return parts[^1].IsLast ? new(parts[0].Recipe, true, systems) : throw Unfinished();

        InputException Unfinished() =>
            new InputException(
                "",
                $"the dataset is unfinished: system {systems.Count} is missing; "
                    + $"run the same generate command again to go on"
            ).At(path);
    }
}
