using System.CommandLine;
using System.Globalization;
using Surrogate.Fits;
using Surrogate.Formats;

var part = new Argument<string>("PART") { Description = "fit: a fitted file's predictions. range: serversRange." };
part.AcceptOnlyFromAmong("fit", "range");
var files = new Argument<string[]>("LOG")
{
    Description =
        "Logs, each perhaps with the server counts to compare at, as in code.csv@7,10,14. Default: synthetic ones.",
    Arity = ArgumentArity.ZeroOrMore,
};
var duration = new Option<string>("--duration") { Description = "The logs' column of durations." };
var unit = new Option<double?>("--duration-unit") { Description = "What one of that column stands for, in seconds." };
var only = new Option<string>("--only") { Description = "Only the synthetic logs whose name holds this." };
var seed = new Option<ulong>("--seed") { Description = "Of the synthetic logs.", DefaultValueFactory = _ => 1 };
var halves = new Option<bool>("--halves") { Description = "Also fit each log's first half, and replay its second." };
var command = new RootCommand("Measures what is said of a log, beside its replay.")
{
    part,
    files,
    duration,
    unit,
    only,
    seed,
    halves,
};
command.SetAction(parsed =>
{
    const int LogsOfEachKind = 10;
    bool fits = parsed.GetValue(part) == "fit";
    string[] paths = parsed.GetValue(files) ?? [];
    Console.WriteLine(fits ? FitAccuracy.Header : RangeCoverage.Header);
    foreach (string[] given in paths.Select(path => path.Split('@')))
    {
        var options = new LogOptions { Duration = parsed.GetValue(duration), DurationUnit = parsed.GetValue(unit) };
        var log = LogReader.Read([new(given[0], () => File.OpenRead(given[0]))], options).Requests.Pooled();
        string name = Path.GetFileName(given[0]);
        int[]? servers = given is [_, var list]
            ? [.. list.Split(',').Select(count => int.Parse(count, CultureInfo.InvariantCulture))]
            : null;
        Console.WriteLine(
            fits
                ? FitAccuracy.Row(name, log, servers, parsed.GetValue(halves))
                : RangeCoverage.Row(name, [log], verbose: true)
        );
    }

    ulong first = parsed.GetValue(seed);
    foreach (var (name, draw) in SyntheticLogs.All)
    {
        if (paths.Length == 0 && name.Contains(parsed.GetValue(only) ?? "", StringComparison.Ordinal))
        {
            var logs = Enumerable.Range(0, LogsOfEachKind).Select(i => draw(first + (ulong)i));
            Console.WriteLine(
                fits
                    ? FitAccuracy.Row(name, logs.First(), null, parsed.GetValue(halves))
                    : RangeCoverage.Row(name, logs, verbose: false)
            );
        }
    }
});
return command.Parse(args).Invoke();
