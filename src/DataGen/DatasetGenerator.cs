using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>
/// Fills a folder with labelled systems. Files that are already there are kept, so a killed run goes on where it was.
/// </summary>
internal static class DatasetGenerator
{
    public const int MostSystems = 100_000_000;

    /// <param name="recipe">What to make.</param>
    /// <param name="systems">How many the dataset is to hold in all.</param>
    /// <param name="folder">Where.</param>
    /// <param name="threads">The most to use.</param>
    /// <param name="progress">Through what was left to do.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <returns>How many systems were labelled by this run.</returns>
    public static async Task<int> GenerateAsync(
        DatasetRecipe recipe,
        int systems,
        string folder,
        int threads,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        Directory.CreateDirectory(folder);
        int[] missing = await FindMissingAsync(recipe, systems, folder, cancellation);
        int total = missing.Sum(index => SizeOf(index, systems));
        int done = 0;
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        foreach (int index in missing)
        {
            var labelled = new LabelledSystem[SizeOf(index, systems)];
            await Parallel.ForAsync(
                0,
                labelled.Length,
                parallel,
                (i, token) =>
                {
                    labelled[i] = recipe.Make((long)index * DatasetPart.Size + i, token);
                    progress?.Report((double)Interlocked.Increment(ref done) / total);
                    return ValueTask.CompletedTask;
                }
            );
            await new DatasetPart(recipe, index == LastPart(systems), labelled).WriteAsync(
                Dataset.PartPath(folder, index),
                cancellation
            );
        }

        return total;
    }

    /// <summary>Makes the same dataset from labels that come from elsewhere.</summary>
    /// <param name="recipe">What to make.</param>
    /// <param name="systems">How many the dataset is to hold in all.</param>
    /// <param name="folder">Where.</param>
    /// <param name="label">
    /// Takes the numbers of the systems that are missing, and gives those systems in that order. Each file is
    /// written before the first system of the next is asked for.
    /// </param>
    /// <param name="progress">Through what was left to do.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <returns>How many systems were labelled by this run.</returns>
    public static async Task<int> CollectAsync(
        Recipe recipe,
        int systems,
        string folder,
        Func<IEnumerable<int>, IEnumerable<Labelled>> label,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        Directory.CreateDirectory(folder);
        int[] missing = await FindMissingAsync(recipe, systems, folder, cancellation);
        int total = missing.Sum(index => SizeOf(index, systems));
        int done = 0;
        List<Labelled> labelled = [];
        foreach (
            var system in label(
                missing.SelectMany(index => Enumerable.Range(index * DatasetPart.Size, SizeOf(index, systems)))
            )
        )
        {
            int index = (int)(system.Number / DatasetPart.Size);
            labelled.Add(system);
            progress?.Report((double)++done / total);
            if (labelled.Count == SizeOf(index, systems))
            {
                await new DatasetPart(recipe, index == LastPart(systems), labelled).WriteAsync(
                    Dataset.PartPath(folder, index),
                    cancellation
                );
                labelled.Clear();
            }
        }

        return total;
    }

    private static int LastPart(int systems) => (systems - 1) / DatasetPart.Size;

    private static int SizeOf(int index, int systems) => Math.Min(DatasetPart.Size, systems - index * DatasetPart.Size);

    private static async Task<int[]> FindMissingAsync(
        Recipe recipe,
        int systems,
        string folder,
        CancellationToken cancellation
    )
    {
        var missing = new SortedSet<int>(Enumerable.Range(0, LastPart(systems) + 1));
        foreach (int index in Dataset.PartsIn(folder))
        {
            var part = await DatasetPart.ReadAsync(Dataset.PartPath(folder, index), cancellation);
            if (part.Recipe != recipe)
            {
                string difference =
                    part.Recipe with { Seed = recipe.Seed, Customers = recipe.Customers } != recipe ? "other ranges"
                    : part.Recipe.Seed != recipe.Seed ? $"seed {part.Recipe.Seed}"
                    : $"--customers {part.Recipe.Customers}";
                throw new InputException(
                    "",
                    $"the folder holds a dataset made with {difference}; choose another folder, or delete it"
                ).At(folder);
            }

            if (part.Systems[^1].Number >= systems)
            {
                throw new InputException(
                    "systems",
                    $"{systems} is fewer than the folder holds already; ask for more, or choose another folder"
                ).At(folder);
            }

            if (part.Systems.Count == SizeOf(index, systems) && part.IsLast == (index == LastPart(systems)))
            {
                missing.Remove(index);
            }
        }

        return [.. missing];
    }
}
