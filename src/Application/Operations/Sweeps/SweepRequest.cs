using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>
/// Has other machines answer these points of a system's sweep. Each result gives its answer, or throws its error.
/// </summary>
internal delegate IReadOnlyList<Func<PointResult>> RemotePoints(
    Node system,
    int[] points,
    IProgress<double>? progress,
    CancellationToken token
);

/// <summary>
/// What is asked of each system that is swept. Every point is answered as <c>predict</c> would answer it.
/// </summary>
internal sealed class SweepRequest
{
    public const int MostShown = 6;

    private readonly IReadOnlyList<SweepAxis> axes;
    private readonly IReadOnlyList<FigurePath> shown;
    private readonly SweepValue[][] grid;

    /// <param name="axes">One or two; the last changes fastest.</param>
    /// <param name="shown">None leaves the choice to the table and the plot.</param>
    public SweepRequest(IReadOnlyList<SweepAxis> axes, IReadOnlyList<FigurePath> shown)
    {
        this.axes = axes;
        this.shown = shown;
        string? problem = axes switch
        {
            [] => "it is missing; give a field and its values, such as --vary servers=4..32",
            { Count: > 2 } => $"it is given {axes.Count} times; vary one field or two, and use --set for the others",
            [var a, var b] when a.Path == b.Path => $"{a.Path} is varied twice; give its values in one list",
            [var a, var b] when a.Values.Count * b.Values.Count > SweepAxis.MostPoints =>
                $"{a.Values.Count} by {b.Values.Count} values: {SweepAxis.TooMany().Problem}",
            _ => null,
        };
        grid =
            problem is not null ? throw new InputException(SweepAxis.Option, problem)
            : shown.Count > MostShown
                ? throw new InputException(
                    FigurePath.Option,
                    $"it is given {shown.Count} times; the limit is {MostShown}"
                )
            : axes.Count == 1 ? [.. axes[0].Values.Select(value => new[] { value })]
            : [.. axes[0].Values.SelectMany(first => axes[1].Values.Select(second => new[] { first, second }))];
    }

    /// <summary>Answers the points, where they are not to be answered here.</summary>
    public RemotePoints? Remote { get; init; }

    /// <summary>One point's answer, for a sweep that another machine puts together.</summary>
    public Answer AnswerPoint(
        SystemTree tree,
        int point,
        Predictor predictor,
        PredictOptions options,
        CancellationToken token
    )
    {
        Prepare(tree);
        SystemTree.TakeName(tree.Root);
        return ReadPoint(tree.Root, Require.Between("number", point, 0, grid.Length - 1), predictor)
            .PredictBriefly(predictor, options, token);
    }

    /// <exception cref="InputException">
    /// No point is a system, so that the fault must lie in the file or the path.
    /// </exception>
    public SweepAnswer Answer(SystemTree tree, Predictor predictor, PredictOptions options, CancellationToken token)
    {
        var root = tree.Root;
        var asGiven = tree.Root.Clone();
        var kind = Prepare(tree);
        string? name = SystemTree.TakeName(root);
        var points = new SweepPoint?[grid.Length];
        var systems = new LoadedSystem?[grid.Length];
        var each = options with { Progress = null };
        int done = 0;

        // Points differ in cost by a factor of a million, so each thread takes one at a time.
        void ForEachOpenPoint(Action<int> action) =>
            Parallel.ForEach(
                System.Collections.Concurrent.Partitioner.Create(0, grid.Length, 1),
                new() { MaxDegreeOfParallelism = options.Threads, CancellationToken = token },
                range => points[range.Item1] ??= Attempt(range.Item1, action)
            );

        SweepPoint? Attempt(int i, Action<int> action)
        {
            try
            {
                action(i);
                return points[i];
            }
            catch (Exception error) when (error is InputException or ConvergenceException)
            {
                var reworded = error is InputException bad ? Override.Blame(bad, SweepAxis.Option) : error;
                bool isUnstable = systems[i] is { IsStable: false } || error is InputException { IsInstability: true };
                return new(grid[i], null, reworded, IsUnstable: isUnstable);
            }
        }

        ForEachOpenPoint(i => systems[i] = ReadPoint(root, i, predictor));
        foreach (int[] pass in predictor.Template is null ? Passes(kind, systems) : [])
        {
            foreach (
                var (i, answer) in pass.Zip(
                    kind.PredictTogether(Array.ConvertAll(pass, i => systems[i]!), each, token) ?? []
                )
            )
            {
                points[i] = new(grid[i], PointResult.Of(answer));
                done++;
            }
        }

        if (
            Remote is not null
            && Enumerable.Range(0, grid.Length).Where(i => points[i] is null).ToArray() is [_, ..] open
        )
        {
            var answers = Remote(asGiven, open, options.Progress, token);
            ForEachOpenPoint(i => points[i] = new(grid[i], answers[Array.BinarySearch(open, i)]()));
        }

        ForEachOpenPoint(i =>
        {
            points[i] = new(grid[i], PointResult.Of(systems[i]!.PredictBriefly(predictor, each, token)));
            options.Progress?.Report((double)Interlocked.Increment(ref done) / grid.Length);
        });
        var unit = systems.Select(system => system?.Unit).FirstOrDefault(found => found is not null);
        return new(kind, name, axes, Checked([.. points.OfType<SweepPoint>()]), Shown(points, predictor), unit, root);
    }

    private SystemKind Prepare(SystemTree tree)
    {
        var kind = SystemReader.Prepare(tree.Root, tree.Overrides);
        AskedPercentiles.AddTo(tree.Root, kind.Reader, shown.Select(figure => figure.Field));
        return kind;
    }

    private LoadedSystem ReadPoint(Node root, int i, Predictor predictor) =>
        ModelledSystem.Of(
            SystemReader.Read(root.Clone(), Array.ConvertAll(grid[i], value => value.Change)),
            predictor,
            shown
        );

    // A template's model gives only its own figures, so those are shown unless others are asked for.
    private IReadOnlyList<FigurePath> Shown(SweepPoint?[] points, Predictor predictor) =>
        shown.Count == 0
        && predictor.Template is { } model
        && points.Any(point => point?.Result?.Method == Methods.Surrogate)
            ? [.. model.Figures.Take(MostShown).Select(FigurePath.Parse)]
            : shown;

    // The points that differ only in fields which the kind can cover in one pass.
    private IEnumerable<int[]> Passes(SystemKind kind, LoadedSystem?[] systems)
    {
        bool[] covered = [.. axes.Select(axis => kind.SweepsInOnePass(axis.Values[0].Change.Path))];
        return !covered.Contains(true)
            ? []
            : Enumerable
                .Range(0, grid.Length)
                .Where(i => systems[i] is not null)
                .GroupBy(i => grid[i].Where((_, axis) => !covered[axis]).FirstOrDefault()?.Text)
                .Select(pass => pass.ToArray());
    }

    private SweepPoint[] Checked(SweepPoint[] points)
    {
        if (Array.TrueForAll(points, point => point is { Result: null, IsUnstable: false }))
        {
            throw points[0].Error!;
        }

        var result = Array.Find(points, point => point.Result is not null)?.Figures;
        foreach (var figure in shown)
        {
            if (result is not null && figure.Lack(result) is { } problem)
            {
                throw new InputException("", $"{FigurePath.Option} {Wording.Quote(figure.Text)}: {problem}");
            }
        }

        return points;
    }
}
