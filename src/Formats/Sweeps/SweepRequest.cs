using Surrogate.Inference;

namespace Surrogate.Formats;

/// <summary>What is asked of each system that is swept. Every point is answered as <c>predict</c> would answer it.</summary>
internal sealed class SweepRequest
{
    public const int MostShown = 6;

    private readonly IReadOnlyList<SweepAxis> axes;
    private readonly IReadOnlyList<ShownFigure> shown;
    private readonly SweepValue[][] grid;

    /// <param name="axes">One or two; the last changes fastest.</param>
    /// <param name="shown">None leaves the choice to the table and the plot.</param>
    public SweepRequest(IReadOnlyList<SweepAxis> axes, IReadOnlyList<ShownFigure> shown)
    {
        (this.axes, this.shown) = (axes, shown);
        string? problem = axes switch
        {
            [] => "it is missing; give a field and its values, such as --vary servers=4..32",
            { Count: > 2 } => $"it is given {axes.Count} times; vary one field or two, and use --set for the others",
            [var a, var b] when a.Path == b.Path => $"{a.Path} is varied twice; give its values in one list",
            [var a, var b] when a.Values.Count * b.Values.Count > SweepAxis.MostPoints =>
                $"{a.Values.Count} by {b.Values.Count} values: {SweepAxis.TooMany().Problem}",
            _ => null,
        };
        grid = problem is not null ? throw new InputException(SweepAxis.Option, problem)
            : shown.Count > MostShown
                ? throw new InputException(ShownFigure.Option, $"it is given {shown.Count} times; the limit is {MostShown}")
            : axes.Count == 1 ? [.. axes[0].Values.Select(value => new[] { value })]
            : [.. axes[0].Values.SelectMany(first => axes[1].Values.Select(second => new[] { first, second }))];
    }

    /// <exception cref="InputException">No point is a system, so that the fault must lie in the file or the path.</exception>
    public SweepAnswer Answer(SystemTree tree, Predictor predictor, PredictOptions options, CancellationToken token)
    {
        var root = tree.Root;
        SystemReader.Prepare(root, tree.Overrides);
        string? name = SystemTree.TakeName(root);
        var points = new SweepPoint[grid.Length];
        var each = options with { Progress = null };
        TimeUnit? unit = null;
        int done = 0;

        // Points differ in cost by a factor of a million, so each thread takes one at a time.
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = token };
        Parallel.ForEach(System.Collections.Concurrent.Partitioner.Create(0, grid.Length, 1), parallel, range =>
        {
            var values = grid[range.Item1];
            LoadedSystem? system = null;
            try
            {
                system = SystemReader.Read(root.Clone(), Array.ConvertAll(values, value => value.Change));
                unit ??= system.Unit;
                points[range.Item1] = new(values, system.Predict(predictor, each, token));
            }
            catch (Exception error) when (error is InputException or ConvergenceException)
            {
                points[range.Item1] = new(values, null, Reworded(error), IsUnstable: system is { IsStable: false });
            }

            options.Progress?.Report((double)Interlocked.Increment(ref done) / grid.Length);
        });

        if (Array.TrueForAll(points, point => point is { Answer: null, IsUnstable: false }))
        {
            throw points[0].Error!;
        }

        var result = Array.Find(points, point => point.Answer is not null)?.Result;
        return shown.Select(figure => result is null ? null : figure.Check(result))
            .FirstOrDefault(error => error is not null) is { } unknown
            ? throw unknown
            : new(name, axes, points, shown, unit, root);
    }

    // A varied value is set as --set sets one, and its errors would blame that option.
    private static Exception Reworded(Exception error) => error is InputException bad
        ? new InputException(bad.Field, bad.Problem.Replace("--set names", $"{SweepAxis.Option} names", StringComparison.Ordinal), bad)
        : error;
}
