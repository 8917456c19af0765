using System.Text;

namespace Surrogate.Cluster;

/// <summary>Runs one subtask, and gives its result as a JSON object on one line.</summary>
internal delegate string SubtaskRun(Document subtask, CancellationToken token);

/// <summary>What every worker can run.</summary>
internal static class BuiltInRuns
{
    private static readonly Operation[] Operations =
    [
        new SimulateOperation(),
        new SolveOperation(),
        new PredictOperation(),
    ];

    private static readonly OrderedDictionary<string, (Setting[] Options, Func<Settings, SubtaskRun> Prepare)> All =
        new([
            .. Operations.Select(operation =>
                Entry(operation.Name, OptionsOf(operation), given => Answering(operation.Prepare(given), given))
            ),
            Entry(LabelRun.Name, [LabelRun.Recipe], LabelRun.Prepare),
            Entry(SweepRun.Name, OptionsOf(new SweepOperation()), SweepRun.Prepare),
        ]);

    public static IEnumerable<string> Names => All.Keys;

    /// <summary>Those of all runs.</summary>
    public static Setting[] Options { get; } =
    [.. All.Values.SelectMany(run => run.Options).DistinctBy(setting => setting.Name)];

    /// <summary>Those of the runs that users name.</summary>
    public static Setting[] ShownOptions => [.. Operations.SelectMany(OptionsOf).DistinctBy(setting => setting.Name)];

    public static bool Has(string name) => All.ContainsKey(name);

    /// <summary>Leaves out the runs that only <c>--server</c> asks for.</summary>
    public static string[] Shown(IEnumerable<string> runs) => [.. runs.Except([LabelRun.Name, SweepRun.Name])];

    /// <exception cref="InputException">One is wrong, or means nothing to the run. A runner takes none.</exception>
    public static RunOptions ReadOptions(string run, Settings given)
    {
        var options = RunOptions.From(given);
        var (known, prepare) = All.GetValueOrDefault(run, ([], null!));
        if (options.Values.Keys.Except(known.Select(setting => setting.Name)).FirstOrDefault() is { } stray)
        {
            throw new InputException(stray, $"it means nothing to {Wording.Quote(run)}; leave it out");
        }

        prepare?.Invoke(options);
        return options;
    }

    public static SubtaskRun Prepare(string name, Settings given, long? memoryLimit)
    {
        var run = All[name].Prepare(given);

        // A label must not depend on the worker that makes it.
        return memoryLimit is null || name == LabelRun.Name
            ? run
            : (subtask, token) =>
            {
                string line = "";
                ExecutionContext.Run(
                    ExecutionContext.Capture()!,
                    _ =>
                    {
                        MemoryBudget.LowerTo(memoryLimit.Value);
                        line = run(subtask, token);
                    },
                    null
                );
                return line;
            };
    }

    public static string ToLine(Action<JsonWriter> write)
    {
        var json = new JsonWriter();
        write(json);
        return Encoding.UTF8.GetString(json.Written);
    }

    private static KeyValuePair<string, (Setting[], Func<Settings, SubtaskRun>)> Entry(
        string name,
        Setting[] options,
        Func<Settings, SubtaskRun> prepare
    ) => new(name, (options, prepare));

    private static Setting[] OptionsOf(Operation operation) =>
        [.. operation.Options.Except([Settings.Threads, .. TableSettings.ForTables])];

    private static SubtaskRun Answering(PreparedOperation prepared, Settings given)
    {
        var overrides = given.Overrides();
        return (subtask, token) => ToLine(subtask.Read(root => prepared(new(root, overrides), null, token)).WriteJson);
    }
}
