using System.CommandLine;
using Surrogate.Benchmarks;

Dictionary<string, Action<Bench>> sections = new()
{
    ["simulator"] = SimulatorSpeed.Run,
    ["intervals"] = SimulatorIntervals.Run,
    ["shapes"] = Shapes.Run,
    ["size"] = SizeIntervals.Run,
    ["heavy-traffic"] = SizeIntervals.HeavyTrafficLimit,
    ["fleets"] = FleetSpeed.Run,
    ["chain"] = ChainSpeed.Run,
    ["closed"] = _ => ClosedNetworkSpeed.Run(),
    ["accuracy"] = ModelAccuracy.Run,
    ["rare-losses"] = _ => RareLosses.Run(),
    ["model"] = ModelSpeed.Run,
    ["everyday"] = EverydaySpeed.Run,
    ["command"] = CommandSpeed.Run,
    ["python"] = PythonSpeed.Run,
    ["output"] = OutputSpeed.Run,
    ["server"] = ServerLoad.Run,
    ["retraining"] = Retraining.Run,
    ["templates"] = TemplateModels.Run,
    ["open"] = OpenNetworkMethods.Run,
    ["batch"] = BatchQueueSpeed.Run,
    ["fork-join"] = ForkJoinSpeed.Run,
    ["scaling"] = ClusterSpeed.Scaling,
    ["cluster"] = ClusterSpeed.Costs,
    ["strategies"] = Strategies.Run,
};
var chosen = new Argument<string[]>("SECTION")
{
    Description = "What to measure. Default: all.",
    Arity = ArgumentArity.ZeroOrMore,
};
chosen.AcceptOnlyFromAmong([.. sections.Keys]);
var baselines = new Option<string>("--baselines")
{
    Description = "The folder of the C++ and SciPy baselines. Default: compare with our own simulator.",
};
var cases = new Option<string>("--cases")
{
    Description = "The folder of the reference cases. Default: draw systems, and label them by simulation.",
};
var tool = new Option<string>("--tool") { Description = "A published surrogate. Default: publish one." };
var models = new Option<string>("--models")
{
    Description = "For templates: a folder of what retrain wrote, named as the examples are. Default: train them.",
};
var python = new Option<string>("--python")
{
    Description = "A Python with SciPy and scikit-learn, and for its own section our wheel and pandas.",
    DefaultValueFactory = _ => "python3",
};
var command = new RootCommand("Measures Surrogate beside its baselines, on an idle machine.")
{
    chosen,
    baselines,
    cases,
    tool,
    models,
    python,
};
command.SetAction(parsed =>
{
    using var bench = new Bench(
        parsed.GetValue(baselines),
        parsed.GetValue(cases),
        parsed.GetValue(tool),
        parsed.GetRequiredValue(python)
    )
    {
        Models = parsed.GetValue(models),
    };
    foreach (string name in parsed.GetValue(chosen) is [_, ..] names ? names : [.. sections.Keys])
    {
        Console.WriteLine($"\n== {name} ==");
        sections[name](bench);
    }
});
return command.Parse(args).Invoke();
